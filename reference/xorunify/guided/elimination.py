"""Gaussian elimination. A row without a variable to solve for is stuck, and needs a step."""

from collections.abc import Callable
from operator import itemgetter

from xorunify.guided.columns import Vector
from xorunify.guided.rows import Support
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify_normalize.limits import Tick


def solve_rows(
    state: State, step_for: Callable[[Vector, Support], Step], tick: Tick
) -> Step | None:
    """Solves rows for variables. If some are stuck, returns the step with the fewest cases."""
    rows, pending, stuck = state.rows, state.pending, state.stuck
    step: Step | None = None  # The last stuck row's step, if nothing has been solved since.
    while pending or (stuck and _reopen(state)):
        vector, support = pending.pop()
        if not (row := rows.reduce(vector)):
            continue
        if rows.supports and row is not vector:
            support ^= rows.support(vector)
        if (least := min(row)) < 0:
            rows.solve_for(least, row, support)
            step = None
            continue
        step = step_for(row, support)
        if (width := step.width()) < 2:
            pending.append((row, support))
            return step
        tick()
        stuck.append((width, row, support))
    if not stuck:
        return None
    _, row, support = narrowest = min(stuck, key=itemgetter(0))
    if step is None or narrowest is not stuck[-1]:
        step = step_for(row, support)  # The arguments of its atoms may have changed.
    stuck.remove(narrowest)
    pending.append((row, support))
    return step


def _reopen(state: State) -> bool:
    """Makes each stuck row pending again if it holds a solved atom. Returns whether any did."""
    untouched = state.rows.keys.isdisjoint
    if all(map(untouched, map(itemgetter(1), state.stuck))):
        return False
    state.pending += [entry[1:] for entry in reversed(state.stuck) if not untouched(entry[1])]
    state.stuck[:] = [entry for entry in state.stuck if untouched(entry[1])]
    return True
