"""Terms are immutable DAGs with maximal sharing (hash-consing).

Building a term that already exists returns that very object. So `==` and `hash` are those of
identity: they are syntactic, and take constant time at any depth. Nothing here knows any equation.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import ClassVar, Protocol, Self, TypeAlias, final

from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.interning import Interned
from xorunify_normalize.terms.names import (
    ARITIES,
    BUILT_IN,
    ENC,
    EXP,
    FIXED,
    INV,
    MULT,
    PAIR,
    RECIP,
    ROOT,
    UNIT,
    XOR,
    is_name,
)
from xorunify_normalize.terms.pickling import Call, after


class PrettyPrinter(Protocol):
    """What Hypothesis and IPython pass to `_repr_pretty_`, without which they list the fields."""

    def text(self, text: str, /) -> None: ...


class _Node:
    __slots__ = ("__weakref__", "_rank")
    _rank: str  # The sort key of the name on top, which `order.py` uses.

    def _term(self) -> Term:
        assert isinstance(self, Var | App)
        return self

    def __xor__(self, other: Term) -> App:
        return App(XOR, self._term(), other) if isinstance(other, _Node) else NotImplemented

    def __str__(self) -> str:
        return TEXTS[str](self._term())

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(repr(self))

    def __copy__(self) -> Self:
        return self

    def __reduce__(self) -> tuple[object, ...]:
        calls = calls_for([term := self._term()])
        return (after(calls, calls[term]) if term.args else calls[term]).__reduce__()


@final
@dataclass(frozen=True, init=False, eq=False, repr=False)
class Var(_Node):
    """A variable. With a `sort`, it stands for a constant or a variable of that sort alone."""

    __slots__ = ("name", "sort")
    name: str
    sort: str | None
    args: ClassVar[tuple[()]] = ()

    def __new__(cls, name: str, sort: str | None = None) -> Var:
        name = _spelling(name)
        key = name if sort is None else (name, sort := require_sort(sort))
        if (entry := _variables.get(key)) is not None and (known := entry()) is not None:
            return known
        if not is_name(name) or name in BUILT_IN:
            raise InputError(f"{name!r} cannot be the name of a variable")
        variable = object.__new__(cls)
        object.__setattr__(variable, "name", name)
        object.__setattr__(variable, "sort", sort)
        object.__setattr__(variable, "_rank", _rank(0, name, 0, sort))
        return _variables.add(key, variable)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"Var({self.name!r})" if self.sort is None else f"Var({self.name!r}, {self.sort!r})"


@final
@dataclass(frozen=True, init=False, eq=False, repr=False)
class App(_Node):
    """A symbol applied to arguments: `App("a")` is a constant, `App("f", x, y)` is f(x, y).

    The symbols "xor" (any arity), "inv", "pair" and "enc" are built in. Only a constant has a
    `sort`.
    """

    __slots__ = ("args", "sort", "symbol")
    symbol: str
    args: tuple[Term, ...]
    sort: str | None

    def __new__(cls, symbol: str, *args: Term, sort: str | None = None) -> App:
        if type(symbol) is not str or not symbol.isascii():
            symbol = _spelling(symbol)
        for arg in args:
            if not isinstance(arg, _Node):
                raise InputError(f"an argument of {symbol} is a {type(arg).__name__}, not a term")
        if sort is not None and (args or symbol in BUILT_IN):
            raise InputError(f"only a constant can have a sort, and {symbol} is none")
        return application(symbol, args, None if sort is None else require_sort(sort))

    def __repr__(self) -> str:
        return TEXTS[repr](self)


Term: TypeAlias = Var | App
Equation: TypeAlias = tuple[Term, Term]
# A row of a flat table: a name, the earlier rows that are its arguments (None for a variable), and
# its sort.
Row: TypeAlias = tuple[str, tuple[int, ...] | None, str | None]

# What `str` and `repr` give for an application. The printer builds on terms, so this
# package's `__init__` fills the table in.
TEXTS: dict[object, Callable[[Term], str]] = {}

_variables: Interned[Var] = Interned()
_applications: Interned[App] = Interned()


_set_symbol, _set_args, _set_sort, _set_rank = (
    getattr(App, field).__set__ for field in ("symbol", "args", "sort", "_rank")
)


def application(symbol: str, args: tuple[Term, ...], sort: str | None = None) -> App:
    """A faster `App` for parts that were taken from other terms, and so need no type test."""
    key = symbol, sort or args
    if (entry := _applications.get(key)) is not None and (known := entry()) is not None:
        return known
    term = object.__new__(App)
    _set_rank(term, _rank_of_symbol(symbol, len(args), sort))
    _set_symbol(term, symbol)
    _set_args(term, args)
    _set_sort(term, sort)
    return _applications.add(key, term)


@lru_cache(maxsize=1024)
def _rank_of_symbol(symbol: str, count: int, sort: str | None) -> str:
    if not is_name(symbol):
        raise InputError(f"{symbol!r} cannot be the name of a symbol")
    if (arity := ARITIES.get(symbol, count)) != count:
        raise InputError(f"{symbol} takes {arguments(arity)}, not {count}")
    return _rank(2 if count else 1, symbol, count, sort)


def _rank(kind: int, name: str, count: int, sort: str | None) -> str:
    """Sorts variables, constants, then applications. Shorter names come first: X2 before X10."""
    return f"{kind}{len(name):08}{name}{count:08}{sort or ''}"


def _spelling(name: object) -> str:
    if not isinstance(name, str):
        raise InputError(f"a name must be a str, not {type(name).__name__}")
    return name if name.isascii() else unicodedata.normalize("NFC", name)


def require_sort(sort: object) -> str:
    if not is_name(name := _spelling(sort)):
        raise InputError(f"{name!r} cannot be the name of a sort")
    return name


def arguments(count: int) -> str:
    return "1 argument" if count == 1 else f"{count} arguments"


ZERO = App(XOR)
ONE = App(UNIT)
NEUTRAL = App(FIXED)


def xor(*summands: Term) -> Term:
    """The sum of the terms, as written: ZERO for none, and the term itself for one."""
    if len(summands) != 1:
        return App(XOR, *summands)
    if not isinstance(summands[0], _Node):
        given = type(summands[0]).__name__
        raise InputError(f"xor takes terms, not a {given}; for a collection, write xor(*terms)")
    return summands[0]


def inv(key: Term) -> App:
    """The inverse of a key."""
    return App(INV, key)


def pair(first: Term, second: Term) -> App:
    """<first, second>"""
    return App(PAIR, first, second)


def enc(message: Term, key: Term) -> App:
    """{message}key"""
    return App(ENC, message, key)


def exp(base: Term, factor: Term) -> App:
    """base^factor, under exponentiation or Diffie-Hellman."""
    return App(EXP, base, factor)


def root(base: Term, factor: Term) -> App:
    """base^(1 / factor), under exponentiation or Diffie-Hellman."""
    return App(ROOT, base, factor)


def mult(*factors: Term) -> Term:
    """The product under Diffie-Hellman, as written: ONE for none, and the term itself for one."""
    if len(factors) != 1:
        return App(MULT, *factors) if factors else ONE
    return App(MULT, *factors).args[0]  # Refuses what is no term.


def recip(term: Term) -> App:
    """1 / term, under Diffie-Hellman."""
    return App(RECIP, term)


def with_args(term: Term, args: Iterable[Term]) -> Term:
    """The term's symbol applied to other arguments. A name stays as it is, with its sort."""
    return application(term.symbol, tuple(args)) if isinstance(term, App) and term.args else term


