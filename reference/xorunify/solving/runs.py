"""One run of one algorithm on one problem: search, minimize, name, verify."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Generic, Literal, TypeAlias, TypeVar, get_args

from xorunify.combination.optimized import OPTIMIZATIONS, Optimization
from xorunify.combination.search import Combination
from xorunify.comparing import soundness, subsumption
from xorunify.comparing.soundness import Hold
from xorunify.guided.columns import Columns
from xorunify.guided.explanation import explain
from xorunify.guided.graph import dot
from xorunify.guided.kinds import prepare
from xorunify.guided.kinds.bags import elementary
from xorunify.guided.kinds.destructors import hide_instances
from xorunify.guided.minimal import Answer
from xorunify.guided.search import Visit, leaves
from xorunify.model.problem import Problem, names, nodes, signature_of
from xorunify.solving import renaming
from xorunify.solving.minimizing import minimized
from xorunify_normalize import egraph
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import MAX_HELD, Budget, Tick
from xorunify_normalize.terms.substitution import Substitution, of_bindings

Algorithm: TypeAlias = Literal["guided", "optimized", "general"]
ALGORITHMS: tuple[Algorithm, ...] = get_args(Algorithm)
_Raw = TypeVar("_Raw")
_GROUP = 500  # Unifiers that share one query to the e-graph.


class _Run(ABC, Generic[_Raw]):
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
        for raw in self._solutions(1 if most else _GROUP):
            if len(found) == most:
                self.cut_off = True
                break
            self._hold(raw)
            budget.found += 1
        budget.phase = "minimizing" if minimize else "normalizing"
        unifiers = self._finish(found, minimize, budget.tick)
        if verify and unifiers:
            self._verify(unifiers, hold)
        return unifiers

    def _hold(self, raw: _Raw) -> None:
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
                size = min(2 * size, _GROUP)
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


class GuidedRun(_Run[Answer]):
    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        *,
        record: bool = False,
        proof: bool = False,
        avoid: Collection[str] = (),
    ) -> None:
        """A run for a `proof` is recorded, and takes only steps that the proof can have."""
        super().__init__(problem, budget, avoid)
        self.trace: list[Visit] | None = [] if record or proof else None
        self._for_proof = proof
        self.columns: Columns | None = None
        if record or proof:  # A proof has limits of its own.
            self.no_verify = None

    def _search(self) -> Iterator[Answer]:
        problem, tick = self.problem, self.budget.tick
        self.columns, kinds = prepare(
            problem.equations, nodes(problem), problem.theory, tick, self._for_proof
        )
        for leaf in leaves(self.columns, kinds, tick, self.trace):
            yield Answer(leaf)

    def _hold(self, raw: Answer) -> None:
        if self.columns and self.columns.guessed:
            self._weigh(raw.weight())
        self._found.append(raw)

    def _as_written(self, raw: Answer) -> Substitution:
        return of_bindings(raw.bindings)

    def _finish(self, found: list[Answer], minimize: bool, tick: Tick) -> list[Substitution]:
        minimize = minimize and len(found) > 1
        unifiers: list[Substitution] = []
        has_fresh_variables = False
        if minimize and self.columns:
            found = minimized(found, self.problem, self.columns, tick)
        for answer in found:
            unifiers.append(of_bindings(answer.bindings))
            has_fresh_variables |= answer.has_fresh_variables
        if has_fresh_variables:
            unifiers = renaming.keep_names(unifiers, self.problem, tick, self._avoid)
        if minimize and hide_instances(self.problem.theory):
            return subsumption.minimize(unifiers, self.problem, tick)
        return unifiers

    def explanation(self) -> Iterable[str]:
        if not (self.columns and self.trace):
            return []
        return explain(self.columns, self.trace, signature_of(self.problem))

    def graph(self) -> str | None:
        """The recorded search so far, as Graphviz DOT."""
        if not (self.columns and self.trace):
            return None
        return dot(self.columns, self.trace, signature_of(self.problem))


class ElementaryRun(_Run[Substitution]):
    """What `guided` does with an elementary AC problem, if its steps need not be recorded."""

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

    def _hold(self, raw: Substitution) -> None:
        self._weigh(sum([60 + len(term.args) for term in raw.values()]))
        self._found.append(raw)

    def _as_written(self, raw: Substitution) -> Substitution:
        return raw

    def _finish(self, found: list[Substitution], minimize: bool, tick: Tick) -> list[Substitution]:
        return found

    def explanation(self) -> Iterable[str]:
        return []


class CombinationRun(_Run[Substitution]):
    """`optimized` without the given optimizations, or `general` for None."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        without: Collection[Optimization] | None,
        avoid: Collection[str] = (),
    ) -> None:
        super().__init__(problem, budget, avoid)
        self._combination = Combination(problem, without, budget.tick)

    def _search(self) -> Iterator[Substitution]:
        return map(of_bindings, self._combination.unifiers())

    def _as_written(self, raw: Substitution) -> Substitution:
        return raw

    def _finish(self, found: list[Substitution], minimize: bool, tick: Tick) -> list[Substitution]:
        finished: dict[Substitution, Substitution] = {}
        distinct = iter(dict.fromkeys(found))
        while group := list(islice(distinct, _GROUP)):
            normal = renaming.normalize_all(group, self.problem.theory, tick)
            named = renaming.keep_names(normal, self.problem, tick, self._avoid)
            finished.update(zip(group, named, strict=True))
        if minimize:
            return subsumption.minimize(list(finished.values()), self.problem, tick)
        return [finished[unifier] for unifier in found]

    def explanation(self) -> Iterable[str]:
        return self._combination.explanation()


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
        if not (record or proof) and (
            equation := elementary.read(problem.equations, problem.theory)
        ):
            return ElementaryRun(problem, budget, equation, avoid)
        return GuidedRun(problem, budget, record=record, proof=proof, avoid=avoid)
    require_known(algorithm, without)
    return CombinationRun(problem, budget, without if algorithm == "optimized" else None, avoid)
