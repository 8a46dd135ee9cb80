"""Keeps problems with too many unifiers out of a run, since no solver could answer them.

Size is no guide: X ++ Y ++ Z ++ U =? W ++ W ++ W ++ W has some 34 billion unifiers.
"""

from itertools import islice

from xorunify import LimitError, Problem, iter_unifiers
from xorunify.model.problem import nodes
from xorunify.solving.algorithms import start
from xorunify.solving.variants.computing import Computation
from xorunify_normalize.limits import Budget
from xorunify_normalize.theory.theory import ac_symbols, cause_beyond

_MOST_UNIFIERS, _MOST_VARIANTS = 500, 100
_MOST_SECONDS = 60  # This stops a search that finds few unifiers, and does not end.
_MOST_STEPS = 20_000  # Beyond the class. Steps, unlike seconds, select the same problems anywhere.


class _Steps(Budget):
    def tick(self) -> None:
        super().tick()
        if self.steps > _MOST_STEPS:
            raise LimitError("too many steps")


def is_affordable(problem: Problem, most: int | None = None) -> bool:
    """Whether it has at most `most` unifiers. Without an AC symbol, it is taken to have few.

    Beyond the class, even a sum of a few variables has many variants, so the work counts too.
    """
    if cause_beyond(nodes(problem), problem.theory):
        try:
            found = start(problem, _Steps()).solve(minimize=True, verify=False)
        except LimitError:
            return False
        return len(found) <= (most or _MOST_UNIFIERS)
    if not (ac_symbols(problem.theory) and problem.equations):
        return True
    # A solver finds also those unifiers that a disequation then removes.
    equations = Problem(problem.equations, theory=problem.theory)
    try:
        stream = iter_unifiers(equations, verify=False, timeout=_MOST_SECONDS)
        return next(islice(stream, most or _MOST_UNIFIERS, None), None) is None
    except LimitError:
        return False


def has_few_variants(problem: Problem) -> bool:
    """The same for the term of a problem t =? t."""
    try:
        found = Computation(problem, _Steps()).variants("cases", minimize=True, verify=False)
    except LimitError:
        return False
    return len(found) <= _MOST_VARIANTS
