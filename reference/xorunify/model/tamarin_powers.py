"""Where Tamarin's powers differ from ours: it also has products and DH_neutral as values."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

from xorunify_normalize.terms.names import XOR
from xorunify_normalize.terms.term import Term, Var, name_of, subterms
from xorunify_normalize.theory.theory import Theory, has_powers, is_free, is_power


def _unconstrained(terms: Iterable[Term], theory: Theory) -> set[Term]:
    """Of the terms, given arguments first, those that could take such a value."""
    open_ended: set[Term] = set()  # The terms that hold a variable for any term.
    found: set[Term] = set()
    for term in terms:
        if isinstance(term, Var):
            if term.sort is None:
                open_ended.add(term)
                found.add(term)
        elif not open_ended.isdisjoint(term.args):
            open_ended.add(term)
            if _lets_through(term, found, theory):
                found.add(term)
    return found


def _lets_through(term: Term, found: set[Term], theory: Theory) -> bool:
    if is_power(term, theory):
        return term.args[0] in found
    if name_of(term) == XOR:
        return not found.isdisjoint(term.args)
    return not is_free(term, theory)


def exponents_in(terms: Iterable[Term], theory: Theory) -> list[Term]:
    nodes = subterms(terms) if has_powers(theory) else []
    return [term.args[-1] for term in nodes if is_power(term, theory)]


def possible_product(exponents: Sequence[Term], theory: Theory) -> Term | None:
    """The first that is one factor here, while in Tamarin it may be a product."""
    return next(filter(_unconstrained(subterms(exponents), theory).__contains__, exponents), None)


def neutral_base(sides: Sequence[Term], theory: Theory) -> Term | None:
    """A base for which DH_neutral^k = DH_neutral might give solutions that we lack.

    A variable x that occurs only in x^k gives none: x^k then acts as a variable, in both models.
    """
    nodes = subterms(sides)
    bases = [term.args[0] for term in nodes if is_power(term, theory)]
    if not bases:
        return None
    possible = _unconstrained(nodes, theory)
    uses = Counter(chain(set(sides), *(term.args for term in nodes)))
    for base in filter(possible.__contains__, bases):
        if uses[base] > 1 or not (isinstance(base, Var) or is_power(base, theory)):
            return base
    return None
