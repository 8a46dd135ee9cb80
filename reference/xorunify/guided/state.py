"""A state of the search: the problem, plus what was assumed on the way here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import NamedTuple, TypeVar

from xorunify.guided.columns import Columns, Pair, Vector
from xorunify.guided.rows import UNCONDITIONAL, Rows, Support, Why, premise

_Notes = TypeVar("_Notes")


class Difference(NamedTuple):
    """Not all of the vectors are zero. It came from a pair of atoms, or else from `keep_apart`."""

    vectors: list[Vector]
    pair: Pair | None
    why: Why


class AtMost(NamedTuple):
    """low ≤ high, in a total order of normal forms that refines their size."""

    low: Vector
    high: Vector
    why: Why


class State:
    """Its solutions make all rows zero, and respect all that is `different` or in `order`.

    In them each `rigid` atom is a normal form as it stands, so that it behaves like an atom with a
    free head: it is one summand, and larger than its arguments.
    """

    __slots__ = (
        "added",
        "agenda",
        "assumed",
        "columns",
        "depth",
        "different",
        "notes",
        "order",
        "pending",
        "rigid",
        "rows",
        "stuck",
        "why",
    )

    def __init__(self, columns: Columns, rows: Rows) -> None:
        self.columns = columns
        self.rows = rows
        # The rows that are not in solved form: those to look at, the next one last, and those
        # that need a split, each with the number of its cases.
        self.pending = list(zip(reversed(columns.rows), repeat(UNCONDITIONAL)))
        self.stuck: list[tuple[int, Vector, Support]] = []
        self.agenda: list[object] = []  # What a kind has noted for `before_a_split`.
        self.notes: dict[type, object] = {}  # What else kinds must remember. It is never changed.
        self.assumed: list[Vector] = []  # The rows that the problem does not imply.
        # Each difference, with columns of which one must be solved before it can fail.
        self.different: tuple[tuple[Vector, Difference], ...] = ()
        self.order: tuple[AtMost, ...] = ()
        self.rigid: dict[int, Why] = {}  # Of the loose atoms.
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
        """Each of so many cases, with what its assumptions depend on: this split, if it is one.

        Before each case but the first, the state is put back as it is now.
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
        """Replaces those of its type."""
        self.notes = {**self.notes, type(notes): notes}

    def is_rigid(self, atom: int) -> bool:
        return atom in self.rigid or atom not in self.columns.loose

    def why_atoms(self, atoms: Iterable[int]) -> Why:
        """The splits that these atoms need to exist, and to be rigid if they are."""
        why, rigid, added = 0, self.rigid, self.added
        for atom in atoms:
            why |= rigid.get(atom, 0) | added.get(atom, 0)
        return why

    def arguments(self, atom: int) -> list[Vector]:
        return list(map(self.rows.reduce, self.columns.args[atom]))

    def differences(self, a: int, b: int) -> list[Vector]:
        """For two atoms with one head, the sum of each two arguments."""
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
            a, b = b, a  # The one of which more is known stands for both.
        self.rows.replace(b, a, why)
        self.why |= why
        rows = self.differences(a, b)
        for row in reversed(rows):
            self.pending.append((row, premise(why)))
        return rows
