"""The rules for the powers of Diffie-Hellman, where an offset is a product of any values.

`powers.py` defines paths and offsets, and has the rules that hold in both theories. Here s^D = s
only if D is 1 or s is neutral. It remains true that exactly one of the terms s^D is no power, and
that it is the smallest.
"""

from collections import Counter

from xorunify.proof import model, powers, products
from xorunify.proof.state import POWER, Atom, Children, Link, Relation, State, add, require
from xorunify_normalize.terms.names import FIXED

_NEUTRAL = Atom(FIXED, [])


def rule(node: model.OnExponents, state: State) -> Children:
    if isinstance(node, model.Pairs):
        _require_left_over(node, state)
        return
    start, end = powers.ends(
        node.path, state, node.offset if isinstance(node, model.Rise) else None
    )
    match node:
        case model.Fixed(_, atom, child):
            require(state.atom(atom) == _NEUTRAL, f"atom {atom} is not neutral")
            require(start ^ {atom} in state.rows, "the path is not known to start at neutral")
            state.rows.extend([start ^ end])
            yield child, state
        case model.Returns(path, atom, child, neutral):
            require(start ^ end in state.rows, "the path is not known to return")
            fixed = state.copy()
            state.new(atom)
            state.relations = {**state.relations, atom: _offset(path, state)}
            yield child, state
            fixed.rows.extend([start ^ fixed.new(atom)])
            fixed.atoms[atom] = _NEUTRAL
            yield neutral, fixed
        case model.Shorten(path, column, atom, child):
            products.name(column, _offset(path, state), state)
            state.rows.extend([end ^ state.new(atom)])
            state.links = {**state.links, atom: Link(start, frozenset([column]), 1)}
            yield child, state
        case model.Rise(atom, _, offset, _, _, child):
            # Each factor of a lone exponent is a factor of the start or of the end.
            require(state.is_nonzero(start ^ end), "the ends of the path might be equal")
            lone = [vector for vector, n in offset if n and len(offset) == 1]
            state.require_valued(lone)
            powers.add_power(node, start, end, lone, state)
            yield child, state


def _offset(path: model.Path, state: State) -> Relation:
    links = ((state.links[abs(move)], move) for move in path)
    return [(link.factor, link.sign if move > 0 else -link.sign) for link, move in links]


def _require_left_over(node: model.Pairs, state: State) -> None:
    """Refutes a zero sum of the ends of paths and of atoms that are no powers, by an unpaired one.

    Such members must be equal in pairs. Otherwise take the largest value that is left over. If it
    is one summand, nothing cancels it. If it is a sum, it is the base of an even number of members,
    so a larger one is left over too.
    """
    members = [end for path in node.paths for end in powers.ends(path, state, None)]
    for atom in node.combination:
        require(
            state.is_rigid(atom) and state.atoms[atom].symbol != POWER,
            f"atom {atom} might be a power",
        )
        members.append(frozenset([atom]))
    require(add(members) in state.rows, "the sum does not follow")
    left = {vector for vector, n in Counter(map(state.rows.remainder, members)).items() if n % 2}
    if len(left) % 2 == 0:
        require(
            (chosen := state.rows.remainder(node.vector)) in left, "the vector is not left over"
        )
        alone = all(state.is_nonzero(chosen ^ other) for other in left - {chosen})
        require(alone, "the vector might equal another")
