"""The order in which a normal form lists its summands, factors and elements.

It depends on the terms alone, so a normal form is the same in every run.
"""

from collections.abc import Collection, Iterable, Mapping
from functools import cmp_to_key
from operator import attrgetter

from xorunify_normalize.terms.names import MULT, RECIP, XOR
from xorunify_normalize.terms.term import ONE, Term, application, name_of

_rank = attrgetter("_rank")


def _compare(s: Term, t: Term) -> int:
    """Compares the names on top, and then the first arguments that differ."""
    while s is not t:
        if s._rank != t._rank:
            return -1 if s._rank < t._rank else 1
        s, t = next((a, b) for a, b in zip(s.args, t.args, strict=True) if a is not b)
    return 0


def in_order(terms: Collection[Term]) -> list[Term]:
    distinct = len(set(map(_rank, terms))) == len(terms)  # Then no arguments need comparing.
    return sorted(terms, key=_rank if distinct else cmp_to_key(_compare))


def sorted_sum(summands: Iterable[Term]) -> Term:
    """The sum of the terms, in order."""
    terms = in_order(list(summands))
    return terms[0] if len(terms) == 1 else application(XOR, tuple(terms))


def sorted_bag(symbol: str, counts: Mapping[Term, int]) -> Term:
    """The AC symbol applied to the terms in order, each as often as it is counted."""
    return application(symbol, tuple([t for t in in_order(counts) for _ in range(counts[t])]))


def sorted_product(exponents: Mapping[Term, int]) -> Term:
    """The factors with positive exponents, and then the reciprocals, each group in order."""
    distinct = in_order(exponents)
    factors = [k for k in distinct for _ in range(exponents[k])]
    for k in distinct:
        if exponents[k] < 0:
            factors += [application(RECIP, (k,))] * -exponents[k]
    return application(MULT, tuple(factors)) if len(factors) > 1 else (*factors, ONE)[0]


def ordered(symbol: str, args: Iterable[Term]) -> Term:
    """The AC symbol applied to the terms, in the order that `normalize` gives them."""
    terms = in_order(list(args))
    if symbol == MULT:
        terms.sort(key=lambda factor: name_of(factor) == RECIP)
    return application(symbol, tuple(terms))


def sum_of_names(names: Iterable[Term]) -> Term:
    """A faster `sorted_sum` for distinct variables and constants. Do not give it exactly one."""
    return application(XOR, tuple(sorted(names, key=_rank)))


def bag_of_names(symbol: str, names: Iterable[Term]) -> Term:
    """A faster `sorted_bag` for a non-empty list of variables and constants, which may repeat."""
    terms = sorted(names, key=_rank)
    return terms[0] if len(terms) == 1 else application(symbol, tuple(terms))
