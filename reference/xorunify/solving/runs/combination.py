"""A run of one of the paper's algorithms. Its finds are normalized, and minimized by matching."""

from collections.abc import Collection, Iterable, Iterator
from itertools import islice

from xorunify.checking import subsumption
from xorunify.combination.optimized import Optimization
from xorunify.combination.search import Combination
from xorunify.model.problem import Problem
from xorunify.solving import renaming
from xorunify.solving.runs.base import GROUP, BaseRun
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.substitution import Substitution, of_bindings


class CombinationRun(BaseRun[Substitution]):
    """`optimized` without the given optimizations, or `general` for None."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        without: Collection[Optimization] | None,
        avoid: Collection[str] = (),
        *,
        record: bool = False,
    ) -> None:
        super().__init__(problem, budget, avoid)
        self._combination = Combination(problem, without, budget.tick, record=record)

    def _search(self) -> Iterator[Substitution]:
        return map(of_bindings, self._combination.unifiers())

    def _as_written(self, raw: Substitution) -> Substitution:
        return raw

    def _finish(self, found: list[Substitution], minimize: bool, tick: Tick) -> list[Substitution]:
        finished: dict[Substitution, Substitution] = {}
        distinct = iter(dict.fromkeys(found))
        while group := list(islice(distinct, GROUP)):
            normal = renaming.normalize_all(group, self.problem.theory, tick)
            named = renaming.keep_names(normal, self.problem, tick, self._avoid)
            finished.update(zip(group, named, strict=True))
        if minimize:
            return subsumption.minimize(list(finished.values()), self.problem, tick)
        return [finished[unifier] for unifier in found]

    def explanation(self) -> Iterable[str]:
        return self._combination.explanation()
