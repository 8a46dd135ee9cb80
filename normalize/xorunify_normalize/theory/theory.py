"""The one value that says how symbols behave. Equal theories give equal answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from typing import NotRequired, TypedDict, TypeVar, final
from weakref import WeakKeyDictionary

from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import BUILT_IN, UNION
from xorunify_normalize.terms.signature import EMPTY, Signature
from xorunify_normalize.terms.term import (
    App,
    PrettyPrinter,
    Term,
    Var,
    name_of,
    require_sort,
    sides_of,
    subterms,
)
from xorunify_normalize.theory.compiled import Compiled
from xorunify_normalize.theory.convergence import require_convergent
from xorunify_normalize.theory.laws import Law
from xorunify_normalize.theory.named import DIFFIE_HELLMAN, EXPONENTIATION, GROUP, MULTISETS, NAMED
from xorunify_normalize.theory.notes import NO_NOTES, Gap, Notes, StatedNotes, without_layout
from xorunify_normalize.theory.rules import Rule

_T = TypeVar("_T")


class _State(TypedDict):
    """A theory as pickles hold it. Later releases must read this."""

    use: tuple[str, ...]
    rules: tuple[Rule, ...]
    sorts: tuple[str, ...]
    ac: NotRequired[tuple[str, ...]]
    stated_notes: NotRequired[StatedNotes]
    # Release 1.2 wrote the notes in these two fields. It had the first only for Tamarin's powers.
    own: NotRequired[tuple[str, ...]]
    notes: NotRequired[tuple[tuple[Gap, ...], tuple[str, ...], tuple[str, ...]]]


@final
@dataclass(frozen=True, init=False, repr=False)
class Theory:
    """The laws that hold beyond XOR and the key inverse. `Theory()` adds none, and `|` joins two.

    `use` lists named theories, `rules` further rewrite rules, `sorts` the sorts of names, and `ac`
    further symbols that are associative and commutative. Their order does not matter to `==`.
    `_notes` is private: it lets `repr` state what a theory from Tamarin text holds beyond those.
    """

    use: tuple[str, ...]
    rules: tuple[Rule, ...] = field(compare=False)
    sorts: tuple[str, ...]
    _rule_set: frozenset[Rule]
    _compiled: Compiled = field(compare=False)
    ac: tuple[str, ...]
    _notes: Notes

    def __init__(
        self,
        use: Iterable[str] = (),
        *,
        rules: Iterable[Rule] = (),
        sorts: Iterable[str] = (),
        ac: Iterable[str] = (),
        _notes: StatedNotes | None = None,
    ) -> None:
        names = _words(use, "use")
        for name in names:
            if name not in NAMED:
                raise InputError(f"no theory is named {name!r}; there are {', '.join(NAMED)}")
        own = _listed(rules, Rule, "rules")
        in_order = tuple(name for name in NAMED if name in names)
        sort_names = set(map(require_sort, _words(sorts, "sorts")))
        symbols = set(map(_ac_symbol, _words(ac, "ac"))).difference([UNION] * (MULTISETS in names))
        notes = Notes(**_notes) if _notes else NO_NOTES
        self._fill(in_order, own, tuple(sorted(sort_names)), tuple(sorted(symbols)), notes)
        self._compiled.require_one_law_each()
        if self.rules:  # The named theories are convergent, alone and together.
            require_convergent(self._compiled.rules)

    def _fill(
        self,
        use: tuple[str, ...],
        rules: tuple[Rule, ...],
        sorts: tuple[str, ...],
        ac: tuple[str, ...],
        notes: Notes,
    ) -> None:
        vars(self).update(use=use, rules=rules, sorts=sorts, ac=ac, _notes=notes)
        vars(self).update(_rule_set=frozenset(rules), _compiled=_compiled(use, rules, ac))

    def __getstate__(self) -> dict[str, object]:
        """The state has the form of `_State`."""
        notes = {"stated_notes": stated} if (stated := self._notes.stated()) else {}
        return {"use": self.use, "rules": self.rules, "sorts": self.sorts, "ac": self.ac, **notes}

    def __setstate__(self, state: _State) -> None:
        """The rules are not tested again, since that is slow and was done when they were given."""
        notes = Notes(**state.get("stated_notes", {}))
        if "notes" in state:
            gaps, warnings, texts = state["notes"]  # The text of a model has no line end.
            preambles = (text if "\n" in text else without_layout(text) for text in texts)
            notes = Notes(gaps, warnings, tuple(preambles))
        self._fill(state["use"], state["rules"], state["sorts"], state.get("ac", ()), notes)
        if "own" in state:
            vars(self).update(vars(as_whole(with_tamarin_powers(self, state["own"]))))

    def __or__(self, other: Theory) -> Theory:
        if not isinstance(other, Theory):
            return NotImplemented
        if not other or self == other:
            return self
        if not self:
            return other
        first, second = as_fragment(self), as_fragment(other)
        use, notes = {*first.use, *second.use}, self._notes.joined(other._notes)
        if notes.tamarin_powers and DIFFIE_HELLMAN in use:  # One of them asks for all of it.
            use, notes = use - {EXPONENTIATION}, notes.without_powers()
        rules, sorts, ac = self.rules + other.rules, self.sorts + other.sorts, self.ac + other.ac
        joined = with_notes(Theory(use, rules=rules, sorts=sorts, ac=ac), notes)
        return as_whole(joined) if has_products(self) or has_products(other) else joined

    def __bool__(self) -> bool:
        return bool(self.use or self.rules or self.sorts or self.ac or any(self._notes))

    def __repr__(self) -> str:
        given = {"use": self.use, "rules": self.rules, "sorts": self.sorts, "ac": self.ac}
        listed = [f"{key}={list(value)!r}" for key, value in given.items() if value]
        notes = [f"_notes={stated!r}"] if (stated := self._notes.stated()) else []
        return f"Theory({', '.join([*listed, *notes])})"

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(repr(self))


_compiled = lru_cache(maxsize=64)(Compiled)  # Programs often build the same theory for each call.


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


@lru_cache(maxsize=64)
def theory_of(use: tuple[str, ...], rules: tuple[Rule, ...], ac: tuple[str, ...] = ()) -> Theory:
    """`Theory`, with a cache, since many problems of a file often state the same one."""
    return Theory(use, rules=rules, ac=ac)


def once_per_theory(derive: Callable[[Theory], _T]) -> Callable[[Theory], _T]:
    """Keeps the results with the theories. They must not depend on a theory's sorts or notes."""
    results: WeakKeyDictionary[Compiled, _T] = WeakKeyDictionary()

    @wraps(derive)
    def derived(theory: Theory) -> _T:
        if (result := results.get(theory._compiled)) is None:
            result = results[theory._compiled] = derive(theory)
        return result

    return derived


