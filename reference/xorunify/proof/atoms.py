"""The rules for XOR, inverses, free symbols and sorted names.

Each rule tests its conditions, and yields children that together keep every solution of its state.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from xorunify.proof import model
from xorunify.proof.model import Case, Pair, Vector, Witness
from xorunify.proof.state import Atom, Children, State, require
from xorunify_normalize.terms.names import INV


def rule(node: model.OnAtoms, state: State) -> Children:
    match node:
        case model.Merge(pair, child):
            state.require_equal(pair)
            state.merge(pair)
            yield child, state
        case model.Flip(atom, child):
            _flip(state, atom)
            yield child, state
        case model.Orient(atom, kept, flipped):
            # Exactly one of inv(t) and t has inv on top in normal form.
            as_written = replace(state.copy(), rigid=state.rigid | {atom})
            state.rigid |= {_flip(state, atom)}
            yield kept, as_written
            yield flipped, state
        case model.Parity(combination, atom):
            # Summands cancel in equal pairs, and no two sorted constants are equal.
            alike = state.alike(atom, combination, state.rows)
            constants = sum(state.atoms[other].is_constant for other in alike)
            require(len(alike) % 2 or 2 * constants > len(alike), "the atoms might pair off")
        case model.Cancel(combination, atom, cases):
            alike = state.alike(atom, combination, state.rows)
            yield from split(state, cases, [(atom, other) for other in alike])
        case model.Cycle(witnesses, cases):
            yield from split(state, cases, pairs_of_cycle(state, witnesses, []))
        case model.Clash(pair):
            require(frozenset(pair) in state.different, f"{pair} are not known to differ")
            state.require_equal(pair)


def _flip(state: State, column: int) -> int:
    """u = inv(t) iff t = inv(u). The column u becomes a variable, and inv(u) a new atom."""
    require(state.atom(column).symbol == INV, f"atom {column} is not an inverse")
    twin = column + state.size
    state.rows.extend([state.atoms.pop(column).arguments[0] ^ state.new(twin)])
    state.atoms[twin] = Atom(INV, [frozenset([column])])
    return twin


def pairs_of_cycle(state: State, witnesses: Sequence[Witness], lower: list[Vector]) -> list[Pair]:
    """The largest of these atoms is in none of their arguments, so it cancels in its witness.

    Returns the pairs that could cancel. The `lower` vectors count as arguments too: the caller has
    shown that none of them is the largest among them and the atoms.
    """
    require(witnesses or lower, "the cycle is empty")
    span = state.rows.copy()
    span.extend(lower)
    span.extend(vector for atom, _ in witnesses for vector in state.atom(atom).arguments)
    return [(atom, other) for atom, row in witnesses for other in state.alike(atom, row, span)]


def split(state: State, cases: Sequence[Case], pairs: Iterable[Pair]) -> Children:
    """Branches on which pair is equal. A solution goes to the first case whose pair it equates."""
    covered = {frozenset(pair) for pair, _ in cases}
    for a, b in pairs:
        if a != b and not (state.atoms[a].is_constant and state.atoms[b].is_constant):
            require(frozenset([a, b]) in covered, f"there is no case for the atoms {(a, b)}")
    for number, (pair, child) in enumerate(cases, start=1):
        case = state.copy() if number < len(cases) else state
        case.merge(pair)
        yield child, case
        state.different |= {frozenset(pair)}
