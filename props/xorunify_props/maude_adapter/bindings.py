"""The part of Maude's untyped Python bindings that is used here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from importlib import import_module
from itertools import count
from typing import Protocol, TypeAlias


class MaudeTerm(Protocol):
    def isVariable(self) -> bool: ...
    def getVarName(self) -> str: ...
    def getSort(self) -> object: ...
    def symbol(self) -> Symbol: ...
    def arguments(self) -> Iterable[MaudeTerm]: ...
    def reduce(self) -> int: ...
    def equal(self, other: MaudeTerm) -> bool: ...


class Symbol(Protocol):
    def makeTerm(self, args: Sequence[MaudeTerm]) -> MaudeTerm: ...


Unifier: TypeAlias = Iterable[tuple[MaudeTerm, MaudeTerm]]


class Search(Protocol):
    def __iter__(self) -> Iterator[Unifier]: ...
    def isIncomplete(self) -> bool: ...
    def filteringIncomplete(self) -> bool: ...


class Module(Protocol):
    def parseTerm(self, text: str) -> MaudeTerm: ...
    def getSymbols(self) -> Iterable[Symbol]: ...
    def variant_unify(
        self, problem: Sequence[tuple[MaudeTerm, MaudeTerm]], *, filtered: bool
    ) -> Search: ...


_numbers = count()


@cache
def load(body: str) -> Module:
    """Loads a functional module under a new name, as Maude crashes if one in use is replaced."""
    maude = import_module("maude")
    maude.init(loadPrelude=False, advise=False)
    name = f"M{next(_numbers)}"
    maude.input(f"fmod {name} is {body} endfm")
    module: Module = maude.getModule(name)
    return module
