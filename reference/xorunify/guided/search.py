"""Depth-first search through the cases, with conflict-directed backjumping.

Each subtree ends with its conflict set: the splits that its failures and leaves depend on. If the
split just above is not in that set, the same reasoning holds without the case's assumption, and the
split's other cases are skipped. Leaves count like failures here, since all unifiers are wanted.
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
    needless: bool = False  # Whether this is a split that the search jumped back over.


@dataclass(slots=True)
class _Split:
    number: int
    cases: Iterator[tuple[int, State]]
    why: Why  # The conflict set so far: the earlier splits that this one and its cases depend on.


def leaves(
    columns: Columns, kinds: Kinds, tick: Tick, trace: list[Visit] | None = None
) -> Iterator[Leaf]:
    """Yields leaves whose unifiers form a complete set. Appends the tree to `trace`, root first.

    The search changes one state in place. So without a trace, a leaf is valid only until the next
    is asked for.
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
    """Jumps back to the latest split in the conflict set that has a case left, and enters that."""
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