def law_of(term: Term, theory: Theory) -> Law | None:
    """The law of the symbol on top of the term, or None if the term is a variable."""
    if isinstance(term, Var):
        return None
    if (entry := theory._compiled.laws.get(term.symbol)) is None or term.sort is not None:
        return "free"
    return entry[0] if len(term.args) in entry[1] else "free"


def all_rules(theory: Theory) -> list[Rule]:
    """The theory's own rules and those of its named theories, grouped by their heads."""
    return [rule for rules in theory._compiled.by_symbol.values() for rule in rules]


def rules_by_symbol(theory: Theory) -> Mapping[str, tuple[Rule, ...]]:
    return theory._compiled.by_symbol


def symbols_of(theory: Theory) -> tuple[Term, ...]:
    """Terms that have the theory's symbols on top, including the free symbols in its rules."""
    return theory._compiled.symbols


def ac_symbols(theory: Theory) -> tuple[str, ...]:
    """All AC symbols, including `union` under `use multisets`."""
    return theory._compiled.ac_symbols


def variadic_symbols(theory: Theory) -> tuple[str, ...]:
    """The symbols that take two or more arguments: the AC symbols, and the product."""
    return theory._compiled.variadic


def needs_version_3(theory: Theory) -> bool:
    """Whether a proof under this theory needs version 3 of the proof format."""
    return bool(variadic_symbols(theory))


def has_powers(theory: Theory) -> bool:
    """Whether the theory has exponentiation, where each exponent is one factor."""
    return EXPONENTIATION in theory.use


def has_products(theory: Theory) -> bool:
    """Whether the theory has Diffie-Hellman, with its products and its own kind of powers."""
    return DIFFIE_HELLMAN in theory.use


def with_theory(signature: Signature, theory: Theory) -> Signature:
    """The signature with the theory's symbols. Refuses a name that means something else in it."""
    compiled = theory._compiled
    return compiled.signature if signature is EMPTY else compiled.added_to(signature)


def with_sorts(theory: Theory, sorts: Iterable[str]) -> Theory:
    """The theory with exactly these sorts."""
    wanted = tuple(sorted(set(sorts)))
    return theory if wanted == theory.sorts else _changed(theory, sorts=wanted)


def notes_of(theory: Theory) -> Notes:
    return theory._notes


def with_notes(theory: Theory, notes: Notes) -> Theory:
    """The theory with exactly these notes."""
    return theory if notes == theory._notes else _changed(theory, _notes=notes)


def noted(theory: Theory, more: Notes) -> Theory:
    """The theory with these notes beside its own."""
    return with_notes(theory, theory._notes.joined(more))


def _changed(theory: Theory, **fields: object) -> Theory:
    other = object.__new__(Theory)
    vars(other).update(vars(theory), **fields)
    return other


def with_tamarin_powers(theory: Theory, own_symbols: Iterable[str]) -> Theory:
    """Notes that the powers are Tamarin's, and that exactly these symbols are the model's own."""
    own = tuple(sorted(set(own_symbols)))
    return with_notes(theory, theory._notes._replace(tamarin_powers=True, own_symbols=own))


def as_fragment(theory: Theory) -> Theory:
    """The theory with Tamarin's powers as exponentiation, where each question starts."""
    is_whole = theory._notes.tamarin_powers and has_products(theory)
    return _exchanged(theory, DIFFIE_HELLMAN, EXPONENTIATION) if is_whole else theory


def as_whole(theory: Theory) -> Theory:
    """The inverse of `as_fragment`, unless the theory has other uses for the names of the group."""
    if not (theory._notes.tamarin_powers and has_powers(theory)):
        return theory
    in_rules = subterms(sides_of((rule.left, rule.right) for rule in theory.rules))
    is_clear = GROUP.keys().isdisjoint([*map(name_of, in_rules), *theory.ac])
    return _exchanged(theory, EXPONENTIATION, DIFFIE_HELLMAN) if is_clear else theory


def _exchanged(theory: Theory, old: str, new: str) -> Theory:
    use = tuple(name for name in NAMED if name == new or (name in theory.use and name != old))
    return _changed(theory, use=use, _compiled=_compiled(use, theory.rules, theory.ac))


PLAIN = Theory()
