"""The algorithms by name, and how each plugs into the driver."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal, TypeAlias, get_args

from xorunify.checking import subsumption
from xorunify.combination.optimized import OPTIMIZATIONS, Optimization
from xorunify.combination.search import Combination
from xorunify.guided.kinds.bags import elementary
from xorunify.guided.minimal import Answer
from xorunify.model.problem import (
    Problem,
    names,
    nodes,
    sides,
    signature_of,
    with_sides,
    within_class,
)
from xorunify.solving import renaming
from xorunify.solving.driver import GROUP, Run
from xorunify.solving.guided_search import GuidedSearch
from xorunify.solving.narrowing_search import NarrowingSearch
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.modulo.nodes import Row
from xorunify_normalize.terms.substitution import Bindings, Substitution, of_bindings
from xorunify_normalize.theory.named import GROUP as GROUP_NAMES
from xorunify_normalize.theory.theory import cause_beyond, notes_of
from xorunify_normalize.theory.widening import Question

Algorithm: TypeAlias = Literal["guided", "optimized", "general", "narrowing"]
ALGORITHMS: tuple[Algorithm, ...] = get_args(Algorithm)
AnyRun: TypeAlias = Run[Answer] | Run[Substitution] | Run[Row]


def require_known(algorithm: Algorithm, without: Collection[Optimization] = ()) -> None:
    if algorithm not in ALGORITHMS:
        raise InputError(f"the algorithm is one of {', '.join(ALGORITHMS)}, not {algorithm!r}")
    if without and algorithm != "optimized":
        raise InputError("only the algorithm `optimized` has optimizations to switch off")
    if without and not all(name in OPTIMIZATIONS for name in without):
        raise InputError(f"`without` lists some of {', '.join(OPTIMIZATIONS)}, not {without!r}")


def posed_for(algorithm: Algorithm, problem: Problem) -> Problem:
    """Only the whole theory of Tamarin's powers has the rewrite rules that `narrowing` needs.

    If the problem has names of its own such as `one`, they would have to change, so it stays.
    """
    is_narrow = algorithm == "narrowing" and notes_of(problem.theory).tamarin_powers
    if not (is_narrow and names(problem).isdisjoint(GROUP_NAMES)):
        return problem
    question = Question(sides(problem), signature_of(problem), problem.theory)
    return with_sides(problem, question.widened())


def start(
    problem: Problem,
    budget: Budget,
    algorithm: Algorithm = "guided",
    without: Collection[Optimization] = (),
    *,
    record: bool = False,
    proof: bool = False,
    avoid: Collection[str] = (),
    shortcuts: bool = True,
) -> AnyRun:
    """Prepares a run, in which no new variable gets a name that is in `avoid`.

    With `record` the search can be explained afterwards, and with `proof` it can be proved.
    `guided` hands a problem beyond the class to `narrowing`. Without `shortcuts`, it also searches
    where one equation between multisets could be solved at once.
    """
    require_known(algorithm, without)
    if proof:
        problem = within_class(problem, "a proof")
    elif algorithm == "guided" and cause_beyond(nodes(problem), problem.theory):
        algorithm = "narrowing"
    match algorithm:
        case "narrowing":
            return Run(problem, budget, NarrowingSearch(problem, budget.tick, record, avoid))
        case "guided":
            equation = elementary.read(problem.equations, problem.theory) if shortcuts else None
            if equation is None or record or proof:  # The shortcut has no steps to record.
                return Run(problem, budget, GuidedSearch(problem, budget, record, proof, avoid))
            unifiers = elementary.unifiers(equation, names(problem).union(avoid), budget.tick)
            return Run(problem, budget, ElementarySearch(problem, avoid, unifiers))
        case "optimized" | "general":
            switched_off = without if algorithm == "optimized" else None
            paper = Combination(problem, switched_off, budget.tick, record=record)
            search = PlainSearch(problem, avoid, paper.unifiers(), paper.explanation)
            return Run(problem, budget, search)


@dataclass
class PlainSearch:
    """Plugs in any algorithm that yields a complete set of idempotent unifiers.

    They are normalized and renamed here, and minimized by matching.
    """

    problem: Problem
    avoid: Collection[str]
    unifiers: Iterator[Bindings]
    explanation: Callable[[], Iterable[str]] = tuple

    def finds(self) -> Iterator[Substitution]:
        return map(of_bindings, self.unifiers)

    def unifier(self, find: Substitution) -> Substitution:
        return find

    def weight(self, find: Substitution) -> int:
        return 0

    def finish(self, finds: list[Substitution], minimize: bool, tick: Tick) -> list[Substitution]:
        finished: dict[Substitution, Substitution] = {}
        distinct = iter(dict.fromkeys(finds))
        while group := list(islice(distinct, GROUP)):
            normal = renaming.normalize_all(group, self.problem.theory, tick)
            named = renaming.keep_names(normal, self.problem, tick, self.avoid)
            finished.update(zip(group, named, strict=True))
        if minimize:
            return subsumption.minimize(list(finished.values()), self.problem, tick)
        return [finished[find] for find in finds]


class ElementarySearch(PlainSearch):
    """Plugs in elementary AC unification, whose unifiers are normal, named and minimal as found."""

    def weight(self, find: Substitution) -> int:
        return sum([60 + len(term.args) for term in find.values()])

    def finish(self, finds: list[Substitution], minimize: bool, tick: Tick) -> list[Substitution]:
        return finds
