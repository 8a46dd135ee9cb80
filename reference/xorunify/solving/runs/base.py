"""What all runs do with the finds of their search: keep, finish, verify, or salvage them."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Generic, TypeVar

from xorunify.checking import soundness
from xorunify.checking.soundness import Hold
from xorunify.model.problem import Problem
from xorunify_normalize import egraph
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import MAX_HELD, Budget, Tick
from xorunify_normalize.terms.substitution import Substitution

_Raw = TypeVar("_Raw")
GROUP = 500  # Unifiers that share one query to the e-graph.


class BaseRun(ABC, Generic[_Raw]):
    """Every method raises LimitError when the budget runs out.

    The algorithms solve the equations. A unifier that makes the sides of a disequation equal is
    dropped here, which loses no solution: all its instances make them equal too.
    """

    def __init__(self, problem: Problem, budget: Budget, avoid: Collection[str]) -> None:
        self.problem = problem
        self.budget = budget
        self.cut_off = False
        # How the user switches verifying off. None if a later step might then reach a limit too.
        self.no_verify: str | None = "verify=False"
        self._avoid = avoid
        self._found: list[_Raw] = []
        self._weight = 0

    @abstractmethod
    def _search(self) -> Iterator[_Raw]:
        """A complete set for the equations, in the algorithm's own form."""

    @abstractmethod
    def _as_written(self, raw: _Raw) -> Substitution:
        """The unifier, perhaps neither normalized nor well named."""

    @abstractmethod
    def _finish(self, found: list[_Raw], minimize: bool, tick: Tick) -> list[Substitution]:
        """The unifiers in the form that users get."""

    @abstractmethod
    def explanation(self) -> Iterable[str]:
        """What the search has done so far."""

    def solve(
        self, *, minimize: bool, verify: bool, most: int | None = None, hold: Hold = egraph.hold
    ) -> list[Substitution]:
        """A complete set, unless the search yields more than `most`: then `cut_off` is set."""
        budget, found = self.budget, self._found
        budget.phase = "searching"
        for raw in self._solutions(1 if most else GROUP):
            if len(found) == most:
                self.cut_off = True
                break
            self._keep(raw)
            budget.found += 1
        budget.phase = "minimizing" if minimize else "normalizing"
        unifiers = self._finish(found, minimize, budget.tick)
        if verify and unifiers:
            self._verify(unifiers, hold)
        return unifiers

    def _keep(self, raw: _Raw) -> None:
        self._found.append(raw)

    def _weigh(self, words: int) -> None:
        self._weight += words
        if self._weight > MAX_HELD:
            raise LimitError(
                f"the unifiers exceed the limit on memory, after the first {len(self._found):,}"
            )

    def _verify(self, unifiers: list[Substitution], hold: Hold) -> None:
        self.budget.phase = "verifying"
        try:
            soundness.confirm(self.problem, unifiers, self.budget.tick, hold)
        except LimitError as error:
            if self.cut_off or self.no_verify is None:
                raise
            way_out = f"only verifying is past it: {self.no_verify} would answer"
            raise LimitError(f"{error} ({way_out})") from None

    def stream(self, *, verify: bool) -> Iterator[Substitution]:
        self.budget.phase = "searching"
        for raw in self._solutions(largest_group=1):
            yield from self._unminimized([raw], verify, self.budget)
            self.budget.phase = "searching"

    def salvage(self, budget: Budget, *, verify: bool) -> list[Substitution]:
        """After a limit has stopped `solve`: as many of its finds as the budget lets us finish."""
        shown: list[Substitution] = []
        found, size = iter(self._found), 1
        with suppress(LimitError):
            while group := list(islice(found, size)):
                shown += self._unminimized(group, verify, budget)
                size = min(2 * size, GROUP)
        return list(dict.fromkeys(shown))

    def _unminimized(self, found: list[_Raw], verify: bool, budget: Budget) -> list[Substitution]:
        unifiers = self._finish(found, False, budget.tick)
        if verify:
            budget.phase = "verifying"
            soundness.confirm(self.problem, unifiers, budget.tick)
        return unifiers

    def _solutions(self, largest_group: int) -> Iterator[_Raw]:
        found = self._search()
        return self._keeping_apart(found, largest_group) if self.problem.disequations else found

    def _keeping_apart(self, found: Iterator[_Raw], largest_group: int) -> Iterator[_Raw]:
        while group := list(islice(found, largest_group)):
            unifiers = list(map(self._as_written, group))
            broken = soundness.broken_disequations(self.problem, unifiers, self.budget.tick)
            yield from (raw for raw, which in zip(group, broken, strict=True) if which is None)
