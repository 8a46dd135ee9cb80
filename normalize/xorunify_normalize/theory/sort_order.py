"""Subsorts, and the sorts of applications. Only a Maude module has either.

None stands for a term's kind, which lies above all its sorts. A variable without a sort ranges over
its kind, and an application to which no declaration applies has only that.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, reduce
from typing import TypeAlias

from xorunify_normalize.terms.term import ZERO, Term, Var, name_of, subterms

Sort: TypeAlias = str | None
Profile: TypeAlias = tuple[tuple[Sort, ...], str]  # The sorts of the arguments, and of the result.


class SortOrder:
    """`above` gives each sort its supersorts and itself. Each term must have a least sort.

    The profiles of a commutative symbol come in both orders. The zero of XOR has the symbol "0".
    """

    def __init__(
        self, above: Mapping[str, frozenset[str]], profiles: Mapping[str, Sequence[Profile]]
    ) -> None:
        self._above, self._profiles = above, profiles
        self.meets, self.domains = cache(self._meets), cache(self._domains)
        self.of, self.holds_any = cache(self._of), cache(self._holds_any)

    def holds(self, low: Sort, high: Sort) -> bool:
        """Whether each term of the first sort has the second."""
        return high in (None, low) or (low is not None and high in self._above.get(low, ()))

    def all_hold(self, low: Iterable[Sort], high: Iterable[Sort]) -> bool:
        return all(map(self.holds, low, high))

    def _meets(self, one: Sort, other: Sort) -> list[Sort]:
        """The maximal common subsorts."""
        candidates = dict.fromkeys([one, other, *self._above])
        common = [s for s in candidates if self.holds(s, one) and self.holds(s, other)]
        return [s for s in common if not any(s != t and self.holds(s, t) for t in common)]

    def _domains(self, symbol: str, sort: Sort) -> list[tuple[Sort, ...]]:
        """The maximal sorts of arguments that give an application of the symbol this sort."""
        found = dict.fromkeys(d for d, s in self._profiles.get(symbol, ()) if self.holds(s, sort))
        return [d for d in found if not any(d != e and self.all_hold(d, e) for e in found)]

    def _holds_any(self, symbols: frozenset[str], sort: Sort) -> bool:
        """Whether an application of one of the symbols can have the sort."""
        return any(self.domains(symbol, sort) for symbol in symbols)

    def _of(self, symbol: str, args: tuple[Sort, ...]) -> Sort:
        """The least sort of an application. An AC symbol may have more than two arguments."""
        profiles = self._profiles.get(symbol, ())
        if profiles and len(args) > len(profiles[0][0]):
            return reduce(lambda left, right: self.of(symbol, (left, right)), args)
        sorts = [sort for domain, sort in profiles if self.all_hold(args, domain)]
        return max(sorts, key=lambda sort: len(self._above[sort]), default=None)

    def ranges(self, symbol: str) -> list[str]:
        return [sort for _, sort in self._profiles.get(symbol, ())]

    def has(self, term: Term, sort: Sort) -> bool:
        if sort in (None, term.sort) or self is NAMES:
            return sort in (None, term.sort)
        least: dict[Term, Sort] = {}
        for t in subterms([term]):
            symbol, args = "0" if t is ZERO else name_of(t), map(least.__getitem__, t.args)
            least[t] = t.sort if t.sort or isinstance(t, Var) else self.of(symbol, tuple(args))
        return self.holds(least[term], sort)


NAMES = SortOrder({}, {})  # Our own sorts, which are disjoint and hold only names.
