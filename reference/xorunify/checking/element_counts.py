"""AC matching that looks only at the counts of elements. It rules a matcher out, or suggests one.

A matcher turns each element of the patterns into a multiset that is not empty, its share. So the
counts of an element of the targets are a sum of the counts of the elements whose shares hold it,
and each element of the patterns occurs in one of those sums.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice, product
from math import prod

from xorunify.guided.kinds.bags import elements, joined
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.term import Term, Var

# This is only a shortcut, so what would take more time or memory is left to the search.
_MOST_TRIES, _MOST_TERMS = 200, 1000
# The counts of an element form one integer, with a field of this many bits for each term. A count
# is far too small to reach the top bit of its field, so only a negative difference sets that bit.
_FIELD = 32


def shares(
    symbol: str, patterns: Sequence[Term], targets: Sequence[Term], tick: Tick
) -> Bindings | None:
    """Returns values that are worth trying for some variables, or None if no matcher exists.

    The patterns and the targets must be normal forms. A result other than None promises nothing.
    """
    if len(patterns) > _MOST_TERMS:
        return {}
    parts, wholes = _counts(symbol, patterns), _counts(symbol, targets)
    starting: dict[int, list[tuple[Term, int]]] = defaultdict(list)
    for part, counts in parts.items():
        starting[_first(counts)].append((part, counts))
    signs = ((1 << _FIELD * len(patterns)) - 1) // ((1 << _FIELD) - 1) << _FIELD - 1
    ways: list[list[tuple[Term, ...]]] = []
    for counts in wholes.values():
        tick()
        if not (found := _sums(counts, starting, signs)):
            return {} if found is None else None
        ways.append(found)
    for choice in islice(product(*ways), _MOST_TRIES):
        tick()
        held: dict[Term, list[Term]] = defaultdict(list)
        for element, holders in zip(wholes, choice, strict=True):
            for part in holders:
                held[part].append(element)
        if len(held) == len(parts):
            own = ((x, share) for x, share in held.items() if isinstance(x, Var))
            return {x: joined(symbol, share) if share[1:] else share[0] for x, share in own}
    return {} if prod(map(len, ways)) > _MOST_TRIES else None


def _counts(symbol: str, terms: Sequence[Term]) -> dict[Term, int]:
    counts: dict[Term, int] = defaultdict(int)
    for position, term in enumerate(terms):
        one = 1 << _FIELD * position
        for element in elements(symbol, term):
            counts[element] += one
    return counts


def _first(counts: int) -> int:
    """Returns the position of the first term that holds the element."""
    return ((counts & -counts).bit_length() - 1) // _FIELD


def _sums(
    whole: int, starting: dict[int, list[tuple[Term, int]]], signs: int
) -> list[tuple[Term, ...]] | None:
    """Lists the multisets of parts whose counts add up to the whole, or gives up with None.

    Some part must account for the first term of what is left. Parts that start at the same term
    are taken in their order, so that no multiset is found twice.
    """
    found: list[tuple[Term, ...]] = []
    stack: list[tuple[int, int, tuple[Term, ...]]] = [(whole, 0, ())]
    for _ in range(_MOST_TRIES):
        rest, least, taken = stack.pop()
        first = _first(rest)
        for number, (part, counts) in enumerate(starting[first][least:], start=least):
            if not (left := rest - counts):
                found.append((*taken, part))
            elif not left & signs:
                stack.append((left, number if _first(left) == first else 0, (*taken, part)))
        if not stack:
            return found
    return None
