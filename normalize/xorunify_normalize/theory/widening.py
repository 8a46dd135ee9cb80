"""Carries a question from `exponentiation` to the `diffie-hellman` that it is a fragment of.

In the fragment, mult, recip, one and neutral are ordinary names, which a model may use as its own.
So a reader writes the group's symbols as `STAND_INS`. Widening gives the stand-ins their true
names, and gives other names to the model's own symbols.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import ROOT, qualified_names
from xorunify_normalize.terms.signature import VARIADIC, Meaning, Signature, meaning_of
from xorunify_normalize.terms.term import App, Term, Var, exp, name_of, recip, subterms, variables
from xorunify_normalize.theory.named import DIFFIE_HELLMAN, EXPONENTIATION, GROUP
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import (
    Theory,
    law_of,
    notes_of,
    symbols_of,
    untested,
    with_notes,
    with_sorts,
    with_theory,
)

STAND_INS = {name: f"DH'{name}" for name in GROUP}  # No word of Tamarin gets a name with a prime.
_TRUE_NAMES = {stand_in: name for name, stand_in in STAND_INS.items()}


class Question(NamedTuple):
    """Some terms, with what their names mean and how their symbols behave."""

    terms: list[Term]
    signature: Signature
    theory: Theory

    def widened(self) -> Question:
        # Only Tamarin's notation can go on writing a variable as before when its name has changed.
        if self.signature.syntax == Signature.syntax:
            for name in (x.name for x in variables(self.terms) if x.name in GROUP):
                raise InputError(f"{name} is a symbol of diffie-hellman: rename the variable")
        widening = Widening(self.signature, self.theory)
        return Question(widening.terms(self.terms), widening.signature(), widening.theory)


def namesakes(entries: Mapping[str, Meaning | Term]) -> set[str]:
    """The entries that have the name and the arity of a symbol of the group."""
    return {
        name
        for name, meaning in GROUP.items()
        if isinstance(entry := entries.get(name), Meaning)
        if meaning.admits(entry) or entry.admits(meaning)
    }


def _own_symbols(theory: Theory) -> set[str]:
    """In the fragment no rule holds a symbol of the group, so their symbols are the model's too."""
    return {*notes_of(theory).own_symbols, *map(name_of, symbols_of(theory))}


def group_test(theory: Theory) -> Callable[[Term], bool]:
    """Tells whether the symbol on top of a term in the fragment stands for one of the group."""
    true_names = GROUP.keys() - _own_symbols(theory)

    def is_of_group(term: Term) -> bool:
        name = name_of(term)
        return name in _TRUE_NAMES or (name in true_names and GROUP[name].admits(meaning_of(term)))

    return is_of_group


class Widening:
    """Maps terms and their signature from the fragment into `theory`, and keeps their meanings."""

    def __init__(self, signature: Signature, theory: Theory) -> None:
        self._signature, self._fragment, self._is_of_group = signature, theory, group_test(theory)
        use = [DIFFIE_HELLMAN if name == EXPONENTIATION else name for name in theory.use]
        rules = [Rule(*self.terms([rule.left, rule.right])) for rule in theory.rules]
        ac = [self._moved(name, VARIADIC) for name in theory.ac]
        # Only names change, so the rules converge as well as they did.
        comm = [self._moved(name, VARIADIC) for name in theory.comm]
        wide = with_sorts(untested(tuple(use), tuple(rules), tuple(ac), tuple(comm)), theory.sorts)
        notes = notes_of(theory).without_powers()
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
        """The old and the new name of each entry that has to make way for a symbol of the group."""
        of_group = namesakes(entries) - _own_symbols(self._fragment)
        for name in GROUP.keys() & entries.keys() - of_group:
            entry = entries[name]
            yield name, self._moved(name, entry if isinstance(entry, Meaning) else Meaning(False))

    def _over(self, term: Term, args: list[Term]) -> Term:
        """The image of the term, given the images of its arguments."""
        name = name_of(term)
        if name == ROOT and law_of(term, self._fragment) == "power":
            return exp(args[0], recip(args[1]))  # Tamarin's g^inv(a) is read as this term too.
        if self._is_of_group(term):
            return App(_TRUE_NAMES.get(name, name), *args)
        name = self._moved(name, meaning_of(term))
        return Var(name, term.sort) if isinstance(term, Var) else App(name, *args, sort=term.sort)

    def _moved(self, name: str, meaning: Meaning) -> str:
        if name not in GROUP:
            return name
        others = qualified_names(name, variable=meaning.variable, sort=meaning.sort)
        return next(other for other in others if other not in self._signature.entries)