def is_sum(term: Term) -> bool:
    return isinstance(term, App) and term.symbol == XOR


def sides_of(equations: Iterable[Equation]) -> list[Term]:
    """The sides in one flat list: left, right, left, right, ..."""
    return [side for equation in equations for side in equation]


def equations_of(sides: Sequence[Term]) -> list[Equation]:
    """The inverse of `sides_of`."""
    return list(zip(sides[::2], sides[1::2], strict=True))


def subterms(roots: Iterable[Term]) -> list[Term]:
    """Each distinct subterm once, from left to right, arguments before their application."""
    done: dict[Term, None] = {}
    stack: list[tuple[Term | None, Iterable[Term]]] = [(None, iter(roots))]
    while stack:
        parent, remaining = stack[-1]
        for term in remaining:
            if term not in done:
                if term.args:
                    stack.append((term, iter(term.args)))
                    break
                done[term] = None
        else:
            stack.pop()
            if parent is not None:
                done[parent] = None
    return list(done)


def variables(roots: Iterable[Term]) -> list[Var]:
    """The variables that occur, from left to right."""
    return [term for term in subterms(roots) if isinstance(term, Var)]


def name_of(term: Term) -> str:
    return term.name if isinstance(term, Var) else term.symbol


def flatten(nodes: Sequence[Term]) -> list[Row]:
    """A row for each node. Arguments must come before their application, as in `subterms`."""
    index = {term: number for number, term in enumerate(nodes)}
    return [
        (name_of(t), None if isinstance(t, Var) else tuple(index[a] for a in t.args), t.sort)
        for t in nodes
    ]


def calls_for(roots: Iterable[Term]) -> dict[Term, Call]:
    """The call of `Var` or `App` that stands for each subterm in a pickle, arguments first."""
    calls: dict[Term, Call] = {}
    for term in subterms(roots):
        if isinstance(term, Var):
            calls[term] = Call(Var, term.name, term.sort)
        else:
            build = App if term.sort is None else partial(App, sort=term.sort)
            calls[term] = Call(build, term.symbol, *map(calls.__getitem__, term.args))
    return calls


class Packed:
    """Terms that pickle together, so that what they share is stored once.

    It unpickles as a plain list of the terms.
    """

    def __init__(self, roots: Iterable[Term]) -> None:
        self._roots = list(roots)

    def __reduce__(self) -> tuple[object, ...]:
        calls = calls_for(self._roots)
        return after(calls, [calls[term] for term in self._roots]).__reduce__()
