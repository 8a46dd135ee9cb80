"""Keeps problems with too many unifiers out of a run, since no solver could answer them.

Size is no guide: X ++ Y ++ Z ++ U =? W ++ W ++ W ++ W has some 34 billion unifiers.
"""

from itertools import islice

from xorunify import LimitError, Problem, iter_unifiers
from xorunify_normalize.theory.theory import ac_symbols

_MOST_UNIFIERS = 500
_MOST_SECONDS = 60  # This stops a search that finds few unifiers, and does not end.


def is_affordable(problem: Problem, most: int | None = None) -> bool:
    """Whether it has at most `most` unifiers. Without an AC symbol, it is taken to have few."""
    if not (ac_symbols(problem.theory) and problem.equations):
        return True
    # A solver finds also those unifiers that a disequation then removes.
    equations = Problem(problem.equations, theory=problem.theory)
    try:
        found = iter_unifiers(equations, verify=False, timeout=_MOST_SECONDS)
        return next(islice(found, most or _MOST_UNIFIERS, None), None) is None
    except LimitError:
        return False
