"""The orbits of a state: a spanning tree for each, with every node's offset from the root."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from xorunify.guided.columns import Vector
from xorunify.guided.kinds.powers.links import End, Exponents, Factor, Link, Offset, Path
from xorunify.guided.state import AtMost, State
from xorunify_normalize.limits import (
    MAX_FACTORS,
    MAX_FACTORS_WITH_COPIES,
    Tick,
    require_few_factors,
)

_FEW = 8  # Offsets of so few factors count against no limit.


def is_plain(node: Vector, state: State) -> bool:
    """Whether the node is a sum of rigid atoms. An orbit has at most one such value, its least."""
    return not node or (min(node) >= 0 and all(map(state.is_rigid, node)))


@dataclass(slots=True)
class Orbit:
    """`least` has the candidates for the least node. If there are several, `root` is a guess."""

    root: Vector
    least: list[End]
    offsets: dict[Vector, Offset]
    via: dict[Vector, tuple[Vector, Link, int]]  # How each node is reached from the root.
    above: dict[Vector, tuple[Vector, AtMost]]  # Why each node is known to exceed the root.

    def path(self, first: Vector, last: Vector) -> Path:
        up, down = self._to_root(first), self._to_root(last)
        while up and down and up[-1][0] is down[-1][0]:
            del up[-1], down[-1]
        return [(link, -direction) for link, direction in up] + down[::-1]

    def _to_root(self, node: Vector) -> Path:
        moves: Path = []
        while node != self.root:
            node, link, direction = self.via[node]
            moves.append((link, direction))
        return moves

    def chain(self, node: Vector) -> list[AtMost]:
        """The inequalities that lead from the root up to the node. A plain root needs none."""
        chain: list[AtMost] = []
        while node in self.above:
            node, fact = self.above[node]
            chain.append(fact)
        return chain[::-1]


@dataclass(slots=True)
class Power:
    """A node other than the root of its orbit, as root^exponents."""

    node: Vector
    written: End
    orbit: Orbit
    exponents: Exponents

    def path(self) -> Path:
        return self.orbit.path(self.orbit.root, self.node)


class Orbits:
    """The orbits of a state. `paths` lists the paths that imply something that the rows do not.

    These are loops whose offset is not zero, paths with offset zero between different nodes, and
    paths between plain nodes.
    """

    def __init__(self, links: Iterable[Link], state: State, tick: Tick) -> None:
        self._state, self._tick = state, tick
        self._factors = self._with_copies = 0
        self._moves: dict[Vector, list[tuple[Vector, Link, int]]] = {}
        self._ends: dict[Vector, End] = {}
        self._raised: set[Vector] = set()
        self._facts: dict[Vector, list[tuple[Vector, AtMost]]] = {}
        self.written: dict[Vector, Factor] = {}
        self.paths: list[Path] = []
        reduce = state.rows.reduce
        for link in links:
            base, power = reduce(link.base.vector), reduce(link.power.vector)
            self._ends.setdefault(base, link.base)
            self._ends.setdefault(power, link.power)
            self._raised.add(power)
            self._moves.setdefault(base, []).append((power, link, 1))
            self._moves.setdefault(power, []).append((base, link, -1))
        for fact in state.order:
            self._facts.setdefault(reduce(fact.low), []).append((reduce(fact.high), fact))
        self._orbits = [self._explore(self._rooted(nodes)) for nodes in self._components()]

    def powers(self) -> Iterator[Power]:
        for orbit in self._orbits:
            for node, offset in orbit.offsets.items():
                if node != orbit.root:
                    exponents = [(self.written[factor], n) for factor, n in offset.items()]
                    yield Power(node, self._ends[node], orbit, exponents)

    def on_trial(self) -> int:
        """The number of orbits whose least node is not known."""
        return sum(len(orbit.least) > 1 for orbit in self._orbits)

    def _components(self) -> Iterator[list[Vector]]:
        seen: set[Vector] = set()
        for first in self._moves:
            if first not in seen:
                seen.add(first)
                nodes = [first]
                for node in nodes:  # The list grows as it is read.
                    for other, _, _ in self._moves[node]:
                        if other not in seen:
                            seen.add(other)
                            nodes.append(other)
                yield nodes

    def _rooted(self, nodes: list[Vector]) -> Orbit:
        for node in nodes:
            if is_plain(node, self._state):
                return Orbit(node, [self._ends[node]], {}, {}, {})
        # The other nodes will be solved for, so the best root is one that holds no variable.
        # Failing that, the answer reads best in terms of a base, and of the variable written last.
        nodes.reverse()
        nodes.sort(key=lambda n: (min(n) < 0, n in self._raised))
        if self._facts.keys().isdisjoint(nodes):
            return Orbit(nodes[0], [self._ends[node] for node in nodes], {}, {}, {})
        least = self._sources(reversed(self._sources(nodes)))[::-1]
        above = self._above(least[0], {least[0]})
        return Orbit(least[0], [self._ends[node] for node in least], {}, {}, above)

    def _sources(self, nodes: Iterable[Vector]) -> list[Vector]:
        """Returns the nodes that are not known to be above an earlier one."""
        seen: set[Vector] = set()
        sources: list[Vector] = []
        for node in nodes:
            if node not in seen:
                seen.add(node)
                sources.append(node)
                self._above(node, seen)
        return sources

    def _above(self, lowest: Vector, seen: set[Vector]) -> dict[Vector, tuple[Vector, AtMost]]:
        above: dict[Vector, tuple[Vector, AtMost]] = {}
        queue = [lowest]
        for low in queue:
            for high, fact in self._facts.get(low, ()):
                if high not in seen:
                    seen.add(high)
                    above[high] = low, fact
                    queue.append(high)
        return above

    def _explore(self, orbit: Orbit) -> Orbit:
        offsets = orbit.offsets
        offsets[orbit.root] = {}
        by_hash = {0: [orbit.root]}  # Offsets as keys would take four times the memory.
        has_base = len(orbit.least) == 1  # Otherwise no node is plain.
        queue = [orbit.root]
        followed: set[Vector] = set()
        for node in queue:
            for other, link, direction in self._moves[node]:
                if link.power.vector in followed:
                    continue
                followed.add(link.power.vector)
                offset = self._moved(offsets[node], link, direction)
                if other in offsets:
                    if offset != offsets[other]:
                        self.paths.append([(link, direction), *orbit.path(other, node)])
                    continue
                offsets[other], orbit.via[other] = offset, (node, link, direction)
                queue.append(other)
                (alike := by_hash.setdefault(_hash(offset), [])).append(other)
                if len(alike) > 1 and (same := _first_at(offset, alike, orbit)) is not other:
                    self.paths.append(orbit.path(same, other))
                elif has_base and is_plain(other, self._state):
                    self.paths.append(orbit.path(orbit.root, other))
        return orbit

    def _moved(self, offset: Offset, link: Link, direction: int) -> Offset:
        moved = dict(offset)
        for factor in link.factors:
            self.written.setdefault(reduced := self._state.rows.reduce(factor.vector), factor)
            moved[reduced] = moved.get(reduced, 0) + factor.sign * direction
            if not moved[reduced]:
                del moved[reduced]
        if (with_copies := sum(map(abs, moved.values()))) > _FEW:
            self._tick()
            self._factors += len(moved)
            self._with_copies += with_copies
            require_few_factors(self._factors, MAX_FACTORS)
            require_few_factors(self._with_copies, MAX_FACTORS_WITH_COPIES)
        return moved


def _hash(offset: Offset) -> int:
    total = 0
    for factor, n in offset.items():
        total += hash(factor) * n
    return total


def _first_at(offset: Offset, nodes: list[Vector], orbit: Orbit) -> Vector:
    return next(node for node in nodes if orbit.offsets[node] == offset)
