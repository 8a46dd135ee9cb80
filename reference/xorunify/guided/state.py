"""A state of the search: the problem, plus what was assumed on the way here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import NamedTuple, TypeVar

from xorunify.guided.columns import Columns, Pair, Vector
from xorunify.guided.rows import UNCONDITIONAL, Rows, Support, Why, premise

_Notes = TypeVar("_Notes")


class Difference(NamedTuple):
    """A disequation: not all of the vectors are zero. `pair` has the atoms that differ, if any."""

    vectors: list[Vector]
    pair: Pair | None
    why: Why


class AtMost(NamedTuple):
    """low ≤ high, in a total order of normal forms that refines their size."""

    low: Vector
    high: Vector
    why: Why


class State:
    """A solution of a state makes all rows zero, and satisfies `different` and `order`.

    In a solution, each `rigid` atom is a normal form as it stands. So it behaves like an atom with
    a free head: it is one summand, and larger than its arguments.
    """

    def __init__(self, columns: Columns, rows: Rows) -> None:
        self.columns = columns
        self.rows = rows
        # The rows that are not in solved form. Pending rows wait for elimination, the last one
        # first. Stuck rows need a split, and each comes with the number of its cases.
        self.pending = list(zip(reversed(columns.rows), repeat(UNCONDITIONAL)))
        self.stuck: list[tuple[int, Vector, Support]] = []
        self.agenda: list[object] = []  # Work that a kind has queued for `before_a_split`.
        self.notes: dict[type, object] = {}  # The kinds' own data. Replace it; never mutate it.
        self.assumed: list[Vector] = []  # The rows that the problem does not imply.
        # Each difference has watched columns. It cannot fail before one of those is solved.
        self.different: tuple[tuple[Vector, Difference], ...] = ()
        self.order: tuple[AtMost, ...] = ()
        self.rigid: dict[int, Why] = {}  # The loose atoms that a case has made rigid.
        self.added: dict[int, Why] = {}  # The columns that the problem does not have.
        self.depth = 0  # The number of splits above.
        self.why: Why = 0  # The splits that some row depends on.

    def copy(self) -> State:
        other = object.__new__(State)
        other.columns, other.depth, other.why = self.columns, self.depth, self.why
        other.different, other.order, other.notes = self.different, self.order, self.notes
        other.rows, other.rigid, other.added = self.rows.copy(), dict(self.rigid), dict(self.added)
        other.pending, other.stuck = self.pending.copy(), self.stuck.copy()
        other.agenda, other.assumed = self.agenda.copy(), self.assumed.copy()
        return other

    def split(self, count: int, why: Why) -> Iterator[tuple[int, Why]]:
        """Yields the number of each case, and what its assumptions depend on.

        That is this split, or `why` if there is only one case. The state is restored between cases.
        """
        if count == 1:
            yield 0, why
            return
        own, depth = 1 << self.depth, self.depth + 1
        lists = self.pending.copy(), self.stuck.copy(), self.agenda.copy()
        values = self.different, self.order, self.notes, self.why
        mark, assumed = self.rows.mark(), len(self.assumed)
        sizes = (self.rigid, len(self.rigid)), (self.added, len(self.added))
        for number in range(count):
            if number:
                self.rows.undo(mark)
                self.pending[:], self.stuck[:], self.agenda[:] = lists
                self.different, self.order, self.notes, self.why = values
                del self.assumed[assumed:]
                for entries, size in sizes:
                    while len(entries) > size:
                        entries.popitem()
            self.depth = depth
            yield number, own

    def noted(self, kind: type[_Notes]) -> _Notes | None:
        notes = self.notes.get(kind)
        return notes if isinstance(notes, kind) else None

    def note(self, notes: object) -> None:
        """Stores a kind's notes, in place of any earlier notes of the same type."""
        self.notes = {**self.notes, type(notes): notes}

    def is_rigid(self, atom: int) -> bool:
        return atom in self.rigid or atom not in self.columns.loose

    def why_atoms(self, atoms: Iterable[int]) -> Why:
        """The splits that added these atoms or made them rigid."""
        why, rigid, added = 0, self.rigid, self.added
        for atom in atoms:
            why |= rigid.get(atom, 0) | added.get(atom, 0)
        return why

    def arguments(self, atom: int) -> list[Vector]:
        return list(map(self.rows.reduce, self.columns.args[atom]))

    def differences(self, a: int, b: int) -> list[Vector]:
        """The sums of corresponding arguments of two atoms with one head."""
        return list(map(frozenset.__xor__, self.columns.args[a], self.columns.args[b]))

    def add(self, row: Vector, why: Why) -> None:
        self.pending.append((row, premise(why)))
        self.why |= why

    def assume(self, row: Vector, why: Why) -> None:
        self.add(row, why)
        self.assumed.append(row)

    def keep_apart(self, row: Vector, why: Why) -> None:
        self.different += ((row, Difference([row], None, why)),)

    def merge(self, a: int, b: int, why: Why) -> list[Vector]:
        """Makes two unsolved atoms with one head equal. Returns the rows for their arguments."""
        if b in self.rigid and a not in self.rigid:
            a, b = b, a  # The rigid atom becomes the representative.
        self.rows.replace(b, a, why)
        self.why |= why
        rows = self.differences(a, b)
        for row in reversed(rows):
            self.pending.append((row, premise(why)))
        return rows
