"""Forecasts which problems the paper's algorithms can solve in a test's time."""

from xorunify import App
from xorunify.combination.acun import ACUN
from xorunify.combination.narrowing import rules_for
from xorunify.combination.purification import purify
from xorunify.combination.standard import STD
from xorunify.model.problem import nodes
from xorunify_normalize.limits import unlimited


def difficulty(problem, *, optimized=False):
    """A forecast of the cost of `general`, or of `optimized` with all its optimizations.

    In plain E it is the number of shared variables. A run takes some tens of milliseconds at 4 for
    `general`, and at 7 for `optimized`.
    """
    purified = purify(problem, STD, ACUN, unlimited)
    if not problem.theory:
        return len(purified.shared)
    ground = set()
    for term in nodes(problem):
        if isinstance(term, App) and ground.issuperset(term.args):
            ground.add(term)
    # Each of these can double the number of variants.
    loose = sum(1 for t in nodes(problem) if t not in ground and rules_for(t, problem.theory))
    if not optimized:
        return len(purified.shared) + loose // 2
    aliens = {left for left, _ in purified.parts[STD]}.intersection(purified.shared)
    return len(aliens) + 3 * loose // 4
