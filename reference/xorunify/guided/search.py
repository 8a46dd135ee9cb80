"""Depth-first search through the cases, one leaf at a time.

Each subtree ends with the set of splits that its failures and leaves depend on. If that lacks the
split just above, the subtree settles that split's own state, and the other cases are skipped.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from xorunify.guided.columns import Columns
from xorunify.guided.kind import Kinds
from xorunify.guided.leaf import Leaf
from xorunify.guided.rows import Rows, Why
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify.guided.strategy import next_step
from xorunify_normalize.limits import Tick


@dataclass(slots=True)
class Visit:
    """A node of the search tree, and which case of its parent it is. The root's parent is -1."""

    parent: int
    case: int
    step: Step | Leaf
    needless: bool = False  # For a split: its last case ended without using what it assumed.


@dataclass(slots=True)
class _Split:
    number: int
    cases: Iterator[tuple[int, State]]
    why: Why  # The splits above, as far as this one's conditions and cases have depended on them.


def leaves(
    columns: Columns, kinds: Kinds, tick: Tick, trace: list[Visit] | None = None
) -> Iterator[Leaf]:
    """Leaves whose unifiers form a complete set. The tree is appended to `trace`, root first.

    Without a trace, a leaf can be read only until the next one is asked for.
    """
    stack: list[_Split] = []
    parent, case, state = -1, 0, State(columns, Rows(tick))
    number = -1
    while True:
        tick()
        step = next_step(state, kinds, tick)
        number += 1
        if trace is not None:
            if isinstance(step, Leaf):
                step.state = step.state.copy()
            trace.append(Visit(parent, case, step))
        why = step.why
        if isinstance(step, Leaf):
            yield step
        elif (width := step.width()) > 1:
            stack.append(_Split(number, enumerate(step.cases(state)), why))
            why = 1 << len(stack) - 1
        elif width and (only := next(iter(step.cases(state)), None)):
            parent, case, state = number, 0, only
            continue
        if not stack or (following := _next_case(stack, why, trace)) is None:
            return
        parent, (case, state) = stack[-1].number, following


def _next_case(
    stack: list[_Split], why: Why, trace: list[Visit] | None
) -> tuple[int, State] | None:
    while stack:
        split, own = stack[-1], 1 << len(stack) - 1
        if why & own:
            why = split.why = split.why | why ^ own
            if following := next(split.cases, None):
                return following
        elif trace is not None:
            trace[split.number].needless = True
        stack.pop()
    return None
