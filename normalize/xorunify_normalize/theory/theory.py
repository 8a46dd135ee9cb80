"""The one value that says how symbols behave."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypedDict, TypeVar, final

from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import EXP, INV, ROOT, XOR
from xorunify_normalize.terms.signature import EMPTY
from xorunify_normalize.terms.term import (
    ZERO,
    App,
    PrettyPrinter,
    Term,
    name_of,
    require_sort,
    subterms,
)
from xorunify_normalize.theory.named import EXPONENTIATION, NAMED
from xorunify_normalize.theory.rules import Rule

_T = TypeVar("_T")


class _State(TypedDict):
    """A theory as pickles hold it. Later releases must read this."""

    use: tuple[str, ...]
    rules: tuple[Rule, ...]
    sorts: tuple[str, ...]


@final
@dataclass(frozen=True, init=False, repr=False)
class Theory:
    """What holds beyond XOR and key inverse. `Theory()` adds nothing, and `|` joins two.

    `use` lists named theories, `rules` further rewrite rules, and `sorts` the sorts of names.
    Their order does not matter to `==`.
    """

    use: tuple[str, ...]
    rules: tuple[Rule, ...] = field(compare=False)
    sorts: tuple[str, ...]
    _rule_set: frozenset[Rule]
    _by_symbol: Mapping[str, tuple[Rule, ...]] = field(compare=False)

    def __init__(
        self, use: Iterable[str] = (), *, rules: Iterable[Rule] = (), sorts: Iterable[str] = ()
    ) -> None:
        names = _listed(use.split() if isinstance(use, str) else use, str, "use")
        for name in names:
            if name not in NAMED:
                raise InputError(f"no theory is named {name!r}; there are {', '.join(NAMED)}")
        own = _listed(rules, Rule, "rules")
        given = _listed(sorts.split() if isinstance(sorts, str) else sorts, str, "sorts")
        in_order = tuple(name for name in NAMED if name in names)
        self._fill(in_order, own, tuple(sorted(set(map(require_sort, given)))))
        if self.rules:  # The named theories are convergent, alone and together.
            from xorunify_normalize.theory.convergence import require_convergent

            require_convergent(self._every_rule(), has_powers(self))

    def _fill(self, use: tuple[str, ...], rules: tuple[Rule, ...], sorts: tuple[str, ...]) -> None:
        by_symbol: dict[str, tuple[Rule, ...]] = {}
        vars(self).update(
            use=use, rules=rules, sorts=sorts, _rule_set=frozenset(rules), _by_symbol=by_symbol
        )
        for rule in self._every_rule():
            by_symbol[name_of(rule.left)] = (*by_symbol.get(name_of(rule.left), ()), rule)

    def _every_rule(self) -> tuple[Rule, ...]:
        return tuple(dict.fromkeys([*(r for name in self.use for r in NAMED[name]), *self.rules]))

    def __getstate__(self) -> _State:
        return _State(use=self.use, rules=self.rules, sorts=self.sorts)

    def __setstate__(self, state: _State) -> None:
        """The rules were tested when the theory was made, and that is slow."""
        self._fill(state["use"], state["rules"], state["sorts"])

    def __or__(self, other: Theory) -> Theory:
        if not isinstance(other, Theory):
            return NotImplemented
        if not other or self == other:
            return self
        if not self:
            return other
        rules, sorts = self.rules + other.rules, self.sorts + other.sorts
        return Theory(self.use + other.use, rules=rules, sorts=sorts)

    def __bool__(self) -> bool:
        return bool(self.use or self.rules or self.sorts)

    def __repr__(self) -> str:
        given = {"use": self.use, "rules": self.rules, "sorts": self.sorts}
        return f"Theory({', '.join(f'{key}={list(v)!r}' for key, v in given.items() if v)})"

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(repr(self))


def _listed(given: Iterable[_T], kind: type[_T], keyword: str) -> tuple[_T, ...]:
    members = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(member, kind) for member in members):
        raise InputError(f"`{keyword}` is a collection of {kind.__name__}")
    return tuple(dict.fromkeys(members))


def all_rules(theory: Theory) -> list[Rule]:
    """Those of the named theories too."""
    return [rule for rules in theory._by_symbol.values() for rule in rules]


def rules_by_symbol(theory: Theory) -> Mapping[str, tuple[Rule, ...]]:
    """For each symbol that heads a rule, its rules."""
    return theory._by_symbol


def symbols_of(theory: Theory) -> tuple[Term, ...]:
    """Terms that have the theory's symbols on top. The variables of a rule are its own."""
    return _symbols(tuple(all_rules(theory)), has_powers(theory))


@lru_cache(maxsize=16)
def _symbols(rules: tuple[Rule, ...], powers: bool) -> tuple[Term, ...]:
    symbols: list[Term] = [App(symbol, ZERO, ZERO) for symbol in (EXP, ROOT) if powers]
    for rule in rules:
        EMPTY.extended(below := subterms([rule.left, rule.right]))  # One meaning for each name.
        symbols += [term for term in below if isinstance(term, App)]
    return tuple(symbols)


def has_powers(theory: Theory) -> bool:
    return EXPONENTIATION in theory.use


def is_power(term: Term, theory: Theory) -> bool:
    """Whether the term is written as exp(t, k) or root(t, k), and the theory gives that meaning."""
    return len(term.args) == 2 and name_of(term) in (EXP, ROOT) and has_powers(theory)


def is_free(term: Term, theory: Theory) -> bool:
    """Whether the symbol on top is injective and stays on top under every substitution."""
    return (
        isinstance(term, App)
        and term.symbol not in (XOR, INV)
        and term.symbol not in theory._by_symbol
        and not is_power(term, theory)
    )


def with_sorts(theory: Theory, sorts: Iterable[str]) -> Theory:
    """The theory with exactly these sorts. Its rules are not tested again."""
    if (wanted := tuple(sorted(set(sorts)))) == theory.sorts:
        return theory
    other = object.__new__(Theory)
    vars(other).update(vars(theory), sorts=wanted)
    return other


PLAIN = Theory()
