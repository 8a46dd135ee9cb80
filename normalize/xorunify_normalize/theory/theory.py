"""The one value that says how symbols behave. Equal theories give equal answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from typing import NotRequired, Protocol, TypedDict, TypeVar, final
from weakref import WeakKeyDictionary

from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Tick, unlimited
from xorunify_normalize.terms.names import BUILT_IN, MULT, UNION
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
from xorunify_normalize.theory.convergence import require_confluent
from xorunify_normalize.theory.laws import Law
from xorunify_normalize.theory.named import (
    DIFFIE_HELLMAN,
    EXPONENTIATION,
    GROUP,
    MULTISETS,
    NAMED,
    PAIRING,
    PAIRING_RULES,
)
from xorunify_normalize.theory.notes import NO_NOTES, Gap, Notes, StatedNotes, without_layout
from xorunify_normalize.theory.rule_class import require_well_formed
from xorunify_normalize.theory.rules import Rule, RuleError
from xorunify_normalize.theory.sort_order import NAMES, SortOrder

_T = TypeVar("_T")


class _State(TypedDict):
    """A theory as pickles hold it. Later releases must read this."""

    use: tuple[str, ...]
    rules: tuple[Rule, ...]
    sorts: tuple[str, ...]
    ac: NotRequired[tuple[str, ...]]
    comm: NotRequired[tuple[str, ...]]
    stated_notes: NotRequired[StatedNotes]
    # Release 1.2 wrote the notes in these two fields. It had the first only for Tamarin's powers.
    own: NotRequired[tuple[str, ...]]
    notes: NotRequired[tuple[tuple[Gap, ...], tuple[str, ...], tuple[str, ...]]]


@final
@dataclass(frozen=True, init=False, repr=False)
class Theory:
    """The laws that hold beyond XOR and the key inverse. `Theory()` adds none, and `|` joins two.

    `use` lists named theories, `rules` further rewrite rules, `sorts` the sorts of names, `ac`
    further symbols that are associative and commutative, and `comm` binary symbols that are only
    commutative. Their order does not matter to `==`. `_notes` is private: it lets `repr` state what
    a theory from Tamarin text holds beyond those.
    """

    use: tuple[str, ...]
    rules: tuple[Rule, ...] = field(compare=False)
    sorts: tuple[str, ...]
    _rule_set: frozenset[Rule]
    _compiled: Compiled = field(compare=False)
    ac: tuple[str, ...]
    _notes: Notes
    comm: tuple[str, ...] = ()
    # Only the theory of a Maude module has these, and it never leaves the program.
    _order: SortOrder = NAMES
    _identities: Theory | None = None

    def __init__(
        self,
        use: Iterable[str] = (),
        *,
        rules: Iterable[Rule] = (),
        sorts: Iterable[str] = (),
        ac: Iterable[str] = (),
        comm: Iterable[str] = (),
        _notes: StatedNotes | None = None,
    ) -> None:
        self._declare(use, rules, sorts, ac, comm, Notes(**_notes) if _notes else NO_NOTES)
        require_convergent(self)

    def _declare(
        self,
        use: Iterable[str],
        rules: Iterable[Rule],
        sorts: Iterable[str],
        ac: Iterable[str],
        comm: Iterable[str],
        notes: Notes,
    ) -> None:
        """Makes each test but that of convergence."""
        names = _words(use, "use")
        for name in names:
            if name not in NAMED:
                raise InputError(f"no theory is named {name!r}; there are {', '.join(NAMED)}")
        if PAIRING in names and EXPONENTIATION not in names:
            names = (*names, DIFFIE_HELLMAN)
        own = _listed(rules, Rule, "rules")
        in_order = tuple(name for name in NAMED if name in names)
        sort_names = tuple(map(require_sort, _words(sorts, "sorts")))
        bags = set(_symbols(ac, "ac", "AC")).difference([UNION] * (MULTISETS in names))
        commuting = _symbols(comm, "comm", "commutative")
        if own:
            named = (rule for name in in_order for rule in NAMED[name])
            variadic = {*bags, *[UNION] * (MULTISETS in names), *[MULT] * (DIFFIE_HELLMAN in names)}
            require_well_formed(tuple(dict.fromkeys([*named, *own])), variadic)
        self._fill(in_order, own, sort_names, tuple(sorted(bags)), commuting, notes)
        self._compiled.require_one_law_each(tamarin_powers=notes.tamarin_powers)

    def _fill(
        self,
        use: tuple[str, ...],
        rules: tuple[Rule, ...],
        sorts: tuple[str, ...],
        ac: tuple[str, ...],
        comm: tuple[str, ...],
        notes: Notes,
    ) -> None:
        compiled = _compiled(use, rules, ac, comm)
        vars(self).update(use=use, rules=rules, sorts=tuple(sorted({*sorts, *compiled.sorts})))
        vars(self).update(ac=ac, comm=comm, _notes=notes)
        vars(self).update(_rule_set=frozenset(rules), _compiled=compiled)

    def __getstate__(self) -> dict[str, object]:
        """The state has the form of `_State`."""
        newer = {"comm": self.comm, "stated_notes": self._notes.stated()}
        state = {"use": self.use, "rules": self.rules, "sorts": self.sorts, "ac": self.ac}
        return {**state, **{key: value for key, value in newer.items() if value}}

    def __setstate__(self, state: _State) -> None:
        """The rules are not tested again, since that is slow and was done when they were given."""
        notes = Notes(**state.get("stated_notes", {}))
        if "notes" in state:
            gaps, warnings, texts = state["notes"]  # The text of a model has no line end.
            preambles = (text if "\n" in text else without_layout(text) for text in texts)
            notes = Notes(gaps, warnings, tuple(preambles))
        ac, comm = state.get("ac", ()), state.get("comm", ())
        self._fill(state["use"], state["rules"], state["sorts"], ac, comm, notes)
        if "own" in state:
            vars(self).update(vars(as_whole(with_tamarin_powers(self, state["own"]))))

    @property
    def all_rules(self) -> tuple[Rule, ...]:
        """The `rules`, and those of the named theories. Powers and products have axioms instead."""
        return (*all_rules(self), *wide_rules(self))

    @property
    def all_ac(self) -> tuple[str, ...]:
        """The symbols in `ac`, and `union` under `use multisets`."""
        return ac_symbols(self)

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
        rules, ac, comm = self.rules + other.rules, self.ac + other.ac, self.comm + other.comm
        joined = theory_of(tuple(sorted(use)), rules, ac, comm, notes.tamarin_powers)
        joined = with_notes(with_sorts(joined, self.sorts + other.sorts), notes)
        return as_whole(joined) if has_products(self) or has_products(other) else joined

    def __bool__(self) -> bool:
        return bool(
            self.use or self.rules or self.sorts or self.ac or self.comm or any(self._notes)
        )

    def __repr__(self) -> str:
        given = {"use": self.use, "rules": self.rules, "sorts": self.sorts, "ac": self.ac}
        given["comm"] = self.comm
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


def _symbols(given: Iterable[str], keyword: str, law: str) -> tuple[str, ...]:
    names = _words(given, keyword)
    for name in filter(BUILT_IN.__contains__, names):
        raise InputError(f"{name} is built in, so it cannot be declared {law}")
    return tuple(sorted({App(name).symbol for name in names}))


@lru_cache(maxsize=64)
def untested(
    use: tuple[str, ...],
    rules: tuple[Rule, ...],
    ac: tuple[str, ...] = (),
    comm: tuple[str, ...] = (),
    tamarin_powers: bool = False,
) -> Theory:
    """A theory whose rules may not converge. Many problems of a file often state the same one."""
    theory = object.__new__(Theory)
    theory._declare(use, rules, (), ac, comm, Notes(tamarin_powers=tamarin_powers))
    return with_notes(theory, NO_NOTES)


def theory_of(
    use: tuple[str, ...],
    rules: tuple[Rule, ...],
    ac: tuple[str, ...] = (),
    comm: tuple[str, ...] = (),
    tamarin_powers: bool = False,
) -> Theory:
    """`Theory`, with a cache."""
    require_convergent(theory := untested(use, rules, ac, comm, tamarin_powers))
    return theory


class WideTests(Protocol):
    def has_weights(self) -> bool: ...
    def faults(self, *, terminates: bool) -> Iterator[RuleError]: ...


# The tests of rules beyond the class build on theories, so this package's `__init__` supplies them.
WIDE_TESTS: list[Callable[[Theory, Tick], WideTests]] = []


def require_convergent(theory: Theory, tick: Tick = unlimited) -> None:
    for fault in faults(theory, tick):
        raise fault


def faults(theory: Theory, tick: Tick) -> list[RuleError]:
    """What keeps the rules from being taken. Where nothing shows termination, that is assumed."""
    # The named theories converge, also together, unless their symbols are given axioms.
    if theory._compiled.converges or not (theory.rules or wide_rules(theory)):
        return []
    try:
        require_confluent(tuple(all_rules(theory)))
    except RuleError as fault:
        return [fault]
    found: list[RuleError] = []
    if wide_rules(theory):
        found += WIDE_TESTS[0](theory, tick).faults(terminates=terminates(theory, tick))
    theory._compiled.converges = not found
    return found


def terminates(theory: Theory, tick: Tick = unlimited) -> bool:
    """Whether that is shown. The rules of the class always terminate."""
    if (compiled := theory._compiled).terminates is None:
        compiled.terminates = not compiled.wide or WIDE_TESTS[0](theory, tick).has_weights()
    return compiled.terminates


def assumptions(theory: Theory) -> list[str]:
    """What each answer under the theory takes for granted."""
    assumed = "the rules are assumed to terminate: no weights were found that each one decreases"
    return [] if terminates(theory) else [assumed]


def with_subsorts(theory: Theory, order: SortOrder, identities: Theory | None) -> Theory:
    """`identities` has those of the rules that count as axioms when variants are compared."""
    compiled = Compiled(theory.use, theory.rules, theory.ac, theory.comm, has_subsorts=True)
    return _changed(theory, _order=order, _identities=identities, _compiled=compiled)


def order_of(theory: Theory) -> SortOrder:
    return theory._order


def identities_of(theory: Theory) -> Theory | None:
    return theory._identities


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
    """The rules of the class, with those of the named theories, grouped by their heads."""
    return [rule for rules in theory._compiled.by_symbol.values() for rule in rules]


def rules_by_symbol(theory: Theory) -> Mapping[str, tuple[Rule, ...]]:
    """The rules of the class."""
    return theory._compiled.by_symbol


def wide_rules(theory: Theory) -> tuple[Rule, ...]:
    """The rules beyond the class."""
    return theory._compiled.wide


def every_rule(theory: Theory) -> list[Rule]:
    """The rules of the class, those beyond it, and those of a pairing."""
    return [*all_rules(theory), *wide_rules(theory), *PAIRING_RULES * (PAIRING in theory.use)]


def rules_by_head(theory: Theory) -> Mapping[str, tuple[Rule, ...]]:
    """The rules of the class, and those beyond it."""
    return theory._compiled.by_head


def beyond(theory: Theory) -> Mapping[str, str]:
    """The symbols that lie beyond the class, each with the cause."""
    return theory._compiled.beyond


def cause_beyond(terms: Iterable[Term], theory: Theory) -> str | None:
    """Why the terms reach beyond the class. If they do not, its laws settle all about them."""
    if theory._order is not NAMES:
        return "the command needs subsorts, or laws that only a Maude module states"
    causes = theory._compiled.beyond
    held = (term.symbol for term in (subterms(terms) if causes else ()) if isinstance(term, App))
    return next(filter(None, map(causes.get, held)), None)


def require_in_class(terms: Iterable[Term], theory: Theory, what: str) -> None:
    if cause := cause_beyond(terms, theory):
        raise InputError(
            f"{what} does not reach beyond the class of rules, but {cause}\n"
            "hint: `narrowing`, which is then the default, answers without a proof"
        )


def class_part(theory: Theory) -> Theory:
    """The theory without the laws beyond the class."""
    if not (causes := theory._compiled.beyond):
        return theory
    kept = all_rules(theory)
    use = [name for name in theory.use if name != PAIRING and set(NAMED[name]) <= set(kept)]
    use = [name for name in use if name != MULTISETS or UNION not in causes]
    named = {rule for name in use for rule in NAMED[name]}
    ac = tuple(symbol for symbol in theory.ac if symbol not in causes)
    part = theory_of(tuple(use), tuple(rule for rule in kept if rule not in named), ac)
    return with_notes(with_sorts(part, theory.sorts), theory._notes)


def without_idle_pairing(theory: Theory) -> Theory:
    """A question about Tamarin's powers that stays in the fragment holds no pairing."""
    if not (has_powers(theory) and PAIRING in theory.use):
        return theory
    use = tuple(name for name in theory.use if name != PAIRING)
    return _with_use(theory, use)


def axioms_of(theory: Theory) -> Theory:
    """The theory without any rules, apart from the laws of XOR, inv, powers and products."""
    use = tuple(name for name in theory.use if not NAMED[name] and name != PAIRING)
    return theory_of(use, (), theory.ac, commutative_symbols(theory))


def commutative_symbols(theory: Theory) -> tuple[str, ...]:
    """The symbols that are commutative and not associative, including `em` of a pairing."""
    return theory._compiled.comm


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
    """The theory with exactly these sorts, beside those of its rules."""
    wanted = tuple(sorted({*sorts, *theory._compiled.sorts}))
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
    is_clear = GROUP.keys().isdisjoint([*map(name_of, in_rules), *theory.ac, *theory.comm])
    return _exchanged(theory, EXPONENTIATION, DIFFIE_HELLMAN) if is_clear else theory


def _with_use(theory: Theory, use: tuple[str, ...]) -> Theory:
    return _changed(theory, use=use, _compiled=_compiled(use, theory.rules, theory.ac, theory.comm))


def _exchanged(theory: Theory, old: str, new: str) -> Theory:
    use = tuple(name for name in NAMED if name == new or (name in theory.use and name != old))
    return _with_use(theory, use)


PLAIN = Theory()
