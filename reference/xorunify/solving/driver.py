"""The driver that every algorithm plugs into.

An algorithm solves only the equations. The driver filters its unifiers by the disequations, keeps
to the limits, has the algorithm finish them, and has the e-graph verify the result.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Generic, Protocol, TypeVar

from xorunify.checking import soundness
from xorunify.checking.soundness import Hold
from xorunify.model.problem import Problem
from xorunify_normalize import egraph
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import MAX_HELD, Budget, Tick
from xorunify_normalize.terms.substitution import Substitution

_Find = TypeVar("_Find")
GROUP = 500  # This many unifiers share one query to the e-graph.


class Search(Protocol[_Find]):
    """An algorithm at work on one problem. A find is a unifier in the algorithm's own form."""

    def finds(self) -> Iterator[_Find]:
        """Lazily yields a complete set of unifiers for the equations."""

    def unifier(self, find: _Find) -> Substitution:
        """Returns the find as a substitution, which need not be in normal form."""

    def weight(self, find: _Find) -> int:
        """Estimates how many machine words of the find count against the limit on memory."""

    def finish(self, finds: list[_Find], minimize: bool, tick: Tick) -> list[Substitution]:
        """Returns the unifiers as users get them: in normal form, and with their final names."""

    def explanation(self) -> Iterable[str]:
        """Describes the search so far, if it was recorded."""


class Run(Generic[_Find]):
    """One search under one budget. `solve` and `stream` raise LimitError when that runs out."""

    def __init__(self, problem: Problem, budget: Budget, search: Search[_Find]) -> None:
        self.problem = problem
        self.budget = budget
        self.search = search
        self.cut_off = False
        self._finds: list[_Find] = []

    def solve(
        self,
        *,
        minimize: bool,
        verify: bool,
        most: int | None = None,
        hold: Hold = egraph.hold,
        no_verify: str | None = None,
    ) -> list[Substitution]:
        """Returns a complete set, unless there are more than `most` finds: that sets `cut_off`.

        `no_verify` is the option to suggest to the user if only verification reaches a limit.
        """
        self._collect(most)
        self.budget.phase = "minimizing" if minimize else "normalizing"
        unifiers = self.search.finish(self._finds, minimize, self.budget.tick)
        if verify and unifiers:
            self._verify(unifiers, hold, no_verify)
        return unifiers

    def stream(self, *, verify: bool) -> Iterator[Substitution]:
        """Lazily yields a complete set, which need not be minimal."""
        self.budget.phase = "searching"
        for find in self._admissible(group_size=1):
            yield from self._unminimized([find], verify, self.budget)
            self.budget.phase = "searching"

    def salvage(self, budget: Budget, *, verify: bool) -> list[Substitution]:
        """After a limit has stopped `solve`, finishes as many finds as the new budget allows."""
        unifiers: list[Substitution] = []
        finds, size = iter(self._finds), 1
        with suppress(LimitError):
            while group := list(islice(finds, size)):
                unifiers += self._unminimized(group, verify, budget)
                size = min(2 * size, GROUP)
        return list(dict.fromkeys(unifiers))

    def _collect(self, most: int | None) -> None:
        self.budget.phase = "searching"
        finds, weight = self._finds, 0
        for find in self._admissible(group_size=1 if most else GROUP):
            if len(finds) == most:
                self.cut_off = True
                break
            if (weight := weight + self.search.weight(find)) > MAX_HELD:
                raise LimitError(
                    f"the unifiers exceed the limit on memory, after the first {len(finds):,}"
                )
            finds.append(find)
            self.budget.found += 1

    def _admissible(self, group_size: int) -> Iterator[_Find]:
        finds = self.search.finds()
        return self._keeping_apart(finds, group_size) if self.problem.disequations else finds

    def _keeping_apart(self, finds: Iterator[_Find], group_size: int) -> Iterator[_Find]:
        """Drops each find that makes the sides of a disequation equal.

        That loses no solution, since all instances of such a find make those sides equal too.
        """
        while group := list(islice(finds, group_size)):
            unifiers = list(map(self.search.unifier, group))
            broken = soundness.broken_disequations(self.problem, unifiers, self.budget.tick)
            yield from (find for find, which in zip(group, broken, strict=True) if which is None)

    def _verify(self, unifiers: list[Substitution], hold: Hold, no_verify: str | None) -> None:
        self.budget.phase = "verifying"
        try:
            soundness.confirm(self.problem, unifiers, self.budget.tick, hold)
        except LimitError as error:
            if self.cut_off or no_verify is None:
                raise
            way_out = f"only verifying is past it: {no_verify} would answer"
            raise LimitError(f"{error} ({way_out})") from None

    def _unminimized(self, finds: list[_Find], verify: bool, budget: Budget) -> list[Substitution]:
        unifiers = self.search.finish(finds, False, budget.tick)
        if verify:
            budget.phase = "verifying"
            soundness.confirm(self.problem, unifiers, budget.tick)
        return unifiers
