"""Depth-first search through the cases, one leaf at a time."""

from collections.abc import Iterator
from typing import NamedTuple

from xorunify.guided.columns import Columns
from xorunify.guided.leaf import Leaf
from xorunify.guided.rows import Rows
from xorunify.guided.state import State
from xorunify.guided.steps import Label, Step
from xorunify.guided.strategy import next_step
from xorunify_normalize.limits import Tick


class Visit(NamedTuple):
    """A node of the search tree. The root's parent is -1."""

    parent: int
    label: Label
    step: Step | Leaf


def leaves(columns: Columns, tick: Tick, trace: list[Visit] | None = None) -> Iterator[Leaf]:
    """Leaves whose unifiers form a complete set. The tree is appended to `trace`, root first."""
    root: tuple[Label, State] = "next", State(columns, Rows(tick), columns.rows[::-1])
    stack = [(-1, iter([root]))]
    visited = 0
    while stack:
        parent, cases = stack.pop()
        if (case := next(cases, None)) is None:
            continue
        tick()
        label, state = case
        if label != "next":  # A forced step has no other case to come back to.
            stack.append((parent, cases))
        step = next_step(state, tick)
        if trace is not None:
            trace.append(Visit(parent, label, step))
        if isinstance(step, Leaf):
            yield step
        else:
            stack.append((visited, iter(step.cases(state))))
        visited += 1
