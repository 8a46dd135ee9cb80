"""Checks on substitutions that come from a user, and so may hold symbols that the problem lacks.

Such a substitution may reach a gap in the problem's theory. It may also need all of Tamarin's
Diffie-Hellman theory, where the problem itself stays in the fragment `exponentiation`.
"""

from collections.abc import Sequence
from itertools import chain

from xorunify.checking import soundness, subsumption
from xorunify.model.problem import Problem, nodes, sides, signature_of, with_sides
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.signature import EMPTY
from xorunify_normalize.terms.substitution import Substitution, carried
from xorunify_normalize.theory.fragment import fits
from xorunify_normalize.theory.gaps import require_no_gap
from xorunify_normalize.theory.notes import NO_NOTES
from xorunify_normalize.theory.theory import notes_of
from xorunify_normalize.theory.widening import Question, Widening


def for_comparing(
    problem: Problem, substitutions: Sequence[Substitution], *, whole: bool = False
) -> tuple[Problem, list[Substitution]]:
    """Moves both to a theory that says rightly which are unifiers, and which are instances.

    With `whole`, Tamarin's powers get their whole theory even where the fragment would do.
    """
    moved = list(substitutions)
    if notes_of(problem.theory) == NO_NOTES:
        return problem, moved
    is_asked = whole and notes_of(problem.theory).tamarin_powers
    if is_asked or not all(_fits(substitution, problem) for substitution in moved):
        widening = Widening(signature_of(problem), problem.theory)
        wide = Question(widening.terms(sides(problem)), widening.signature(), widening.theory)
        problem, moved = with_sides(problem, wide), [carried(s, widening.terms) for s in moved]
    values = (value for substitution in moved for value in substitution.values())
    require_no_gap(chain(nodes(problem), values), problem.theory)
    return problem, moved


def first_failure(
    problem: Problem, substitutions: Sequence[Substitution], tick: Tick
) -> soundness.Failure | None:
    """`soundness.first_failure`, for a user's substitutions."""
    return soundness.first_failure(*for_comparing(problem, substitutions), tick)


def cover(
    general: Sequence[Substitution], special: Sequence[Substitution], on: Problem, tick: Tick
) -> dict[int, subsumption.Instance]:
    """`subsumption.cover`, for a user's substitutions."""
    on, both = for_comparing(on, [*general, *special])
    return subsumption.cover(both[: len(general)], both[len(general) :], on, tick)


def _fits(substitution: Substitution, problem: Problem) -> bool:
    """The values are solved for, since they are the patterns when the substitution is matched."""
    values = [substitution.get(x, x) for x in problem.variables]
    return fits(Question(values, EMPTY, problem.theory), solving=True)
