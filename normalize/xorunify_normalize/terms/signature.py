"""The one value that says what names mean, and how a text says so."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, lru_cache
from typing import ClassVar, NamedTuple, NotRequired, Self, TypedDict

from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import BUILT_IN, FRESH, PUBLIC, looks_like_variable
from xorunify_normalize.terms.term import Term, Var, arguments, name_of, subterms


class Meaning(NamedTuple):
    """What a name stands for. A symbol that is declared, and not used yet, has no arity."""

    variable: bool
    arity: int | None = 0
    sort: str | None = None

    def admits(self, use: Meaning) -> bool:
        if self.arity is None:
            return not use.variable and use.sort is None
        return self == use or (self == VARIADIC and (use.arity or 0) > 1)

    def __str__(self) -> str:
        if self == VARIADIC:
            return "a symbol with two or more arguments"
        if self.arity != 0:
            return "a symbol" + (f" with {arguments(self.arity)}" if self.arity else "")
        kind = "a variable" if self.variable else "a constant"
        return kind if self.sort is None else f"{kind} of the sort {self.sort}"


VARIADIC = Meaning(variable=False, arity=-1)  # The meaning of an associative symbol.
_shared = lru_cache(maxsize=256)(Meaning)


def meaning_of(term: Term) -> Meaning:
    """The meaning that the term gives to the name on its top."""
    return _shared(isinstance(term, Var), len(term.args), term.sort)


class Stored(TypedDict):
    """A signature without its `let`s, as pickles hold it. Later releases must read this."""

    syntax: str
    meanings: dict[str, tuple[bool, int | None, str | None]]
    declared: list[str]
    powers: bool
    products: NotRequired[bool]
    remarks: list[str]
    # For a syntax with names that ours cannot hold: (text, whether a variable, sort) to our name.
    aliases: dict[tuple[str, bool, str | None], str]
    macros: NotRequired[dict[str, tuple[tuple[str, ...], tuple[str, ...]]]]


@dataclass(frozen=True, eq=False)
class Signature:
    """`entries` gives each name its meaning, or the term that `let` gave it.

    `declared` holds the names that the writer vouched for, and `powers` says whether exp and root
    are written g^a. With `products`, a * b is a term of its own. `remarks` are warnings about how
    the text was spelt, which no term shows. The rest describes our own syntax; another syntax is a
    subclass.
    """

    entries: Mapping[str, Meaning | Term] = field(default_factory=dict)
    declared: frozenset[str] = frozenset()
    powers: bool = False
    _: KW_ONLY
    products: bool = False
    remarks: tuple[str, ...] = ()

    syntax: ClassVar[str] = "xorunify"
    plus: ClassVar[str] = " + "
    has_braces: ClassVar[bool] = True  # Whether enc(m, k) is {m}k.
    has_division: ClassVar[bool] = True  # Whether what undoes a is 1 / a, or else inv(a).

    @cached_property
    def sorts(self) -> frozenset[str]:
        return frozenset(entry.sort for entry in self.entries.values() if entry.sort)

    @property
    def zero(self) -> str:
        """How the zero of XOR is written."""
        return "0"

    def extended(self, nodes: Iterable[Term]) -> Self:
        """Adds the names on top of these terms, and refuses one that would have two meanings."""
        entries = dict(self.entries)
        for term in nodes:
            if (name := name_of(term)) not in BUILT_IN:
                known = entries.setdefault(name, meaning := meaning_of(term))
                if known is not meaning:
                    if not (isinstance(known, Meaning) and known.admits(meaning)):
                        first = known if isinstance(known, Meaning) else "the name of a term"
                        raise InputError(f"{name} is both {first} and {meaning}")
                    if known.arity is None:
                        entries[name] = meaning
        return replace(self, entries=entries)

    def with_variadic(self, names: Iterable[str]) -> Self:
        """Adds symbols of two or more arguments, and refuses one that has another meaning."""
        entries = dict(self.entries)
        for name in names:
            if not can_be_variadic(known := entries.get(name)):
                first = known if isinstance(known, Meaning) else "the name of a term"
                raise InputError(f"{name} is both {first} and {VARIADIC}")
            entries[name] = VARIADIC
        return replace(self, entries=entries)

    def renamed(self, names: Mapping[str, str]) -> Self:
        """The signature with other names for some entries."""
        entries = {names.get(name, name): entry for name, entry in self.entries.items()}
        declared = frozenset(names.get(name, name) for name in self.declared)
        return replace(self, entries=entries, declared=declared)

    def with_lets(self, image: Callable[[Iterable[Term]], Iterable[Term]]) -> Self:
        """The signature with the terms of its `let`s replaced by their images."""
        lets = {n: entry for n, entry in self.entries.items() if not isinstance(entry, Meaning)}
        images = dict(zip(lets, image(lets.values()), strict=True))
        return replace(self, entries={**self.entries, **images})

    def stored(self) -> Stored:
        meanings = {name: m for name, m in self.entries.items() if isinstance(m, Meaning)}
        return Stored(
            syntax=self.syntax,
            meanings={name: (m.variable, m.arity, m.sort) for name, m in meanings.items()},
            declared=sorted(self.declared),
            powers=self.powers,
            products=self.products,
            remarks=list(self.remarks),
            aliases={},
        )

    @classmethod
    def from_stored(cls, stored: Stored, lets: Mapping[str, Term]) -> Self:
        meanings = {name: _shared(*meaning) for name, meaning in stored["meanings"].items()}
        declared, remarks = frozenset(stored["declared"]), tuple(stored["remarks"])
        powers, products = stored["powers"], stored.get("products", False)
        return cls({**meanings, **lets}, declared, powers, products=products, remarks=remarks)

    def takes_inline(self, sort: str) -> bool:
        """Whether X:sort is read. Elsewhere X:Msg or x:bitstring stands for any term."""
        return sort in (FRESH, PUBLIC) or sort in self.sorts

    def is_plain(self, name: str, meaning: Meaning) -> bool:
        """Whether the name is read rightly with no declaration and no sort beside it."""
        return meaning.sort is None and meaning.variable == looks_like_variable(name)

    def written(self, name: str, meaning: Meaning) -> str:
        """The name in a text, with its sort if this signature does not supply that."""
        return name if meaning.sort is None or name in self.entries else f"{name}:{meaning.sort}"

    def needs_declaring(self, name: str, meaning: Meaning) -> bool:
        """Whether a name that this signature lacks would be misread as it is `written`."""
        if meaning.variable != looks_like_variable(name):
            return True
        return meaning.sort is not None and not self.takes_inline(meaning.sort)

    def for_rules(self) -> Self:
        """The signature without the problem's names, which no rule sees."""
        return replace(self, entries={})

    def pins(self, nodes: Iterable[Term]) -> list[str]:
        """What a problem of these terms must state first, for its names to be read the same."""
        return []

    def ac_declarations(self, symbols: Sequence[str]) -> list[str]:
        return [f"ac {' '.join(symbols)}"] if symbols else []

    def declarations(self, names: Sequence[tuple[str, Meaning]]) -> list[str]:
        """The statements that give the names these meanings."""
        groups: dict[tuple[bool, str], list[str]] = {}
        for name, meaning in names:
            groups.setdefault((not meaning.variable, meaning.sort or ""), []).append(name)
        return [
            f"{'consts' if constant else 'vars'} {' '.join(group)}" + (f" : {sort}" if sort else "")
            for (constant, sort), group in sorted(groups.items())
        ]


def can_be_variadic(known: Meaning | Term | None) -> bool:
    if isinstance(known, Meaning):
        return known.admits(VARIADIC) or VARIADIC.admits(known)
    return known is None


def require_one_meaning(terms: Iterable[Term], known: Mapping[str, Meaning | Term]) -> None:
    """Refuses a name with two meanings in the terms. `known` says which symbols are variadic."""
    nodes = subterms(terms)
    variadic = {name: VARIADIC for name in map(name_of, nodes) if known.get(name) == VARIADIC}
    Signature(variadic).extended(nodes)


def restored(stored: Stored, lets: Mapping[str, Term]) -> Signature:
    """The signature as an instance of its syntax's class, which that syntax's reader defines."""
    kinds: list[type[Signature]] = [Signature, *Signature.__subclasses__()]
    return {kind.syntax: kind for kind in kinds}[stored["syntax"]].from_stored(stored, lets)


EMPTY = Signature()
