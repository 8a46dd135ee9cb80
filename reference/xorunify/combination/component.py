"""The interface that the combination needs from each component theory."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.term import Equation, Var


@dataclass(frozen=True)
class Restriction:
    """A linear constant restriction.

    The `constants` are variables that must stay as they are. `rank` is a linear ordering of the
    shared variables: if x ranks below the constant y, then y must not occur in xσ.
    """

    constants: frozenset[Var] = frozenset()
    rank: Mapping[Var, int] = field(default_factory=dict)

    @classmethod
    def of(
        cls, theory: Component, indices: Mapping[Var, Component], ordering: Sequence[Var]
    ) -> Restriction:
        """In each theory, the variables that have the other theory's index are constants."""
        constants = frozenset(x for x, index in indices.items() if index is not theory)
        return cls(constants, {x: position for position, x in enumerate(ordering)})


class Component(Protocol):
    """A stand-alone unification algorithm with linear constant restrictions."""

    name: str

    def owns(self, symbol: str) -> bool:
        """Whether the symbol is in this theory's signature."""

    def unifiers(
        self, equations: Sequence[Equation], restriction: Restriction, tick: Tick
    ) -> list[Bindings]:
        """A complete set of idempotent unifiers of pure equations that respect the restriction."""
