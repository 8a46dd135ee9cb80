"""What `guided` does with an elementary AC problem, if its steps need not be recorded."""

from collections.abc import Collection, Iterable, Iterator

from xorunify.guided.kinds.bags import elementary
from xorunify.model.problem import Problem, names
from xorunify.solving.runs.base import BaseRun
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.substitution import Substitution, of_bindings


class ElementaryRun(BaseRun[Substitution]):
    """Its unifiers are minimal and well named as they are found."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        equation: elementary.Elementary,
        avoid: Collection[str],
    ) -> None:
        super().__init__(problem, budget, avoid)
        self._equation = equation

    def _search(self) -> Iterator[Substitution]:
        used = names(self.problem).union(self._avoid)
        return map(of_bindings, elementary.unifiers(self._equation, used, self.budget.tick))

    def _keep(self, raw: Substitution) -> None:
        self._weigh(sum([60 + len(term.args) for term in raw.values()]))
        self._found.append(raw)

    def _as_written(self, raw: Substitution) -> Substitution:
        return raw

    def _finish(self, found: list[Substitution], minimize: bool, tick: Tick) -> list[Substitution]:
        return found

    def explanation(self) -> Iterable[str]:
        return []
