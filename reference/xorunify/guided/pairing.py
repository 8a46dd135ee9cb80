"""The steps that all kinds share. They rest on one fact: summands cancel only in equal pairs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from xorunify.guided.columns import Columns, Head, Pair, Vector
from xorunify.guided.kind import Kind, Kinds
from xorunify.guided.printer import Printer, listed
from xorunify.guided.state import Difference, State
from xorunify.guided.step import Step


@dataclass(slots=True)
class Merge(Step):
    """Decomposition or congruence: the rows equate two atoms with one head, or their arguments."""

    pair: Pair
    kind: Kind

    def width(self) -> int:
        return 1

    def cases(self, state: State) -> Iterable[State]:
        self.kind.merge(state, *self.pair, self.why)
        return (state,)

    def words(self, say: Printer) -> str:
        has_arguments = self.kind.congruent and bool(say.columns.args[self.pair[0]])
        return say.equation(self.pair) + ", argument by argument" * has_arguments


@dataclass(slots=True)
class OnRigidAtoms(Step):
    """A step that mentions rigid atoms. `kinds` has the kind of each, which can print it."""

    kinds: dict[int, Kind]

    def introduce(self, say: Printer) -> None:
        for atom, kind in self.kinds.items():
            kind.introduce(say, atom)


@dataclass(slots=True)
class Parity(OnRigidAtoms):
    """A failure: rigid atoms sum to zero, but those with the head of `atom` cannot pair off."""

    row: Vector
    atom: int

    def words(self, say: Printer) -> str:
        self.introduce(say)
        cause = self.kinds[self.atom].left_over(say.columns, self.atom)
        return f"fails: {say.sum(self.row)} must be 0, but {cause}"


@dataclass(slots=True)
class Pairing(OnRigidAtoms):
    """The atoms of some pair are equal. Each case assumes that its pair is the first such pair."""

    pairs: Sequence[Pair]

    def width(self) -> int:
        return len(self.pairs)

    def cases(self, state: State) -> Iterator[State]:
        earlier: list[tuple[Vector, Difference]] = []
        for number, why in state.split(len(self.pairs), self.why):
            state.different += tuple(earlier)
            a, b = pair = self.pairs[number]
            vectors = self.kinds[a].assume_equal(state, a, b, why)
            yield state
            earlier.append((vectors[0], Difference(vectors, pair, why)))

    def case_words(self, say: Printer, number: int) -> str:
        return say.equation(self.pairs[number])


@dataclass(slots=True)
class Cancel(Pairing):
    """Rigid atoms sum to zero, so `atom` equals another of them with its head."""

    row: Vector
    atom: int

    def words(self, say: Printer) -> str:
        self.introduce(say)
        return f"{say.sum(self.row)} must be 0, so {self.alternatives(say)}"


@dataclass(slots=True)
class Cycle(Pairing):
    """An occurs cycle, which only the cancellation of two atoms can break.

    Each atom on it has a witness: a sum of rigid atoms that includes it, and that equals a sum of
    arguments of the cycle's atoms. The largest atom is in no such argument, so it cancels in its
    witness.
    """

    witnesses: dict[int, Vector]

    def words(self, say: Printer) -> str:
        self.introduce(say)
        atoms = listed(map(say.column, self.witnesses), len(self.witnesses), ", ")
        cycle = f"{'one of ' * (len(self.witnesses) > 1)}{atoms} would occur inside itself"
        if self.pairs:
            return f"{cycle}, unless {self.alternatives(say)}"
        return f"fails: {cycle}, and nothing can cancel it"


@dataclass(slots=True)
class Clash(Step):
    """A failure: the rows equate what this case assumes to differ. Another case covers that."""

    difference: Difference

    def words(self, say: Printer) -> str:
        if self.difference.pair is None:
            return f"covered by the case {say.cases[self.difference.vectors[0]]}"
        return f"covered by the earlier case {say.equation(self.difference.pair)}"


def clash(state: State) -> Clash | None:
    """Finds a violated difference. This only prunes: a leaf below would be sound, but redundant."""
    rows, untouched = state.rows, state.rows.keys.isdisjoint
    touched = [i for i, (watch, _) in enumerate(state.different) if not untouched(watch)]
    if not touched:
        return None
    different = list(state.different)
    for i in touched:
        difference = different[i][1]
        if (watch := next(filter(None, map(rows.reduce, difference.vectors)), None)) is None:
            why = difference.why
            for vector in difference.vectors:
                why |= rows.why(vector)
            return Clash(why, difference)
        different[i] = watch, difference
    state.different = tuple(different)
    return None


def odd_heads(columns: Columns, atoms: Iterable[int]) -> frozenset[Head]:
    """The heads that occur an odd number of times. Equal sums of rigid atoms agree in these."""
    odd: set[Head] = set()
    for atom in atoms:
        odd ^= {columns.heads[atom]}
    return frozenset(odd)


def congruence(state: State, kinds: Kinds, atoms: Iterable[int]) -> Merge | None:
    """Finds two atoms whose arguments are already equal. Merging them spares a case split."""
    columns, reduce = state.columns, state.rows.reduce
    seen: dict[tuple[object, ...], int] = {}
    for atom in atoms:
        other = seen.setdefault((columns.heads[atom], *map(reduce, columns.args[atom])), atom)
        if other != atom and (kind := kinds.of(columns, atom)).congruent:
            why = state.why_atoms((other, atom))
            for vector in state.differences(other, atom):
                why |= state.rows.why(vector)
            return Merge(why, (other, atom), kind)
    return None
