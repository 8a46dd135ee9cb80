"""Hypothesis strategies.

`max_size` bounds the number of symbols. `signature` maps each free symbol to its arity, and by
default holds a, b, c, f/1, g/2, pair and enc. With `inv=False` no inverse occurs, and with
`xor=False` no sum and no 0. A `theory` adds its symbols, names of its sorts, and the problems that
are hard for it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, TypeVar

from xorunify import InputError, Problem, Substitution, Term, Theory, check, normalize
from xorunify_normalize.theory.theory import PLAIN
from xorunify_props.affordability import is_affordable
from xorunify_props.generation import MAX_SIZE, Generator, Shape
from xorunify_props.generation.drawing import Choose

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy

_T = TypeVar("_T")


def terms(
    *,
    max_size: int = 12,
    signature: Mapping[str, int] | None = None,
    inv: bool = True,
    xor: bool = True,
    theory: Theory = PLAIN,
) -> SearchStrategy[Term]:
    """Random terms, not in normal form."""
    if max_size < 1:
        raise InputError("max_size must be at least 1")
    shape = Shape(max(2, max_size), signature, inv, theory, xor=xor)
    return from_choices(lambda choose: Generator(shape, choose).term(max_size), theory)


def problems(
    *,
    max_size: int = MAX_SIZE,
    signature: Mapping[str, int] | None = None,
    inv: bool = True,
    xor: bool = True,
    solvable: bool = False,
    theory: Theory = PLAIN,
    disequations: bool = False,
) -> SearchStrategy[Problem]:
    """Problems that force cancelling, cycles through XOR and collapsing inverses.

    With `solvable`, each has a unifier by construction. With `disequations`, most have some.
    """
    shape = Shape(max_size, signature, inv, theory, disequations, xor)

    def make(choose: Choose) -> Problem:
        generator = Generator(shape, choose)
        return generator.planted()[0] if solvable else generator.problem()

    return from_choices(make, theory).filter(is_affordable)


def planted_problems(
    *,
    max_size: int = MAX_SIZE,
    signature: Mapping[str, int] | None = None,
    inv: bool = True,
    xor: bool = True,
    theory: Theory = PLAIN,
    disequations: bool = False,
) -> SearchStrategy[tuple[Problem, Substitution]]:
    """Problems, each with a unifier that no solver was needed to find."""
    shape = Shape(max_size, signature, inv, theory, disequations, xor)
    planted = from_choices(lambda choose: Generator(shape, choose).planted(), theory)
    return planted.filter(lambda pair: is_affordable(pair[0]))


def from_choices(make: Callable[[Choose], _T], theory: Theory = PLAIN) -> SearchStrategy[_T]:
    """A strategy for what `make` builds from choices that Hypothesis draws, and can shrink."""
    from hypothesis import strategies  # It loads slowly, and `xorunify-conform` needs none of it.

    @strategies.composite
    def generated(draw: DrawFn) -> _T:
        return make(lambda count: draw(strategies.integers(0, count - 1)))

    def warmed_up() -> SearchStrategy[_T]:
        """Hypothesis runs this before it starts any clock, so loading misses no deadline."""
        check("X =? Y", [{"X": "Y"}], theory=theory)
        normalize("0", theory=theory)
        return generated()

    return strategies.deferred(warmed_up)
