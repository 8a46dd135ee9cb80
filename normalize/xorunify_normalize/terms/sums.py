"""Reads ((a + b) + c) + d as one sum, so that normalizing it takes linear time, not quadratic."""

from collections import Counter
from collections.abc import Iterable, Sequence

from xorunify_normalize.terms.names import XOR
from xorunify_normalize.terms.term import App, Term


def inner_sums(roots: Iterable[Term], nodes: Sequence[Term]) -> set[Term]:
    """The sums among the nodes that are used once only, as a summand of another sum."""
    sums: set[Term] = {term for term in nodes if isinstance(term, App) and term.symbol == XOR}
    nested: set[Term] = set()
    for term in sums:
        nested |= sums.intersection(term.args)
    if not nested:
        return nested
    uses = Counter(arg for term in nodes for arg in term.args if arg in nested)
    return {term for term in nested if uses[term] == 1}.difference(roots)


def spliced(term: Term, inner: set[Term]) -> Sequence[Term]:
    """The summands of a sum from left to right, with each inner sum replaced by its own."""
    if not inner:
        return term.args
    summands: list[Term] = []
    stack: list[Term] = list(reversed(term.args))
    while stack:
        summand = stack.pop()
        if summand in inner:
            stack.extend(reversed(summand.args))
        else:
            summands.append(summand)
    return summands
