"""A sum with an even number of nodes from each orbit is zero only if they are equal in pairs.

Otherwise take the largest value that is left over. If it is one summand, nothing can cancel it. If
it is a sum, it is the base of its orbit, so another node of that orbit is left over, and is larger.
This step therefore spares the splits on which nodes are the least.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from xorunify.guided.columns import Vector
from xorunify.guided.kinds.powers.links import Path, end, follow, start
from xorunify.guided.kinds.powers.orbits import Orbits
from xorunify.guided.printer import Printer, listed
from xorunify.guided.rows import Rows
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify_normalize.limits import Tick


@dataclass(slots=True)
class PairOff(Step):
    """The ends of the paths and the rigid `atoms` sum to zero, so they are equal in pairs.

    `members` are those that the rows have not paired yet. The cases give the first a partner.
    """

    paths: list[Path]
    atoms: Vector
    members: list[Vector]

    def rows(self) -> list[Vector]:
        first, *others = self.members
        return [first ^ other for other in others] if len(others) % 2 else []

    def width(self) -> int:
        return 0 if len(self.members) % 2 else len(self.members) - 1

    def cases(self, state: State) -> Iterator[State]:
        rows = self.rows()
        for number, why in state.split(len(rows), self.why):
            state.assume(rows[number], why)
            yield state

    def words(self, say: Printer) -> str:
        members = listed(map(say.sum, self.members), len(self.members), ", ")
        must = f"{members} sum to 0, and can only do so in equal twos"
        return f"{must}, so {self.alternatives(say)}" if self.width() else f"fails: {must}"

    def case_words(self, say: Printer, number: int) -> str:
        return say.case(self.members[0], self.members[number + 1])


def pair_off(state: State, orbits: Orbits, tick: Tick) -> PairOff | None:
    """Finds such a sum by eliminating the variables from the vectors node + root.

    A spare column tags each of those vectors, to show which of them went into the sum.
    """
    rows, tagged = Rows(tick), dict(enumerate(orbits.powers(), start=state.columns.spare()))
    found: list[Vector] = []
    for tag, power in tagged.items():
        row = rows.reduce(power.node ^ power.orbit.root | {tag})
        if min(row) < 0:
            rows.solve_for(min(row), row)
        elif all(map(state.is_rigid, row)):
            found.append(row)
    if not found:
        return None
    row = min(found, key=len)
    paths = [tagged[tag].path() for tag in sorted(row) if tag in tagged]
    return _step(state, paths, row.difference(tagged))


def _step(state: State, paths: list[Path], atoms: Vector) -> PairOff:
    why = state.why_atoms(atoms)
    members: dict[Vector, Vector] = {}
    for path in paths:
        why |= follow(path, state.rows, {})[1]
    ends = [side(path).vector for side in (end, start) for path in paths]
    for vector in *ends, *(frozenset((atom,)) for atom in sorted(atoms)):
        why |= state.rows.why(vector)
        if members.pop(reduced := state.rows.reduce(vector), None) is None:
            members[reduced] = vector
    return PairOff(why, paths, atoms, list(members.values()))
