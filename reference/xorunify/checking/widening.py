"""Substitutions from elsewhere, beside a problem whose theory is only part of Tamarin's."""

from collections.abc import Sequence
from itertools import chain

from xorunify.checking import soundness, subsumption
from xorunify.model.gaps import require_no_gap
from xorunify.model.problem import Problem, as_read, nodes, signature_of
from xorunify.model.tamarin_powers import may_need_neutral
from xorunify.model.widening import Widening, lies_beyond
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.signature import EMPTY
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import Var, equations_of, sides_of
from xorunify_normalize.theory.theory import is_provisional


def for_comparing(
    problem: Problem, substitutions: Sequence[Substitution]
) -> tuple[Problem, list[Substitution]]:
    """In a theory that says rightly which are unifiers, and which are instances of which."""
    carried = list(substitutions)
    if is_provisional(problem.theory) and not all(_is_exact(s, problem) for s in carried):
        problem, carried = _widened(problem, carried)
    values = (value for substitution in carried for value in substitution.values())
    require_no_gap(chain(nodes(problem), values), problem.theory)
    return problem, carried


def _widened(
    problem: Problem, substitutions: Sequence[Substitution]
) -> tuple[Problem, list[Substitution]]:
    widening = Widening(signature_of(problem), problem.theory)
    equations, disequations = (
        equations_of(widening.terms(sides_of(pairs)))
        for pairs in (problem.equations, problem.disequations)
    )
    wide = as_read(equations, disequations, problem.name, widening.theory, widening.signature())
    return wide, [_carried_over(substitution, widening) for substitution in substitutions]


def first_failure(
    problem: Problem, substitutions: Sequence[Substitution], tick: Tick
) -> soundness.Failure | None:
    """That of `soundness`, for substitutions from elsewhere."""
    return soundness.first_failure(*for_comparing(problem, substitutions), tick)


def cover(
    general: Sequence[Substitution], special: Sequence[Substitution], on: Problem, tick: Tick
) -> dict[int, subsumption.Instance]:
    """That of `subsumption`, for substitutions from elsewhere."""
    on, both = for_comparing(on, [*general, *special])
    return subsumption.cover(both[: len(general)], both[len(general) :], on, tick)


def _is_exact(substitution: Substitution, problem: Problem) -> bool:
    """Its values are the patterns when it is matched."""
    values = [substitution.get(x, x) for x in problem.variables]
    theory = problem.theory
    return not (lies_beyond(values, EMPTY, theory) or may_need_neutral(values, theory))


def _carried_over(substitution: Substitution, widening: Widening) -> Substitution:
    bindings = equations_of(widening.terms(sides_of(substitution.items())))
    return Substitution({x: value for x, value in bindings if isinstance(x, Var)})
