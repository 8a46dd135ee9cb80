"""The normal form of a sum of normal forms. The e-graph later confirms it."""

from collections.abc import Iterable

from xorunify_normalize.terms.names import XOR
from xorunify_normalize.terms.order import in_order
from xorunify_normalize.terms.term import App, Term, application


def total(terms: Iterable[Term]) -> Term:
    summands: set[Term] = set()
    for term in terms:
        if isinstance(term, App) and term.symbol == XOR:
            summands.symmetric_difference_update(term.args)
        elif term in summands:
            summands.remove(term)
        else:
            summands.add(term)
    return summands.pop() if len(summands) == 1 else application(XOR, tuple(in_order(summands)))
