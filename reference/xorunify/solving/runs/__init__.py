"""One run of one algorithm on one problem: search, minimize, name, verify."""

from collections.abc import Collection
from typing import Literal, TypeAlias, get_args

from xorunify.combination.optimized import OPTIMIZATIONS, Optimization
from xorunify.guided.kinds.bags.elementary import read as as_elementary
from xorunify.model.problem import Problem
from xorunify.solving.runs.combination import CombinationRun
from xorunify.solving.runs.elementary import ElementaryRun
from xorunify.solving.runs.guided import GuidedRun as GuidedRun
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Budget

Algorithm: TypeAlias = Literal["guided", "optimized", "general"]
ALGORITHMS: tuple[Algorithm, ...] = get_args(Algorithm)
Run: TypeAlias = GuidedRun | ElementaryRun | CombinationRun


def require_known(algorithm: Algorithm, without: Collection[Optimization]) -> None:
    if algorithm not in ALGORITHMS:
        raise InputError(f"the algorithm is one of {', '.join(ALGORITHMS)}, not {algorithm!r}")
    if without and algorithm != "optimized":
        raise InputError("only the algorithm `optimized` has optimizations to switch off")
    if not all(name in OPTIMIZATIONS for name in without):
        raise InputError(f"`without` lists some of {', '.join(OPTIMIZATIONS)}, not {without!r}")


def start(
    problem: Problem,
    budget: Budget,
    algorithm: Algorithm = "guided",
    without: Collection[Optimization] = (),
    *,
    record: bool = False,
    proof: bool = False,
    avoid: Collection[str] = (),
) -> Run:
    """New variables get no name in `avoid`."""
    if algorithm == "guided" and not without:
        if not (record or proof) and (equation := as_elementary(problem.equations, problem.theory)):
            return ElementaryRun(problem, budget, equation, avoid)
        return GuidedRun(problem, budget, record=record, proof=proof, avoid=avoid)
    require_known(algorithm, without)
    switched_off = without if algorithm == "optimized" else None
    return CombinationRun(problem, budget, switched_off, avoid, record=record)
