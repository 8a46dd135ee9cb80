"""Which step to take in a state. Steps with one case or none come before any that branches."""

from collections.abc import Iterable

from xorunify.guided import ordering
from xorunify.guided.columns import INVERSE, Head, Vector
from xorunify.guided.leaf import Leaf
from xorunify.guided.state import State
from xorunify.guided.steps import Cancel, Clash, Cycle, Flip, Merge, Orient, Parity, Step
from xorunify_normalize.limits import Tick


def next_step(state: State, tick: Tick) -> Step | Leaf:
    step = _eliminate(state, tick)
    if step is not None and _width(step) < 2:
        return step
    if state.different and (pair := state.violated()):
        return Clash(pair)
    return step or _order(state, tick)


def _width(step: Step) -> int:
    """The number of cases, where it matters: if there are two or more."""
    return len(step.pairs) if isinstance(step, Cancel) else 2 if isinstance(step, Orient) else 1


def _eliminate(state: State, tick: Tick) -> Step | None:
    """Solves rows for variables. Returns the narrowest step for a row that has none, if any."""
    rows, pending = state.rows, state.pending
    stuck: list[Vector] = []
    best: Step | None = None
    stale = False
    while pending:
        if not (row := rows.reduce(pending.pop())):
            continue
        if (least := min(row)) < 0:
            rows.solve_for(least, row)
            stale = best is not None  # The stuck rows are unchanged, but not their arguments.
            continue
        tick()
        step = _for_row(state, row)
        if _width(step) < 2:
            pending[:0] = stuck  # At the far end, so they wait until all that is forced is done.
            pending.append(row)
            return step
        stuck.append(row)
        if best is None or _width(step) < _width(best):
            best = step
    pending += reversed(stuck)
    return _eliminate(state, tick) if stale else best


def _for_row(state: State, row: Vector) -> Step:
    """The step for a row of atoms alone."""
    heads = state.columns.heads
    if len(row) == 2:
        a, b = sorted(row)
        if heads[a] == heads[b]:
            return Merge((a, b))
    groups: dict[Head, list[int]] = {}
    for atom in sorted(row):
        groups.setdefault(heads[atom], []).append(atom)
    if INVERSE in groups and (inversion := _for_inverses(state, groups[INVERSE])):
        return inversion
    for group in groups.values():
        if len(group) % 2:
            return Parity(row, group[0])
    atom, *partners = group = min(groups.values(), key=len)
    merge = _for_congruent(state, group) if len(partners) > 1 else None
    return merge or Cancel(row, atom, [(atom, partner) for partner in partners])


def _for_inverses(state: State, atoms: Iterable[int]) -> Flip | Orient | None:
    """A step towards orienting these atoms, unless they all are."""
    unoriented = [atom for atom in atoms if not state.is_oriented(atom)]
    for atom in unoriented:
        # Twins are not flipped back for free, or the search would not end.
        if atom < state.columns.size and min(state.arguments(atom)[0], default=0) < 0:
            return Flip(atom)
    return Orient(unoriented[0]) if unoriented else None


def _for_congruent(state: State, atoms: Iterable[int]) -> Merge | None:
    """Two of the atoms may be equal already, which spares a case split."""
    seen: dict[tuple[object, ...], int] = {}
    for atom in atoms:
        other = seen.setdefault((state.columns.heads[atom], *state.arguments(atom)), atom)
        if other != atom:
            return Merge((other, atom))
    return None


def _order(state: State, tick: Tick) -> Step | Leaf:
    """With all rows solved, only an occurs cycle can stand in the way of a unifier."""
    columns, solved = state.columns, state.rows.solved
    arguments = {a: state.arguments(a) for a in (*columns.atoms, *state.twins) if a not in solved}
    order = ordering.peel(arguments)
    if len(order) == len(arguments):
        return Leaf(state, {atom: arguments[atom] for atom in reversed(order)}, {}, tick)
    order += ordering.peel_by_elimination(_without(arguments, order), tick)
    if len(order) == len(arguments):
        return Leaf.by_parameters(state, order[::-1], tick)
    return _for_cycle(state, ordering.witnesses(_without(arguments, order), 3 * columns.size, tick))


def _without(arguments: ordering.Below, atoms: list[int]) -> ordering.Below:
    gone = set(atoms)
    return {atom: vectors for atom, vectors in arguments.items() if atom not in gone}


def _for_cycle(state: State, witnesses: dict[int, Vector]) -> Step:
    heads = state.columns.heads
    atoms = sorted(frozenset[int]().union(*witnesses.values()))
    if step := _for_congruent(state, atoms) or _for_inverses(state, atoms):
        return step
    pairs = {
        (min(a, b), max(a, b))
        for a, witness in witnesses.items()
        for b in witness
        if a != b and heads[a] == heads[b]
    }
    return Cycle(witnesses, sorted(pairs))
