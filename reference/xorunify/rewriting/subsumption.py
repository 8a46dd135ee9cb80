"""Finds out which rows are instances of which, modulo B.

Matching decides, behind an index of what every instance keeps. A *path* leads from a column down
through symbols that are not AC, and an *atom* is a subterm that has no AC symbol on top. The
*profile* of an atom in a row is a set of bits: for its symbol, its sort, and each occurrence at a
path. An instance turns an atom into one or more atoms, and each keeps the bits of that profile.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import starmap
from typing import TypeAlias

from xorunify_normalize.modulo.matching import matchers, may_match
from xorunify_normalize.modulo.nodes import (
    VARIABLE,
    Algebra,
    Bindings,
    Node,
    Row,
    mask_of,
    variables,
)

_DEPTH = 6  # Longer paths cost more than they save.
_FEW = 8  # So many rows are compared sooner than they are indexed.
_Path: TypeAlias = tuple[object, ...]


class _Profiles:
    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._bits: defaultdict[object, int] = defaultdict(lambda: 1 << len(self._bits))
        self._columns: dict[tuple[int, Node], dict[Node, int]] = {}
        self.closed = self._bits[None]  # Every atom but an open variable has this bit.
        self.prefixes: dict[int, int] = {}  # For the bit of a path, those of the paths above it.

    def of(self, row: Row) -> dict[Node, int]:
        profiles: dict[Node, int] = {}
        for column in enumerate(row):
            if (atoms := self._columns.get(column)) is None:
                atoms = self._columns[column] = {}
                self._walk(column[1], column[:1], 0, atoms)
                self._algebra.hold(1, len(atoms) * (8 + len(self._bits) // 60))
            for atom, bits in atoms.items():
                profiles[atom] = profiles.get(atom, 0) | bits
        return profiles

    def _walk(self, node: Node, path: _Path, above: int, atoms: dict[Node, int]) -> None:
        self._algebra.tick()
        if node.symbol in self._algebra.ac:
            for arg in node.args:
                self._walk(arg, path, above, atoms)
            return
        bits, copy = atoms.get(node) or self._head(node), 0
        while bits & self._bits[path, copy]:
            copy += 1
        atoms[node] = bits | self._bits[path, copy]
        self.prefixes[here := self._bits[path, 0]] = above
        for position, arg in enumerate(node.args if len(path) < _DEPTH else ()):
            step = node.symbol, 0 if node.symbol in self._algebra.comm else position
            self._walk(arg, (*path, step), above | here, atoms)

    def _head(self, node: Node) -> int:
        if self._algebra.has_subsorts:  # Any variable may become a compound term of a lower sort.
            return 0 if node.symbol == VARIABLE else self.closed | self._bits[node.symbol]
        sort = 0 if node.is_open else self.closed | self._bits["sort", node.sort]
        return sort if node.symbol == VARIABLE else sort | self._bits[node.symbol]


class Index:
    """Rows of one length, among which to look for generalizations. A set of them is a bit mask."""

    def __init__(self, algebra: Algebra, rows: Sequence[Row]) -> None:
        self._algebra, self._rows, self._profiles = algebra, rows, _Profiles(algebra)
        self._own: list[set[int]] = []
        self._having: defaultdict[int, int] = defaultdict(int)
        for number, row in enumerate(rows):
            algebra.tick()
            self._own.append(set(self._profiles.of(row).values()))
            for profile in self._own[-1]:
                self._having[profile] |= 1 << number
        algebra.hold(0, len(self._having) * len(rows) // 20)
        self._sources: dict[int, tuple[set[int], int]] = {}
        self._covering: dict[int, int] = {}

    def key(self, row: Row) -> Row:
        """A renaming of the row. Nearly always, all renamings of one row get the same key."""
        profiles = self._profiles.of(row)
        order = sorted(variables(row), key=lambda x: profiles.get(x, 0))
        return self._algebra.renamed(row, 0, order)

    def generalization(self, row: Row) -> tuple[int, Bindings] | None:
        """The number of a row that has this one as an instance, and the matcher."""
        return self._first(row, set(self._profiles.of(row).values()), (1 << len(self._rows)) - 1)

    def redundancies(self) -> Iterator[tuple[int, int, Bindings]]:
        """Yields instance, generalization and matcher, until the other rows form a minimal set.

        Of rows that are instances of each other, the first one remains.
        """
        remaining = (1 << len(self._rows)) - 1
        for number in reversed(range(len(self._rows))):
            others = remaining ^ (1 << number)
            if found := self._first(self._rows[number], self._own[number], others):
                remaining = others
                yield number, *found

    def minimal(self) -> list[Row]:
        redundant = {number for number, _, _ in self.redundancies()}
        return [row for number, row in enumerate(self._rows) if number not in redundant]

    def _first(self, row: Row, profiles: set[int], among: int) -> tuple[int, Bindings] | None:
        self._algebra.tick()
        kept: set[int] = set()
        for profile in profiles:
            sources, rows = self._sources.get(profile) or self._sources_of(profile)
            kept |= sources
            among &= rows
        while among:
            number = (among & -among).bit_length() - 1
            among ^= 1 << number
            for lost in self._own[number] - kept:
                among &= ~self._having[lost]
            if self._own[number] <= kept:
                for matcher in matchers(self._algebra, zip(self._rows[number], row, strict=True)):
                    return number, matcher
        return None

    def _sources_of(self, profile: int) -> tuple[set[int], int]:
        """The profiles that can grow into this one, and the rows that can give such an atom.

        At each path, the atom comes from an atom at that path, or from an open variable above it.
        """
        self._algebra.tick()
        sources, rows, rest = {p for p in self._having if p | profile == profile}, -1, profile
        while path := rest & -rest:
            rest ^= path
            if path in self._profiles.prefixes:
                giving = self._open_above(path)
                for source in sources:
                    if source & path:
                        giving |= self._having[source]
                rows &= giving
        self._sources[profile] = sources, rows
        return sources, rows

    def _open_above(self, path: int) -> int:
        if path not in self._covering:
            above, self._covering[path] = self._profiles.prefixes[path], 0
            for profile, rows in self._having.items():
                if profile & above and not profile & self._profiles.closed:
                    self._covering[path] |= rows
        return self._covering[path]


def most_general(algebra: Algebra, rows: Sequence[Row]) -> list[Row]:
    """A minimal set of the rows that has all of them as instances."""
    distinct = list(dict.fromkeys(rows))
    general = list(filter(mask_of, distinct))  # A ground row has no instance but itself.
    if general and len(distinct) > _FEW:
        return Index(algebra, distinct).minimal()
    for row in distinct[::-1] if general else ():
        if any(other is not row and _is_instance(algebra, row, other) for other in general):
            distinct.remove(row)
            general = [other for other in general if other is not row]
    return distinct


def _is_instance(algebra: Algebra, row: Row, general: Row) -> bool:
    pairs = list(zip(general, row, strict=True))
    return all(starmap(may_match, pairs)) and next(matchers(algebra, pairs), None) is not None
