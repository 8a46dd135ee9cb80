"""The one value that says how symbols behave."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NotRequired, TypedDict, TypeVar, final

from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import BUILT_IN, EXP, INV, MULT, RECIP, ROOT, UNION, XOR
from xorunify_normalize.terms.signature import EMPTY, Signature
from xorunify_normalize.terms.term import (
    ONE,
    ZERO,
    App,
    PrettyPrinter,
    Term,
    Var,
    name_of,
    require_sort,
    subterms,
)
from xorunify_normalize.theory.laws import Law, LawTable, law_table
from xorunify_normalize.theory.named import (
    DIFFIE_HELLMAN,
    EXPONENTIATION,
    MULTISETS,
    NAMED,
    OWN_SYMBOLS,
)
from xorunify_normalize.theory.notes import NO_NOTES, Gap, Notes
from xorunify_normalize.theory.rules import Rule, RuleError

_T = TypeVar("_T")


class _State(TypedDict):
    """A theory as pickles hold it. Later releases must read this."""

    use: tuple[str, ...]
    rules: tuple[Rule, ...]
    sorts: tuple[str, ...]
    ac: NotRequired[tuple[str, ...]]
    own: NotRequired[tuple[str, ...]]
    notes: NotRequired[tuple[tuple[Gap, ...], tuple[str, ...], tuple[str, ...]]]


@final
@dataclass(frozen=True, init=False, repr=False)
class Theory:
    """What holds beyond XOR and key inverse. `Theory()` adds nothing, and `|` joins two.

    `use` lists named theories, `rules` further rewrite rules, `sorts` the sorts of names, and `ac`
    further symbols that are associative and commutative. Their order does not matter to `==`.
    """

    use: tuple[str, ...]
    rules: tuple[Rule, ...] = field(compare=False)
    sorts: tuple[str, ...]
    _rule_set: frozenset[Rule]
    _by_symbol: Mapping[str, tuple[Rule, ...]] = field(compare=False)
    ac: tuple[str, ...]
    _ac_symbols: tuple[str, ...] = field(compare=False)
    _laws: LawTable = field(compare=False)
    _own: frozenset[str] | None = field(default=None, compare=False)  # See `provisional`.
    _notes: Notes = field(default=NO_NOTES, compare=False)

    def __init__(
        self,
        use: Iterable[str] = (),
        *,
        rules: Iterable[Rule] = (),
        sorts: Iterable[str] = (),
        ac: Iterable[str] = (),
    ) -> None:
        names = _words(use, "use")
        for name in names:
            if name not in NAMED:
                raise InputError(f"no theory is named {name!r}; there are {', '.join(NAMED)}")
        own = _listed(rules, Rule, "rules")
        in_order = tuple(name for name in NAMED if name in names)
        sort_names = set(map(require_sort, _words(sorts, "sorts")))
        symbols = set(map(_ac_symbol, _words(ac, "ac"))).difference([UNION] * (MULTISETS in names))
        self._fill(in_order, own, tuple(sorted(sort_names)), tuple(sorted(symbols)))
        self._require_one_law_each()
        if self.rules:  # The named theories are convergent, alone and together.
            from xorunify_normalize.theory.convergence import require_convergent

            require_convergent(self._every_rule())

    def _fill(
        self,
        use: tuple[str, ...],
        rules: tuple[Rule, ...],
        sorts: tuple[str, ...],
        ac: tuple[str, ...],
    ) -> None:
        by_symbol: dict[str, tuple[Rule, ...]] = {}
        vars(self).update(
            use=use, rules=rules, sorts=sorts, _rule_set=frozenset(rules), _by_symbol=by_symbol
        )
        vars(self).update(ac=ac, _ac_symbols=(UNION, *ac) if MULTISETS in use else ac)
        for rule in self._every_rule():
            by_symbol[name_of(rule.left)] = (*by_symbol.get(name_of(rule.left), ()), rule)
        vars(self).update(_laws=law_table(use, by_symbol, self._ac_symbols))

    def _require_one_law_each(self) -> None:
        """The symbols of powers and products, and the AC symbols, have no other law."""
        if has_powers(self) and has_products(self):
            raise RuleError(
                "exponentiation and diffie-hellman exclude each other: a variable in an exponent "
                "is one factor under the first, and may be a product or 1 under the second"
            )
        owner = {
            name_of(term): f"{name_of(term)}, a symbol of {name}"
            for name in self.use
            for term in OWN_SYMBOLS.get(name, ())
        }
        for symbol in filter(owner.__contains__, self.ac):
            raise RuleError(f"{owner[symbol]}, cannot be declared AC")
        owner |= {symbol: f"the AC symbol {symbol}" for symbol in self._ac_symbols}
        for rule in self._every_rule() if owner else ():
            for term in subterms([rule.left, rule.right]):
                if isinstance(term, App) and term.symbol in owner:
                    cause = f"holds {owner[term.symbol]}, which rules may not"
                    raise RuleError(f"the rule {rule} {cause}", rule)

    def _every_rule(self) -> tuple[Rule, ...]:
        return tuple(dict.fromkeys([*(r for name in self.use for r in NAMED[name]), *self.rules]))

    def __getstate__(self) -> _State:
        state = _State(use=self.use, rules=self.rules, sorts=self.sorts, ac=self.ac)
        if self._own is not None:
            state["own"] = tuple(sorted(self._own))
        if self._notes != NO_NOTES:
            state["notes"] = self._notes[:]
        return state

    def __setstate__(self, state: _State) -> None:
        """The rules were tested when the theory was made, and that is slow."""
        self._fill(state["use"], state["rules"], state["sorts"], state.get("ac", ()))
        if "own" in state:
            vars(self).update(_own=frozenset(state["own"]))
        if "notes" in state:
            vars(self).update(_notes=Notes(*state["notes"]))

    def __or__(self, other: Theory) -> Theory:
        if not isinstance(other, Theory):
            return NotImplemented
        joined = with_notes(self._joined(other), self._notes.joined(other._notes))
        if has_powers(joined) and (is_provisional(self) or is_provisional(other)):
            return provisional(joined, own_symbols(self) | own_symbols(other))
        return joined

    def _joined(self, other: Theory) -> Theory:
        if not other or self == other:
            return self
        if not self:
            return other
        rules, sorts = self.rules + other.rules, self.sorts + other.sorts
        use = {*self.use, *other.use}
        if DIFFIE_HELLMAN in use and (is_provisional(self) or is_provisional(other)):
            use.remove(EXPONENTIATION)
        return Theory(use, rules=rules, sorts=sorts, ac=self.ac + other.ac)

    def __bool__(self) -> bool:
        return bool(self.use or self.rules or self.sorts or self.ac)

    def __repr__(self) -> str:
        given = {"use": self.use, "rules": self.rules, "sorts": self.sorts, "ac": self.ac}
        return f"Theory({', '.join(f'{key}={list(v)!r}' for key, v in given.items() if v)})"

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(repr(self))


def _listed(given: Iterable[_T], kind: type[_T], keyword: str) -> tuple[_T, ...]:
    members = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(member, kind) for member in members):
        raise InputError(f"`{keyword}` is a collection of {kind.__name__}")
    return tuple(dict.fromkeys(members))


def _words(given: Iterable[str], keyword: str) -> tuple[str, ...]:
    return _listed(given.split() if isinstance(given, str) else given, str, keyword)


def _ac_symbol(name: str) -> str:
    if name in BUILT_IN:
        raise InputError(f"{name} is built in, so it cannot be declared AC")
    return App(name).symbol


@lru_cache(maxsize=16)
def theory_of(use: tuple[str, ...], rules: tuple[Rule, ...], ac: tuple[str, ...] = ()) -> Theory:
    """Many problems of a file often state the same one, and testing its confluence is slow."""
    return Theory(use, rules=rules, ac=ac)


def all_rules(theory: Theory) -> list[Rule]:
    """Those of the named theories too."""
    return [rule for rules in theory._by_symbol.values() for rule in rules]


def rules_by_symbol(theory: Theory) -> Mapping[str, tuple[Rule, ...]]:
    """For each symbol that heads a rule, its rules."""
    return theory._by_symbol


def symbols_of(theory: Theory) -> tuple[Term, ...]:
    """Terms that have the theory's symbols on top. The variables of a rule are its own."""
    return _symbols(tuple(all_rules(theory)), theory.use, theory._ac_symbols)


