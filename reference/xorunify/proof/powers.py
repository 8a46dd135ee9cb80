"""The rules for exponentiation. All but loop and power hold under Diffie-Hellman too.

In a solution, each link's column is its base raised to its factor, or to the inverse of that. So a
path of links from s to t has an *offset* D, an integer combination of factors, with t = s^D.

The rules rest on three facts. First, s^D = s only if D is zero. Second, exactly one of the terms
s^D is no power, and it is the smallest. Third, a power is larger than its factors. A state's
`order` holds pairs (low, high) for which low ≤ high is assumed.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from xorunify.proof import model
from xorunify.proof.model import Factor, Path, Vector
from xorunify.proof.state import POWER, Atom, Children, State, require
from xorunify_normalize.terms.term import Term, exp, root


def rule(node: model.OnPowers, state: State) -> Children:
    match node:
        case model.Split(vector, zero, other):
            state.require_valued([vector])
            case = state.copy()
            case.rows.extend([vector])
            yield zero, case
            yield other, replace(state, different=state.different | {vector})
        case model.Zero(vector):
            require(vector in state.different, "the vector is not known to differ from zero")
            require(vector in state.rows, "the vector does not follow")
        case model.Least(vectors, children):
            state.require_valued(vectors)
            require(len(vectors) == len(children) > 0, "there must be a child for each vector")
            for low, child in zip(vectors, children, strict=False):
                below = {(low, high) for high in vectors}
                yield child, replace(state.copy(), order=state.order | below)
        case model.Level(path, child):
            start, end = ends(path, state, offset=[])
            state.rows.extend([start ^ end])
            yield child, state
        case model.Bases(path, first, last, child):
            start, end = ends(path, state, offset=None)
            _require_no_power(first, start, state)
            _require_no_power(last, end, state)
            state.rows.extend([start ^ end])
            yield child, state
        case model.Loop(path, offset):
            start, end = ends(path, state, offset)
            require(start ^ end in state.rows, "the path is not known to be a loop")
            _staying(offset, state)
        case model.Power():
            start, end = ends(node.path, state, node.offset)
            add_power(node, start, end, _staying(node.offset, state), state)
            yield node.next, state


def add_power(
    node: model.Power | model.Rise, start: Vector, end: Vector, staying: list[Vector], state: State
) -> None:
    """Adds an atom for the end of a path. The caller has shown that it differs from the start.

    The start is no power, or is at most the end, so the end is a power and the larger of the two.
    It is also larger than each `staying` factor, since that is a factor of the start or of the end.
    """
    if node.chain:
        here = start
        for low, high in node.chain:
            require((low, high) in state.order, "an inequality of the chain is not known")
            require(here ^ low in state.rows, "the chain is broken")
            here = high
        require(here ^ end in state.rows, "the chain does not reach the end of the path")
    else:
        _require_no_power(node.first, start, state)
    state.rows.extend([state.new(node.atom) ^ end])
    state.atoms[node.atom] = Atom(POWER, [start, *staying])


def raised(
    path: Path, parts: Sequence[tuple[Vector, Term]], exponents: Sequence[int], state: State
) -> tuple[Vector, Term]:
    """Returns the end of the path and a term for it, given terms for its start and its factors."""
    require(len(parts) == 1 + len(exponents), "there must be a base, and a factor an exponent")
    require(sum(map(abs, exponents)) <= len(path), "the exponents exceed the path")
    (base, term), factors = parts[0], list(zip(parts[1:], exponents, strict=False))
    start, end = ends(path, state, [Factor(vector, n) for (vector, _), n in factors])
    require(start ^ base in state.rows, "the base is not the start of the path")
    for (_, factor), n in factors:
        for _ in range(abs(n)):
            term = (exp if n > 0 else root)(term, factor)
    return end, term


def ends(path: Path, state: State, offset: Sequence[Factor] | None) -> tuple[Vector, Vector]:
    """Returns the start and the end of a path, which must have the offset if one is given."""
    require(path and all(abs(move) in state.links for move in path), "this is no path of links")
    passed: list[Vector] = []
    rest: Counter[Vector] = Counter()
    for move in path:
        base, factor, sign = state.links[abs(move)]
        start, end = (base, frozenset([move])) if move > 0 else (frozenset([-move]), base)
        require(not passed or passed[-1] ^ start in state.rows, "the path is broken")
        passed += start, end
        rest[state.rows.remainder(factor)] += sign if move > 0 else -sign
    for vector, exponent in offset or ():
        rest[state.rows.remainder(vector)] -= exponent
    require(offset is None or not any(rest.values()), "the path has another offset")
    return passed[0], passed[-1]


def _staying(offset: Sequence[Factor], state: State) -> list[Vector]:
    """Returns the factors that differ from all of the opposite sign. Requires a non-zero offset."""
    apart = set(map(state.rows.remainder, state.different))
    staying = [
        k
        for k, n in offset
        if n and all(n * m >= 0 or state.rows.remainder(k ^ other) in apart for other, m in offset)
    ]
    require(staying or sum(n for _, n in offset), "the offset might be zero")
    return staying


def _require_no_power(vector: Vector, end: Vector, state: State) -> None:
    require(vector ^ end in state.rows, "the vector is not that end of the path")
    plain = all(state.is_rigid(atom) and state.atoms[atom].symbol != POWER for atom in vector)
    require(plain, "an end of the path might be a power")
