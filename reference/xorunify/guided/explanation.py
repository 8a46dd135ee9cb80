"""The search tree as indented text, for `--explain`."""

from collections.abc import Iterator, Sequence
from typing import TypeGuard

from xorunify.guided.leaf import Leaf
from xorunify.guided.printer import Printer
from xorunify.guided.search import Visit
from xorunify.guided.step import Step

_MOST_INDENTED = 30
SKIPPED = "the other cases are not needed"


def explain(trace: Sequence[Visit], say: Printer) -> Iterator[str]:
    skipping = last_cases(trace)
    depths: list[int] = []
    for number, visit in enumerate(trace):
        depth = depths[visit.parent] if depths else 0
        if depths and branches(parent := trace[visit.parent].step):
            remark = f" ({SKIPPED}: what follows does not depend on it)" * (number in skipping)
            yield f"{'  ' * depth}case {parent.case_words(say, visit.case)}{remark}:"
            depth = min(depth + 1, _MOST_INDENTED)
        depths.append(depth)
        yield "  " * depth + visit.step.words(say)


def branches(step: Step | Leaf) -> TypeGuard[Step]:
    return isinstance(step, Step) and step.width() > 1


def last_cases(trace: Sequence[Visit]) -> set[int]:
    """Returns the visits after which a backjump skipped the remaining cases of their split."""
    last = {visit.parent: number for number, visit in enumerate(trace) if number}
    return {
        child
        for parent, child in last.items()
        if trace[parent].needless
        and isinstance(step := trace[parent].step, Step)
        and trace[child].case < step.width() - 1
    }
