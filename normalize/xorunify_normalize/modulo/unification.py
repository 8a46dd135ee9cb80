"""Unification modulo B, by Stickel's algorithm. Subsorts are heeded once a unifier is found."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import TypeAlias

from xorunify_normalize.modulo.nodes import VARIABLE, Algebra, Bindings, Equation, Node
from xorunify_normalize.modulo.sharing import distributions, minimal_solutions
from xorunify_normalize.modulo.sorts import may_have, well_sorted

# The equations to solve, the idempotent bindings so far, and the mask of the variables in use.
_State: TypeAlias = tuple[list[Equation], Bindings, int]


def unifiers(algebra: Algebra, equations: Sequence[Equation], used: int) -> Iterator[Bindings]:
    """Yields a complete set, which need not be minimal. No new variable is in the mask `used`."""
    stack: list[Iterator[_State]] = [iter([(list(equations), {}, used)])]
    while stack:
        for pending, solved, taken in stack[-1]:
            for s, t in pending:
                taken |= s.mask | t.mask
            if (postponed := _decomposed(algebra, pending, solved)) == []:
                yield from well_sorted(algebra, solved, taken) if algebra.has_subsorts else [solved]
            elif postponed is not None:
                step = _ac_step if postponed[-1][0].symbol in algebra.ac else _commutative_step
                stack.append(step(algebra, postponed, solved, taken))
                break
        else:
            stack.pop()


def clash(algebra: Algebra, s: Node, t: Node, depth: int = 2) -> bool:
    """A quick test near the top. If it holds, no renamings of the nodes have a unifier."""
    if s is t or VARIABLE in (s.symbol, t.symbol):
        return False
    if s.symbol != t.symbol or not s.mask | t.mask:
        return True
    if not depth or s.symbol in algebra.ac or s.symbol in algebra.comm:
        return False
    return any(clash(algebra, a, b, depth - 1) for a, b in zip(s.args, t.args, strict=True))


def _decomposed(
    algebra: Algebra, pending: list[Equation], solved: Bindings
) -> list[Equation] | None:
    """Extends `solved`, and returns the equations that need a choice, or None if there is a clash.

    Those equations must wait until every variable is replaced, or the algorithm could loop.
    """
    algebra.tick()
    postponed: list[Equation] = []
    domain, in_values = (-1, -1) if solved else (0, 0)  # These masks only save work.
    seen: set[Equation] = set()  # Without this, shared subterms would be unfolded.
    while pending:
        s, t = pending.pop()
        if (s.mask | t.mask) & domain:
            algebra.tick()
            s, t = algebra.instances((s, t), solved)
        if s is t or (s, t) in seen:
            continue
        if not s.is_open and t.symbol == VARIABLE:
            s, t = t, s
        if s.symbol == VARIABLE:
            if s.mask & t.mask or (s.sort and not may_have(algebra, t, s.sort)):
                return None
            if s.mask & in_values:
                solved.update(zip(solved, algebra.instances(solved.values(), {s: t}), strict=True))
            solved[s], domain, in_values = t, domain | s.mask, in_values | t.mask
        elif s.symbol != t.symbol or not s.mask | t.mask:
            return None
        elif s.symbol in algebra.ac or s.symbol in algebra.comm:
            postponed.append((s, t))
        else:
            seen.add((s, t))
            pending += zip(s.args, t.args, strict=True)
    return postponed[::-1]


def _commutative_step(
    algebra: Algebra, equations: list[Equation], solved: Bindings, used: int
) -> Iterator[_State]:
    """Solves the last equation, with the arguments in either order."""
    s, t = equations.pop()
    for args in dict.fromkeys([t.args, t.args[::-1]]):
        yield [*equations, *zip(s.args, args, strict=True)], dict(solved), used


def _ac_step(
    algebra: Algebra, equations: list[Equation], solved: Bindings, used: int
) -> Iterator[_State]:
    """Solves the last equation: each member becomes the sum of some minimal solutions."""
    s, t = algebra.instances(equations.pop(), solved)
    counts = Counter(s.args)
    counts.subtract(t.args)
    slots = [member for member, count in counts.items() if count]
    singles = {i: member for i, member in enumerate(slots) if not member.is_open}
    pairs = combinations(singles, 2)
    clash = {(i, j) for i, j in pairs if _decomposed(algebra, [(slots[i], slots[j])], {}) is None}
    apart = clash.union(zip(singles, singles, strict=True))  # A single holds its element once.
    parts = minimal_solutions([counts[member] for member in slots], apart, algebra.tick)
    count = len(slots)
    for shares, equal in distributions(algebra, parts, singles, range(count), count, used):
        given = zip(slots, shares, strict=True)
        values = [(x, algebra.apply(s.symbol, share)) for x, share in given if x.is_open]
        yield [*equations, *equal, *values], dict(solved), used
