"""Decides whether substitutions unify a problem, modulo its theory."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

from xorunify.model.problem import Problem, nodes
from xorunify.model.verdict import Fault
from xorunify_normalize import egraph, equality
from xorunify_normalize.equality import Hold as Hold
from xorunify_normalize.errors import VerificationError
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.substitution import Substitution, images
from xorunify_normalize.terms.term import Equation, Term, Var, equations_of, sides_of, subterms
from xorunify_normalize.theory.theory import Theory, cause_beyond, order_of

Substitutions: TypeAlias = Sequence[Mapping[Var, Term]]

# Many substitutions share a query, which has a high fixed cost. This bounds the query's memory.
_NODES_PER_QUERY = 20_000


class Failure(NamedTuple):
    """The substitution at `position` breaks an equation, a disequation, or a variable's sort.

    For a sort, both of the `sides` are the variable.
    """

    position: int
    kind: Fault
    sides: Equation


def first_failure(
    problem: Problem, substitutions: Substitutions, tick: Tick, hold: Hold = egraph.hold
) -> Failure | None:
    """Finds the first substitution that is no unifier, and the reason. Both engines must agree."""
    return _first_failure(problem, substitutions, tick, partial(equality.hold, ask=hold))


def _first_failure(
    problem: Problem, substitutions: Substitutions, tick: Tick, hold: Hold
) -> Failure | None:
    failures = [_first_ill_sorted(problem, substitutions, tick)] if problem.theory.sorts else []
    failures.append(_first_false_equation(problem, substitutions, tick, hold))
    if problem.disequations:
        broken = enumerate(broken_disequations(problem, substitutions, tick))
        failures.append(next((Failure(i, "disequation", d) for i, d in broken if d), None))
    return min(filter(None, failures), key=lambda failure: failure.position, default=None)


def confirm(
    problem: Problem, unifiers: Sequence[Substitution], tick: Tick, hold: Hold = egraph.hold
) -> None:
    """Raises VerificationError unless each of our own answers is a unifier.

    For the equations, the solver is the first opinion, so the e-graph alone gives the second.
    Beyond the class, rewriting gives it.
    """
    if cause_beyond(nodes(problem), problem.theory):
        hold = equality.hold
    if (failure := _first_failure(problem, unifiers, tick, hold)) is not None:
        left, right = map(brief, failure.sides)
        broken = {
            "equation": f"{left} =? {right}",
            "disequation": f"{left} != {right}",
            "sort": f"the sort of {left}",
        }[failure.kind]
        raise VerificationError(
            f"xorunify's own answer {unifiers[failure.position]} breaks {broken}; "
            "please report this bug with the problem"
        )


def broken_disequations(
    problem: Problem, substitutions: Substitutions, tick: Tick
) -> Iterator[Equation | None]:
    """Yields for each substitution the first disequation whose sides it makes equal, if any."""
    probes = sides_of(problem.disequations)
    for numbers in classes_under(substitutions, probes, subterms(probes), problem.theory, tick):
        pairs = zip(problem.disequations, numbers[::2], numbers[1::2], strict=True)
        yield next((disequation for disequation, left, right in pairs if left == right), None)


def classes_under(
    substitutions: Substitutions,
    probes: Sequence[Term],
    below: Sequence[Term],
    theory: Theory,
    tick: Tick,
) -> Iterator[list[int]]:
    """Yields for each substitution a list with a number for each of the terms in `probes`.

    Two probes get the same number iff their instances are equal modulo E. `below` lists the
    subterms of the probes.
    """
    for count, instances in instances_by_query(substitutions, probes, below, tick):
        numbers = equality.classes(instances, theory, tick)
        for i in range(count):
            yield numbers[i * len(probes) : (i + 1) * len(probes)]


def _first_false_equation(
    problem: Problem, substitutions: Substitutions, tick: Tick, hold: Hold
) -> Failure | None:
    equations, done = problem.equations, 0
    probes = sides_of(equations)
    for count, instances in instances_by_query(substitutions, probes, nodes(problem), tick):
        holds = hold(equations_of(instances), problem.theory, tick)
        if not all(holds):
            position, equation = divmod(holds.index(False), len(equations))
            return Failure(done + position, "equation", equations[equation])
        done += count
    return None


def _first_ill_sorted(problem: Problem, substitutions: Substitutions, tick: Tick) -> Failure | None:
    """A sorted variable needs a value whose normal form has its sort."""
    doubtful = [
        (position, x, value)
        for position, substitution in enumerate(substitutions)
        for x, value in substitution.items()
        if x.sort is not None and value.sort != x.sort
    ]
    values = equality.normal_forms([value for _, _, value in doubtful], problem.theory, tick)
    for (position, x, _), value in zip(doubtful, values, strict=True):
        if not order_of(problem.theory).has(value, x.sort):
            return Failure(position, "sort", (x, x))
    return None


def instances_by_query(
    substitutions: Substitutions, probes: Sequence[Term], below: Sequence[Term], tick: Tick
) -> Iterator[tuple[int, list[Term]]]:
    """Yields, query by query, a number of substitutions and their instances of the probes.

    The instances are not simplified, since that is the work of the engine that checks them.
    """
    per_query = max(1, _NODES_PER_QUERY // max(1, len(below)))
    for first in range(0, len(substitutions), per_query):
        batch = substitutions[first : first + per_query]
        instances: list[Term] = []
        for substitution in batch:
            instances += map(images(substitution, below, tick).__getitem__, probes)
        yield len(batch), instances
