"""The search tree as Graphviz DOT, for `--graph`."""

from collections.abc import Iterator, Sequence
from textwrap import wrap

from xorunify.guided.explanation import SKIPPED, branches, last_cases
from xorunify.guided.leaf import Leaf
from xorunify.guided.printer import Printer
from xorunify.guided.search import Visit
from xorunify.guided.step import Step

MOST_NODES = 300
_COLUMNS, _LINES = 36, 8
_UNIFIER = 'fillcolor="#d9f0d3", color="#1b7837", peripheries=2'
_FAILURE = 'fillcolor="#fde0dd", color="#b2182b", style="filled,dashed"'


def dot(trace: Sequence[Visit], say: Printer) -> str:
    """Cases label the edges. A unifier has a double border, and a failure a dashed one."""
    lines = [
        "digraph search {",
        '  graph [ordering=out, fontname="Helvetica"];',
        '  node [shape=box, style=filled, fillcolor="white", fontname="Helvetica", fontsize=11];',
        '  edge [fontname="Helvetica", fontsize=11];',
        *(f"  {statement};" for statement in _statements(trace, say)),
    ]
    if len(trace) > MOST_NODES:
        note = f"The tree is cut: these are the first {MOST_NODES} of its {len(trace):,} nodes."
        lines.append(f'  labelloc=t; label="{note}";')
    return "\n".join([*lines, "}\n"])


def _statements(trace: Sequence[Visit], say: Printer) -> Iterator[str]:
    skipping = last_cases(trace)
    for number, visit in enumerate(trace[:MOST_NODES]):
        if number:
            parent = trace[visit.parent].step
            case = parent.case_words(say, visit.case) if branches(parent) else ""
            label = _quoted(case + f" ({SKIPPED})" * (number in skipping))
            yield f"n{visit.parent} -> n{number} [label={label}]"
        yield f"n{number} [label={_quoted(visit.step.words(say))}{_look(visit.step)}]"


def _look(step: Step | Leaf) -> str:
    if isinstance(step, Leaf):
        return f", {_UNIFIER}"
    return "" if step.width() else f", {_FAILURE}"


def _quoted(text: str) -> str:
    """Wraps and quotes a label. In DOT, only backslashes, quotes and & need escaping."""
    lines = wrap(text, _COLUMNS, max_lines=_LINES, placeholder=" ...", break_on_hyphens=False)
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(f" {line.translate(escapes)} " for line in lines) + '"'
