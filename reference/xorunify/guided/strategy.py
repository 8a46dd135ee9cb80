"""Chooses the next step: eliminate, order the atoms, and make atoms rigid where that is stuck.

Steps with one case or none come before any that branches.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain

from xorunify.guided import ordering
from xorunify.guided.columns import Head, Vector
from xorunify.guided.elimination import solve_rows
from xorunify.guided.kind import Kinds
from xorunify.guided.leaf import Leaf
from xorunify.guided.pairing import Cancel, Cycle, Merge, Parity, clash, congruence
from xorunify.guided.rows import Support, why_of
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify_normalize.limits import Tick


def next_step(state: State, kinds: Kinds, tick: Tick) -> Step | Leaf:
    step = eliminate(state, kinds, tick)
    for kind in kinds.watching:
        if (step is None or step.width() > 1) and (other := kind.before_a_split(state)):
            step = _narrower(other, step)
    if step is not None and step.width() < 2:
        return step
    # A state that contradicts what its case assumes is covered by another case.
    if state.different and (failure := clash(state)):
        return failure
    for kind in kinds.watching:
        if covered := kind.covered(state, thoroughly=step is None):
            return covered
    if step is None:
        return _when_solved(state, kinds, tick)
    # A cycle that exists already should not be refuted again under every case of the stuck rows.
    # One split may be needed to expose it, so look for it at the first two depths.
    if state.stuck and state.depth < 2 and (cyclic := ordering.of_atoms(state, tick).cyclic):
        return _narrower(_for_cycle(state, kinds, cyclic, tick), step)
    return step


def _narrower(step: Step, other: Step | None) -> Step:
    return step if other is None or step.width() <= other.width() else other


def _when_solved(state: State, kinds: Kinds, tick: Tick) -> Step | Leaf:
    for kind in kinds.watching:
        if isinstance(left := kind.when_solved(state, kinds, tick), Step):
            return left
        if left is not None:
            state, kinds = left
            if step := eliminate(state, kinds, tick):
                return step
    return _order(state, kinds, tick)


# 1. Eliminate.


def eliminate(state: State, kinds: Kinds, tick: Tick) -> Step | None:
    return solve_rows(state, partial(_for_row, state, kinds), tick)


def _for_row(state: State, kinds: Kinds, row: Vector, support: Support) -> Step:
    """Returns the step for a row of atoms alone, in which each must equal another with its head."""
    columns, heads, atoms = state.columns, state.columns.heads, sorted(row)
    why = why_of(support) if support else 0
    if state.rigid or state.added:
        why |= state.why_atoms(row)
    if len(atoms) == 2 and heads[a := atoms[0]] == heads[b := atoms[1]]:
        kind = kinds.of(columns, a)
        if kind.decomposes(state, a, b):
            return Merge(why, (a, b), kind)
    if not columns.loose.isdisjoint(row):
        if step := make_rigid(state, kinds, atoms):
            return step
        why |= state.why_atoms(row)  # Some have just been found rigid.
    kind_of = {atom: kinds.of(columns, atom) for atom in atoms}
    groups: dict[Head, list[int]] = {}
    for atom in atoms:
        groups.setdefault(heads[atom], []).append(atom)
    for group in groups.values():
        if not kind_of[group[0]].can_pair_off(columns, group):
            return Parity(why, kind_of, row, group[0])
    group = min(groups.values(), key=len)
    if len(group) > 2 and (merge := congruence(state, kinds, group)):
        return merge
    atom, partners = kind_of[group[0]].partners(columns, group)
    return Cancel(why, kind_of, [(atom, partner) for partner in partners], row, atom)


# 2. Order.


def _order(state: State, kinds: Kinds, tick: Tick) -> Step | Leaf:
    """With all rows solved, only an occurs cycle can stand in the way of a unifier."""
    order = ordering.of_atoms(state, tick)
    if order.cyclic:
        return _for_cycle(state, kinds, order.cyclic, tick)
    return Leaf(state, kinds, order, tick)


def _for_cycle(state: State, kinds: Kinds, cyclic: ordering.Below, tick: Tick) -> Step:
    found, _ = ordering.witnesses(cyclic, state.columns.spare(), tick, {})
    return for_witnesses(state, kinds, found)


def for_witnesses(state: State, kinds: Kinds, found: Mapping[int, ordering.Witness]) -> Step:
    """Returns the `Cycle` step for these witnesses, or a step that must come before it."""
    columns, heads = state.columns, state.columns.heads
    witnesses = {atom: witness.atoms for atom, witness in found.items()}
    atoms = sorted(set(chain(*witnesses.values())))
    if step := congruence(state, kinds, atoms) or make_rigid(state, kinds, atoms):
        return step
    why = 0
    for witness in set(found.values()):
        why |= state.rows.why(witness.sum_of_arguments(columns))
    for atom, number in sorted({used for witness in found.values() for used in witness.arguments}):
        if step := kinds.of(columns, atom).keep_below(state, atom, number):
            return step
    pairs = {
        (min(a, b), max(a, b))
        for a, witness in witnesses.items()
        for b in witness
        if a != b and heads[a] == heads[b]
    }
    kind_of = {atom: kinds.of(columns, atom) for atom in atoms}
    return Cycle(why | state.why_atoms(atoms), kind_of, sorted(pairs), witnesses)


# 3. Make rigid when stuck.


def make_rigid(state: State, kinds: Kinds, atoms: Sequence[int]) -> Step | None:
    """Returns a step towards making these atoms rigid, or None if they all are."""
    loose = [(atom, kinds.of(state.columns, atom)) for atom in atoms if not state.is_rigid(atom)]
    for atom, kind in loose:
        if step := kind.restate(state, atom):
            return step
    for atom, kind in loose:
        if step := kind.make_rigid(state, atom):
            return (kind.congruent and congruence(state, kinds, atoms)) or step
    return None
