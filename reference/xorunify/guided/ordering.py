"""The occurs check: orders the atoms so that each is built from lower ones, or finds a cycle.

An atom can be topmost among a set iff no variable-free sum of the set's arguments contains it.
Removing a topmost atom only removes such sums, so the order is never guessed. To *peel* is to
remove topmost atoms for as long as there are any.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, TypeAlias

from xorunify.guided.columns import Columns, Vector
from xorunify.guided.rows import Rows
from xorunify.guided.state import State
from xorunify_normalize.limits import Tick

# For each atom, vectors whose atoms must come before it.
Below: TypeAlias = Mapping[int, list[Vector]]


class Witness(NamedTuple):
    """A sum of atoms that equals a sum of arguments, each given by its atom and its number."""

    atoms: Vector
    arguments: frozenset[tuple[int, int]]

    def sum_of_arguments(self, columns: Columns) -> Vector:
        total: set[int] = set()
        for atom, number in self.arguments:
            total ^= columns.args[atom][number]
        return frozenset(total)


@dataclass(slots=True)
class Order:
    """The unsolved atoms with their arguments: those that are in order, lowest first, and the rest.

    If `absorbs` is set, an argument may hold a higher atom beside a variable that can cancel it.
    """

    ascending: dict[int, list[Vector]]
    absorbs: bool
    cyclic: Below


def of_atoms(state: State, tick: Tick) -> Order:
    """Orders a state's atoms. Each leaf comes through here, so `unsolved_atoms` is inlined."""
    args, solved, reduce = state.columns.args, state.rows.solved, state.rows.reduce
    is_reduced = state.rows.keys.isdisjoint
    arguments: dict[int, list[Vector]] = {}
    as_written = not state.added  # Often the order in which the atoms were written will do.
    for atom in chain(state.columns.atoms, state.added):
        if atom >= 0 and atom not in solved:
            vectors = arguments[atom] = []
            for argument in args[atom]:
                if not is_reduced(argument):
                    argument = reduce(argument)
                    as_written = as_written and (not argument or max(argument) < atom)
                vectors.append(argument)
    if as_written:
        return Order(arguments, False, {})
    peeled = _peel(rest := dict(arguments))
    absorbs = bool(rest)
    peeled += _peel_by_elimination(rest, tick)
    return Order({atom: arguments[atom] for atom in reversed(peeled)}, absorbs, rest)


def unsolved_atoms(state: State) -> dict[int, list[Vector]]:
    atoms = chain(state.columns.atoms, state.added)
    return {a: state.arguments(a) for a in atoms if a >= 0 and a not in state.rows.solved}


def peel(remaining: dict[int, list[Vector]], tick: Tick) -> list[int]:
    """Removes all atoms that can be peeled from `remaining`, and returns them, topmost first."""
    return _peel(remaining) + _peel_by_elimination(remaining, tick)


def _peel(below: dict[int, list[Vector]]) -> list[int]:
    """Peels by Kahn's topological ordering: an atom goes once no remaining atom mentions it."""
    mentions = dict.fromkeys(below, 0)
    for vectors in below.values():
        for vector in vectors:
            for column in vector:
                if column in mentions:
                    mentions[column] += 1
    peeled = [atom for atom, count in mentions.items() if not count]
    for atom in peeled:  # The list grows as it is read.
        for vector in below.pop(atom):
            for column in vector:
                if column in mentions:
                    mentions[column] -= 1
                    if not mentions[column]:
                        peeled.append(column)
    return peeled


def _peel_by_elimination(remaining: dict[int, list[Vector]], tick: Tick) -> list[int]:
    """Peels like `_peel`, but ignores an atom in an argument where a variable can absorb it."""
    peeled: list[int] = []
    while remaining and (layer := _peel(_variable_free(remaining, tick))):
        peeled += layer
        for atom in layer:
            del remaining[atom]
    return peeled


def _variable_free(arguments: Below, tick: Tick) -> dict[int, list[Vector]]:
    """Returns vectors that span the variable-free sums of the arguments.

    Each is filed under the atom of its last argument, which no other vector involves. So when that
    atom is peeled, the others still span all such sums that remain.
    """
    rows = Rows(tick)
    found: dict[int, list[Vector]] = {atom: [] for atom in arguments}
    for atom, vectors in arguments.items():
        tick()
        for vector in vectors:
            if row := rows.reduce(vector):
                if (least := min(row)) < 0:
                    rows.solve_for(least, row)
                else:
                    found[atom].append(row)
    return found


def witnesses(
    arguments: Below, first_spare: int, tick: Tick, held: Mapping[int, list[int]]
) -> tuple[dict[int, Witness], list[int]]:
    """Given atoms of which none can be topmost, returns a small subset with that property.

    Each atom comes with a witness: a variable-free sum of the subset's arguments that contains it.
    Atoms that merely lie under a cycle are left out, since identifying them could not break it. An
    atom in `held` needs no witness, since a kind keeps it below the atoms that `held` lists for it.
    Such members of the subset are returned separately.
    """
    # A spare column on each argument shows which arguments went into a sum.
    owner: dict[int, tuple[int, int]] = {}
    tagged: dict[int, list[Vector]] = {atom: [] for atom in arguments}
    for atom, vectors in arguments.items():
        for number, vector in enumerate(vectors):
            owner[tag := first_spare + len(owner)] = atom, number
            tagged[atom].append(vector | {tag})

    witness: dict[int, Witness] = {}
    needs = dict(held)
    sums = [row for rows in _variable_free(tagged, tick).values() for row in rows]
    for row in sorted(sums, key=len):
        atoms = frozenset(column for column in row if column not in owner)
        found = Witness(atoms, frozenset(owner[tag] for tag in row - atoms))
        owners = [atom for atom, _ in found.arguments]
        for atom in atoms.difference(witness):
            witness[atom], needs[atom] = found, owners
    component = sorted(_closed_component(needs))
    return {a: witness[a] for a in component if a not in held}, [a for a in component if a in held]


def _closed_component(edges: Mapping[int, list[int]]) -> set[int]:
    """Returns a strongly connected component that no edge leaves, as Kosaraju's algorithm does."""
    backwards: dict[int, list[int]] = {node: [] for node in edges}
    for node, targets in edges.items():
        for target in targets:
            backwards[target].append(node)
    # The last node that starts a new backward search reaches only nodes that reach it.
    seen: set[int] = set()
    for node in sorted(edges):
        if node not in seen:
            last = node
            _visit(node, backwards, seen)
    return _visit(last, edges, set())


def _visit(start: int, edges: Mapping[int, list[int]], seen: set[int]) -> set[int]:
    stack = [start]
    while stack:
        if (node := stack.pop()) not in seen:
            seen.add(node)
            stack += edges[node]
    return seen
