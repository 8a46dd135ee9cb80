"""Turns merged bags into systems of linear equations on how often an element occurs."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

from xorunify.guided.columns import Head, Pair, Vector
from xorunify.guided.kind import Kind, Kinds
from xorunify.guided.pairing import odd_heads
from xorunify.guided.rows import Why
from xorunify.guided.state import State
from xorunify_normalize.limits import Tick

Merged: TypeAlias = tuple[tuple[Pair, Why], ...]
# A case of the search costs about as much as 2^4 vectors on the way to the minimal solutions.
_SMALL_GROUP = 4
# With three or more variables, an equation's cases can add more variables than they remove, and are
# mostly instances of each other. `_choices` adds this penalty for such an equation.
_MANY_VARIABLES = 8


class Equation(NamedTuple):
    """The unknowns, weighted by `counts`, sum to the empty multiset.

    This follows from the bags in `atoms`, each taken that many times. The keys of `counts` are
    reduced vectors, and `written` maps each to the argument that it came from.
    """

    head: Head
    atoms: dict[int, int]
    counts: dict[Vector, int]
    written: dict[Vector, Vector]
    why: Why
    source: tuple[Pair, Why]  # The merged bags, which are noted again if this is put off.


class Unknown(NamedTuple):
    """For a single, `single` has the rigid atoms whose sum it is. Otherwise it is None."""

    vector: Vector
    single: Vector | None
    colour: Hashable | None  # Singles can be equal only if their colours are.


class System(NamedTuple):
    """Equations with one head. The singles come first, and `counts` has a row for each equation."""

    head: Head
    atoms: list[dict[int, int]]
    counts: list[list[int]]
    unknowns: list[Unknown]
    kinds: dict[int, Kind]  # Of the atoms in the singles.
    why: Why
    defining: Equation | None  # The only equation, if the system is a definition.


class InsideItself(Exception):
    """A bag is among its own elements."""


def flattened(state: State, source: tuple[Pair, Why], tick: Tick) -> Equation:
    """Flattens two merged bags through their nested bags, and cancels common arguments."""
    pair, why = source
    head, rows = state.columns.heads[pair[0]], state.rows
    times = dict.fromkeys(_outermost_first(state, pair, tick), 0) | {pair[0]: 1, pair[1]: -1}
    counts: dict[Vector, int] = {}
    written: dict[Vector, Vector] = {}
    for atom, n in times.items():  # Outer bags come first, so each count is final when it is read.
        for argument in state.columns.args[atom] if n else ():
            if (reduced := rows.reduce(argument)) is not argument:
                why |= rows.why(argument)
            if (inner := _bag(state, reduced, head)) is not None:
                times[inner] += n
            else:
                counts[reduced] = counts.get(reduced, 0) + n
                written.setdefault(reduced, argument)
    atoms = {atom: n for atom, n in times.items() if n}
    counts = {unknown: n for unknown, n in counts.items() if n}
    return Equation(head, atoms, counts, written, why | state.why_atoms(times), source)


def _bag(state: State, vector: Vector, head: Head) -> int | None:
    if len(vector) != 1:
        return None
    (column,) = vector
    return column if state.columns.heads.get(column) == head else None


def _outermost_first(state: State, pair: Pair, tick: Tick) -> list[int]:
    head = state.columns.heads[pair[0]]
    finished: dict[int, None] = {}
    entered: set[int] = set()
    stack = list(pair)
    while stack:
        tick()
        inner = (_bag(state, argument, head) for argument in state.arguments(stack[-1]))
        if missing := [atom for atom in inner if atom is not None and atom not in finished]:
            if stack[-1] in entered:
                raise InsideItself
            entered.add(stack[-1])
            stack += missing
        else:
            finished[stack.pop()] = None
    return list(reversed(finished))


def is_definition(state: State, equation: Equation) -> bool:
    """Whether a side is empty, or is one unknown that the other side determines.

    Such an equation has at most one case. That unknown must not have become a bag since it was
    flattened, or solving the equation would only merge two bags again.
    """
    for sign in 1, -1:
        side = [(v, n) for v, n in equation.counts.items() if n * sign > 0]
        if not side:
            return True
        (unknown, times), *others = side
        if not (others or any(n % times for n in equation.counts.values())):
            value = state.rows.reduce(equation.written[unknown])
            if _bag(state, value, equation.head) is None:
                return True
    return False


def next_together(state: State, equations: Sequence[Equation]) -> Iterator[list[Equation]]:
    """Yields the equations to be solved now, in groups that share no unknown but singles.

    If the largest counts of a group's equations have n bits in all, finding its minimal solutions
    can take 2^n vectors, however few they are. So only the simplest equation of the group is solved
    now, if that has far fewer than 2^n cases.
    """
    for group in _tied(state, equations):
        sizes = (max(map(abs, each.counts.values())).bit_length() for each in group)
        if len(group) > 1 and (bits := sum(sizes)) > _SMALL_GROUP:
            simplest = min(group, key=partial(_choices, state))
            if _choices(state, simplest) < bits - _SMALL_GROUP:
                group = [simplest]
        yield group


def _choices(state: State, equation: Equation) -> int:
    """Estimates the logarithm of the number of an equation's cases.

    Each pair of unknowns that can share an element is one choice, and each single settles one.
    """
    sides: tuple[Counter[Hashable], ...] = Counter(), Counter()
    for vector, n in equation.counts.items():
        is_single = _is_single(state, vector, equation.head)
        sides[n > 0][odd_heads(state.columns, vector) if is_single else None] += 1
    left, right = sides
    variables = left[None] + right[None]
    pairs = sum(left[a] * right[b] for a in left for b in right if a == b or None in (a, b))
    return pairs - (len(equation.counts) - variables) + _MANY_VARIABLES * (variables > 2)


def _tied(state: State, equations: Sequence[Equation]) -> Iterator[list[Equation]]:
    """Yields the groups of equations that are connected by shared unknowns other than singles."""
    if len(equations) == 1:
        yield list(equations)
        return
    holders: dict[tuple[Head, Vector], list[int]] = {}
    ties = [[v for v in each.counts if not _is_single(state, v, each.head)] for each in equations]
    for number, equation in enumerate(equations):
        for tie in ties[number]:
            holders.setdefault((equation.head, tie), []).append(number)
    seen: set[int] = set()
    for first, equation in enumerate(equations):
        together = [] if first in seen else [first]
        seen.add(first)
        for number in together:  # The list grows as it is read.
            for tie in ties[number]:
                others = [n for n in holders.pop((equation.head, tie), ()) if n not in seen]
                together += dict.fromkeys(others)
                seen.update(others)
        if together:
            yield [equations[number] for number in together]


def _is_single(state: State, vector: Vector, head: Head) -> bool:
    heads = state.columns.heads
    if min(vector, default=0) < 0:
        return False
    return all(heads[atom] != head and state.is_rigid(atom) for atom in vector)


def system_of(state: State, kinds: Kinds, equations: Sequence[Equation], defines: bool) -> System:
    head, why = equations[0].head, 0
    written: dict[Vector, Vector] = {}
    for equation in equations:
        why |= equation.why
        for vector in equation.counts:
            written.setdefault(vector, equation.written[vector])
    singles = [vector for vector in written if _is_single(state, vector, head)]
    unknowns = {v: Unknown(written[v], v, odd_heads(state.columns, v)) for v in singles}
    unknowns |= {v: Unknown(w, None, None) for v, w in written.items() if v not in unknowns}
    kind_of = {atom: kinds.of(state.columns, atom) for vector in singles for atom in vector}
    atoms = [equation.atoms for equation in equations]
    counts = [[equation.counts.get(vector, 0) for vector in unknowns] for equation in equations]
    why |= state.why_atoms(kind_of)
    defining = equations[0] if defines else None
    return System(head, atoms, counts, list(unknowns.values()), kind_of, why, defining)
