"""From a provisional `exponentiation` to the `diffie-hellman` that it stands for, where needed.

Tamarin's powers are read under exponentiation, which every algorithm solves and every release
proves. There mult, recip, one and neutral are ordinary names, which a model may use as its own. So
a reader writes the group's symbols as `STAND_INS`. Widening gives those their true names, and the
model's own ones others.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from xorunify.model.tamarin_powers import may_need_neutral, may_need_products
from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import FIXED, MULT, RECIP, ROOT, UNIT, qualified_names
from xorunify_normalize.terms.signature import EMPTY, VARIADIC, Meaning, Signature, meaning_of
from xorunify_normalize.terms.term import App, Term, Var, exp, name_of, recip, subterms
from xorunify_normalize.theory.named import DIFFIE_HELLMAN, EXPONENTIATION
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import (
    Theory,
    ac_symbols,
    is_bag,
    is_power,
    is_provisional,
    notes_of,
    own_symbols,
    symbols_of,
    theory_of,
    with_notes,
    with_sorts,
    with_theory,
)

GROUP = {MULT: VARIADIC, RECIP: Meaning(False, 1), UNIT: Meaning(False), FIXED: Meaning(False)}
STAND_INS = {name: f"DH'{name}" for name in GROUP}  # No word of Tamarin gets a name with a prime.
_TRUE_NAMES = {stand_in: name for name, stand_in in STAND_INS.items()}


class Settled(NamedTuple):
    terms: list[Term]
    signature: Signature
    theory: Theory


def for_equality(terms: Sequence[Term], signature: Signature, theory: Theory) -> Settled:
    """In a theory that gives the terms their normal forms."""
    if is_provisional(theory) and lies_beyond(terms, signature, theory):
        return widened(terms, signature, theory)
    return Settled(list(terms), signature, theory)


def for_unifying(terms: Sequence[Term], signature: Signature, theory: Theory) -> Settled:
    """In a theory that gives all solutions of equations between the terms."""
    if is_provisional(theory) and may_need_neutral(terms, theory):
        return widened(terms, signature, theory)
    return for_equality(terms, signature, theory)


def lies_beyond(terms: Sequence[Term], signature: Signature, theory: Theory) -> bool:
    """Whether exponentiation cannot express them. A bag needs `guided` and version 3 anyway."""
    if not signature.entries.keys().isdisjoint(_TRUE_NAMES) or may_need_products(terms, theory):
        return True
    own = _own(theory)
    return any(is_bag(t, theory) or _in_group(t, own) for t in subterms(terms))


def for_generating(theory: Theory) -> Theory:
    """Problems with bags are read in the whole theory, so they may as well hold its products."""
    if is_provisional(theory) and ac_symbols(theory):
        return Widening(with_theory(EMPTY, theory), theory).theory
    return theory


def widened(terms: Sequence[Term], signature: Signature, theory: Theory) -> Settled:
    """Only Tamarin's notation can go on writing a variable as it did after its name has changed."""
    if signature.syntax == Signature.syntax:
        for name in (t.name for t in subterms(terms) if isinstance(t, Var) and t.name in GROUP):
            raise InputError(f"{name} is a symbol of diffie-hellman: rename the variable")
    widening = Widening(signature, theory)
    return Settled(widening.terms(terms), widening.signature(), widening.theory)


def namesakes(entries: Mapping[str, Meaning | Term]) -> set[str]:
    """The names among them that only their origin tells from the group's symbols."""
    return {
        name
        for name, meaning in GROUP.items()
        if isinstance(entry := entries.get(name), Meaning)
        if meaning.admits(entry) or entry.admits(meaning)
    }


def _own(theory: Theory) -> frozenset[str]:
    """No rule holds a symbol of the group."""
    return own_symbols(theory).union(map(name_of, symbols_of(theory)))


def _in_group(term: Term, own: frozenset[str]) -> bool:
    if (name := name_of(term)) in _TRUE_NAMES:
        return True
    return name in GROUP and name not in own and GROUP[name].admits(meaning_of(term))


class Widening:
    """Carries terms, a signature and a provisional theory over, with their meanings."""

    def __init__(self, signature: Signature, theory: Theory) -> None:
        self._signature, self._narrow, self._own = signature, theory, _own(theory)
        use = [DIFFIE_HELLMAN if name == EXPONENTIATION else name for name in theory.use]
        rules = [Rule(*self.terms([rule.left, rule.right])) for rule in theory.rules]
        ac = [self._moved(name, VARIADIC) for name in theory.ac]
        wide = with_sorts(theory_of(tuple(use), tuple(rules), tuple(ac)), theory.sorts)
        notes = notes_of(theory)
        gaps = [(tuple(self._moved(s, VARIADIC) for s in gap), cause) for gap, cause in notes.gaps]
        self.theory = with_notes(wide, notes._replace(gaps=tuple(gaps)))

    def terms(self, terms: Iterable[Term]) -> list[Term]:
        terms = list(terms)
        image: dict[Term, Term] = {}
        for term in subterms(terms):
            image[term] = self._over(term, [image[arg] for arg in term.args])
        return [image[term] for term in terms]

    def signature(self) -> Signature:
        entries = {n: e for n, e in self._signature.entries.items() if n not in _TRUE_NAMES}
        signature = replace(self._signature, entries=entries).with_lets(self.terms)
        return with_theory(signature.renamed(dict(self._moves(entries))), self.theory)

    def _moves(self, entries: Mapping[str, Meaning | Term]) -> Iterator[tuple[str, str]]:
        for name in GROUP.keys() & entries.keys() - (namesakes(entries) - self._own):
            entry = entries[name]
            yield name, self._moved(name, entry if isinstance(entry, Meaning) else Meaning(False))

    def _over(self, term: Term, args: list[Term]) -> Term:
        name = name_of(term)
        if name == ROOT and is_power(term, self._narrow):
            return exp(args[0], recip(args[1]))  # As Tamarin's text for it is read.
        if _in_group(term, self._own):
            return App(_TRUE_NAMES.get(name, name), *args)
        name = self._moved(name, meaning_of(term))
        return Var(name, term.sort) if isinstance(term, Var) else App(name, *args, sort=term.sort)

    def _moved(self, name: str, meaning: Meaning) -> str:
        if name not in GROUP:
            return name
        others = qualified_names(name, variable=meaning.variable, sort=meaning.sort)
        return next(other for other in others if other not in self._signature.entries)
