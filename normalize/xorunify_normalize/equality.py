"""Equality and normal forms, as the e-graph and the direct normalizer both compute them.

These functions serve where no solver's answer is there to be the second opinion. If the two engines
disagree, they raise VerificationError. The e-graph is asked first, since it refuses what is too
large before it starts. Terms that reach beyond the class go to `modulo.confirming` instead.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

from xorunify_normalize import egraph
from xorunify_normalize.direct import extraction, normalizer
from xorunify_normalize.errors import VerificationError
from xorunify_normalize.limits import Tick
from xorunify_normalize.modulo import confirming
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.term import Equation, Term, equations_of, sides_of
from xorunify_normalize.theory.theory import Theory, cause_beyond

_T = TypeVar("_T")
# Says which equations hold. It is `egraph.hold`, or a stand-in that collects the equations of a
# batch of problems, for the e-graph to confirm in one query.
Hold: TypeAlias = Callable[[Sequence[Equation], Theory, Tick], list[bool]]


def classes(terms: Sequence[Term], theory: Theory, tick: Tick) -> list[int]:
    """A number for each term. Two terms get the same number iff the theory makes them equal."""
    if cause_beyond(terms, theory):
        return _in_order_of_appearance(confirming.normal_forms(terms, theory, tick))
    first = egraph.classes(terms, theory, tick)
    second = _in_order_of_appearance(normalizer.Normalizer(theory, tick).numbers(terms))
    return _agreed(first, second, lambda i: f"which terms equal {brief(terms[i])}")


def hold(
    equations: Sequence[Equation], theory: Theory, tick: Tick, ask: Hold = egraph.hold
) -> list[bool]:
    """For each equation, whether its sides are equal."""
    if cause_beyond(sides := sides_of(equations), theory):
        return [s is t for s, t in equations_of(confirming.normal_forms(sides, theory, tick))]
    first, second = ask(equations, theory, tick), normalizer.hold(equations, theory, tick)
    return _agreed(first, second, lambda i: "whether " + " equals ".join(map(brief, equations[i])))


def normal_forms(
    terms: Sequence[Term], theory: Theory, tick: Tick, *, verify: bool = True
) -> list[Term]:
    """The normal form of each term: the same object for all terms that are equal.

    Unless it is to `verify` them, it takes the word of one engine.
    """
    if not terms:
        return []
    if cause_beyond(terms, theory):
        return confirming.normal_forms(terms, theory, tick, verify=verify)
    if not verify:
        return extraction.normal_forms(terms, theory, tick)
    first = egraph.normal_forms(terms, theory, tick)
    second = extraction.normal_forms(terms, theory, tick)
    return _agreed(first, second, lambda i: f"the normal form of {brief(terms[i])}")


def _in_order_of_appearance(numbers: Sequence[object]) -> list[int]:
    renumbered: dict[object, int] = {}
    return [renumbered.setdefault(number, len(renumbered)) for number in numbers]


def _agreed(first: list[_T], second: list[_T], question: Callable[[int], str]) -> list[_T]:
    for position, (one, other) in enumerate(zip(first, second, strict=True)):
        if one != other:
            raise VerificationError(
                f"the e-graph and the direct normalizer disagree on {question(position)}; "
                "please report this bug with the problem"
            )
    return first
