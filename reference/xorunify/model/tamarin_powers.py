"""When `exponentiation` gives the same results as Tamarin's theory, `diffie-hellman`.

Its equations hold there too, and no others hold between its terms. Let no exponent be able to
become a product, and no base to become neutral. Then a solution in the full theory, with a new
constant for each product and for neutral, is one under exponentiation. So a complete set is
complete in both, and a pattern matches in both or in neither.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

from xorunify_normalize.terms.names import XOR
from xorunify_normalize.terms.term import Term, Var, name_of, subterms
from xorunify_normalize.theory.theory import Theory, is_free, is_power


def may_need_products(terms: Sequence[Term], theory: Theory) -> bool:
    """Whether some exponent could become a product."""
    nodes = subterms(terms)
    exponents = (term.args[-1] for term in nodes if is_power(term, theory))
    return not _unconstrained(nodes, theory).isdisjoint(exponents)


def may_need_neutral(terms: Sequence[Term], theory: Theory) -> bool:
    """Whether neutral^k = neutral might give solutions to equations between the terms.

    A variable x that occurs only in x^k gives none: x^k then acts as a variable, in both theories.
    """
    nodes = subterms(terms)
    bases = (term.args[0] for term in nodes if is_power(term, theory))
    uses = Counter(chain(set(terms), *(term.args for term in nodes)))
    return any(
        uses[base] > 1 or not (isinstance(base, Var) or is_power(base, theory))
        for base in _unconstrained(nodes, theory).intersection(bases)
    )


def _unconstrained(terms: Iterable[Term], theory: Theory) -> set[Term]:
    """Of the terms, given arguments first, those that could become a product or neutral."""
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
