"""What generated problems may look like."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from types import MappingProxyType
from typing import TypeAlias

from xorunify import ZERO, App, InputError, Term, Theory, Var
from xorunify_normalize.terms.names import INV, XOR, fresh_names
from xorunify_normalize.terms.term import arguments, name_of
from xorunify_normalize.theory.fragment import for_generating
from xorunify_normalize.theory.gaps import require_no_gap
from xorunify_normalize.theory.theory import PLAIN, ac_symbols, symbols_of
from xorunify_props.generation.editing import holds

Head: TypeAlias = tuple[str, int]  # A symbol and its arity.

SIGNATURE: Mapping[str, int] = MappingProxyType(
    {"a": 0, "b": 0, "c": 0, "f": 1, "g": 2, "pair": 2, "enc": 2}
)
MAX_SIZE = 24


@dataclass(frozen=True)
class Shape:
    """`signature` gives each free symbol its arity. The theory's own symbols are added to it."""

    max_size: int = MAX_SIZE
    signature: Mapping[str, int] | None = None
    inv: bool = True
    theory: Theory = PLAIN
    disequations: bool = False
    xor: bool = True

    def __post_init__(self) -> None:
        if self.max_size < (least := 4 if self.disequations else 2):
            raise InputError(f"max_size must be at least {least}")
        if not isinstance(self.theory, Theory):
            raise InputError(f"`theory` is a Theory, not a {type(self.theory).__name__}")
        object.__setattr__(self, "theory", for_generating(self.theory))
        own = self._own
        if INV in own and not self.inv:
            raise InputError("the theory's rules hold inv, so inverses cannot be left out")
        if XOR in own and not self.xor:
            raise InputError("the theory's rules hold XOR, so it cannot be left out")
        for symbol, arity in (self.signature or {}).items():
            if symbol in (XOR, INV) or arity < 0:
                raise InputError(f"a signature maps free symbols to arities, not {symbol}: {arity}")
            App(symbol, *[ZERO] * arity)  # Refuses a bad name, or a wrong arity for pair or enc.
            if own.get(symbol, arity) != arity:
                raise InputError(f"in the theory, {symbol} takes {arguments(own[symbol])}")
        if not self.xor and not self.constants:
            raise InputError("without XOR there is no 0, so the signature needs a constant")

    def admits(self, terms: Sequence[Term]) -> bool:
        """Whether the terms avoid inverses and XOR, as far as the shape leaves those out."""
        return (self.inv or not holds(terms, INV)) and (self.xor or not holds(terms, XOR))

    @property
    def has_only_sums(self) -> bool:
        """Whether each term is a sum of variables and constants."""
        return self.xor and not self.inv and not self.heads

    @cached_property
    def _own(self) -> Mapping[str, int]:
        """The symbols to which the theory gives a meaning, and the others in its rules."""
        arities = {name_of(t): len(t.args) for t in symbols_of(self.theory) if t.sort is None}
        return arities | dict.fromkeys(ac_symbols(self.theory), 2)

    @cached_property
    def symbols(self) -> Mapping[str, int]:
        """The symbols to draw from, with their arities.

        They exclude xor, inv, the sorted constants, and any symbol that leads to a gap of the
        theory.
        """
        own = {symbol: arity for symbol, arity in self._own.items() if symbol not in (INV, XOR)}
        every = {**(SIGNATURE if self.signature is None else self.signature), **own}
        return {symbol: n for symbol, n in every.items() if not self._leads_to_gap(symbol, n)}

    def _leads_to_gap(self, symbol: str, arity: int) -> bool:
        try:
            require_no_gap([App(symbol, *[ZERO] * arity)], self.theory)
        except InputError:
            return True
        return False

    @cached_property
    def heads(self) -> list[Head]:
        return [(symbol, arity) for symbol, arity in self.symbols.items() if arity]

    @cached_property
    def narrowest(self) -> Head:
        """The first head with the fewest arguments, which stands in for a hash."""
        return min(self.heads, key=lambda head: head[1])

    @cached_property
    def constants(self) -> list[Term]:
        plain = [App(symbol) for symbol, arity in self.symbols.items() if not arity]
        return [*plain, *(name for _, constants in self.sorted.values() for name in constants)]

    @cached_property
    def sorted(self) -> Mapping[str, tuple[list[Var], list[App]]]:
        """Variables and constants for each sort: F1 to F4, f1 and f2 for `fresh`."""
        used = {*self.symbols, *map(name_of, symbols_of(self.theory))}
        names = {}
        for sort in self.theory.sorts:
            # N, V, W, X and Z start the names of unsorted variables.
            letter = sort[0].lower() if sort[0].lower() in "abcdefghijklmopqrstuy" else "s"
            upper = list(islice(fresh_names(letter.upper(), used), 4))
            lower = list(islice(fresh_names(letter, used), 2))
            used.update(upper, lower)
            names[sort] = [Var(n, sort) for n in upper], [App(n, sort=sort) for n in lower]
        return names