@lru_cache(maxsize=16)
def _symbols(
    rules: tuple[Rule, ...], use: tuple[str, ...], ac: tuple[str, ...]
) -> tuple[Term, ...]:
    symbols = [term for name in use for term in OWN_SYMBOLS.get(name, ())]
    symbols += [App(symbol, ZERO, ZERO) for symbol in ac]
    for rule in rules:
        EMPTY.extended(below := subterms([rule.left, rule.right]))  # One meaning for each name.
        symbols += [term for term in below if isinstance(term, App)]
    return tuple(symbols)


def ac_symbols(theory: Theory) -> tuple[str, ...]:
    """That of multisets too."""
    return theory._ac_symbols


def variadic_symbols(theory: Theory) -> tuple[str, ...]:
    return (MULT, *theory._ac_symbols) if has_products(theory) else theory._ac_symbols


def law_of(term: Term, theory: Theory) -> Law | None:
    """The law of the symbol on top of the term, or None if the term is a variable."""
    if isinstance(term, Var):
        return None
    if (entry := theory._laws.get(term.symbol)) is None or term.sort is not None:
        return "free"
    return entry[0] if len(term.args) in entry[1] else "free"


def is_bag(term: Term, theory: Theory) -> bool:
    """Whether the term is written as an AC symbol applied to two or more arguments."""
    return len(term.args) > 1 and name_of(term) in theory._ac_symbols


