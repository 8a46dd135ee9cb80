"""An index that rules out instances of a substitution by how its multisets overlap.

Fix some terms, the probes. The profile of an element says how often it occurs in the value of each
probe. Instantiating turns each element into one or more elements, and may merge some. So if τ is an
instance of σ, each profile of σ is pointwise at most some profile of τ, and each profile of τ is at
least some profile of σ.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence

from xorunify.checking.element_counts import shares
from xorunify.guided.bits import bit_set
from xorunify.guided.kinds.bags import elements
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.term import Term

_MOST_COPIES = 8  # Counts are capped here, which preserves the order between profiles.


class Profiles:
    """The index for one AC symbol. A row has the probes' normal forms under one substitution.

    Each `ground` element counts as one more probe. A profile is a bit set with a bit for each copy
    in each probe, and a set of substitutions is a bit set over their positions.
    """

    def __init__(
        self, symbol: str, rows: Iterable[Sequence[Term]], tick: Tick, ground: Container[Term] = ()
    ) -> None:
        self._symbol, self._tick = symbol, tick
        self._rows: list[Sequence[Term]] = []
        self._own: list[tuple[int, ...]] = []
        marks: dict[Term, int] = {}
        holders: dict[int, list[int]] = defaultdict(list)
        for position, row in enumerate(rows):
            tick()
            self._rows.append(row)
            profiles = _profiles(symbol, row)
            for element in filter(ground.__contains__, profiles) if ground else ():
                mark = marks.setdefault(element, len(marks))
                profiles[element] |= 1 << _MOST_COPIES * len(row) + mark
            self._own.append(tuple(set(profiles.values())))
            for profile in self._own[-1]:
                holders[profile].append(position)
        self._holders = {profile: bit_set(found) for profile, found in holders.items()}
        self._above: dict[int, tuple[set[int], int]] = {}

    def candidates(self, general: int, among: int) -> int:
        """Returns a subset of `among` that still holds all its instances of `general`."""
        reached: set[int] = set()
        for profile in self._own[general]:
            if not among:
                return 0
            larger, holders = self._at_least(profile)
            among &= holders
            reached |= larger
        for profile in self._holders.keys() - reached if among else ():
            among &= ~self._holders[profile]
        return among

    def shares(self, general: int, special: int) -> Bindings | None:
        """Compares one pair element by element, which tells more than their profiles do."""
        return shares(self._symbol, self._rows[general], self._rows[special], self._tick)

    def _at_least(self, profile: int) -> tuple[set[int], int]:
        """Returns the profiles that are at least this one, and the substitutions that have any."""
        if profile not in self._above:
            self._tick()
            larger, holders = {p for p in self._holders if p & profile == profile}, 0
            for other in larger:
                holders |= self._holders[other]
            self._above[profile] = larger, holders
        return self._above[profile]


def _profiles(symbol: str, values: Sequence[Term]) -> dict[Term, int]:
    profiles: dict[Term, int] = {}
    for probe, value in enumerate(values):
        previous, copy = None, 0
        for element in elements(symbol, value):  # In a normal form, copies are adjacent.
            copy = min(copy + 1, _MOST_COPIES - 1) if element is previous else 0
            profiles[element] = profiles.get(element, 0) | 1 << _MOST_COPIES * probe + copy
            previous = element
    return profiles