def needs_version_3(theory: Theory) -> bool:
    """Of the format of proofs."""
    return bool(theory._ac_symbols) or has_products(theory)


def has_powers(theory: Theory) -> bool:
    """Whether it has exponentiation, where each exponent is one factor."""
    return EXPONENTIATION in theory.use


def has_products(theory: Theory) -> bool:
    """Whether it has Diffie-Hellman, with its products and its own kind of powers."""
    return DIFFIE_HELLMAN in theory.use


def is_product(term: Term, theory: Theory) -> bool:
    """Whether the term has mult, recip or one on top, and the theory gives that meaning."""
    if not has_products(theory):
        return False
    return name_of(term) == (MULT if len(term.args) > 1 else RECIP) if term.args else term is ONE


def is_power(term: Term, theory: Theory) -> bool:
    """Whether the term is written as exp(t, k) or root(t, k), and the theory gives that meaning."""
    is_written = len(term.args) == 2 and name_of(term) in (EXP, ROOT)
    return is_written and (has_powers(theory) or has_products(theory))


def is_free(term: Term, theory: Theory) -> bool:
    """Whether the symbol on top is injective and stays on top under every substitution."""
    return (
        isinstance(term, App)
        and term.symbol not in (XOR, INV)
        and term.symbol not in theory._by_symbol
        and not is_power(term, theory)
        and not is_bag(term, theory)
        and not is_product(term, theory)
    )


def with_sorts(theory: Theory, sorts: Iterable[str]) -> Theory:
    """The theory with exactly these sorts. Its rules are not tested again."""
    wanted = tuple(sorted(set(sorts)))
    return theory if wanted == theory.sorts else _changed(theory, sorts=wanted)


def _changed(theory: Theory, **fields: object) -> Theory:
    other = object.__new__(Theory)
    vars(other).update(vars(theory), **fields)
    return other


def notes_of(theory: Theory) -> Notes:
    return theory._notes


def with_notes(theory: Theory, notes: Notes) -> Theory:
    return theory if notes == theory._notes else _changed(theory, _notes=notes)


def noted(theory: Theory, more: Notes) -> Theory:
    return with_notes(theory, theory._notes.joined(more))


def with_theory(signature: Signature, theory: Theory) -> Signature:
    """The signature with the theory's symbols. Refuses one that means something else in it."""
    if not (theory.use or theory.rules or theory.ac):
        return signature
    signature = signature.with_variadic(variadic_symbols(theory)).extended(symbols_of(theory))
    products = has_products(theory)
    return replace(signature, powers=products or has_powers(theory), products=products)


def provisional(theory: Theory, own: Iterable[str]) -> Theory:
    """The theory, with a note that its exponentiation stands for diffie-hellman.

    Of that theory's symbols, those in `own` are names for something else. No engine reads the note.
    """
    return _changed(theory, _own=frozenset(own))


def is_provisional(theory: Theory) -> bool:
    return theory._own is not None


def own_symbols(theory: Theory) -> frozenset[str]:
    return theory._own or frozenset()


PLAIN = Theory()
