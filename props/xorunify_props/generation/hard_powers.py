"""Hard sums of powers. Equations between random powers nearly always have one unifier, or none."""

from collections.abc import Iterable

from xorunify import Term, exp, root
from xorunify_props.generation.drawing import Draw, HardSum
from xorunify_props.generation.shape import Shape


def mix(shape: Shape) -> list[HardSum]:
    return [
        *[_shared_key] * 3,
        *[_sessions, _orbits] * 2,
        _sum_as_base,
        _own_exponent,
        _with_its_base,
    ]


def _power(draw: Draw, base: Term, factors: Iterable[Term]) -> Term:
    for factor in factors:
        base = (root if draw.choose(5) == 4 else exp)(base, factor)
    return base


def _factors(draw: Draw) -> list[Term]:
    kinds = [draw.constant, draw.variable, draw.small]
    return [draw.pick(kinds)() for _ in range(draw.pick([1, 1, 2]))]


def _shared_key(draw: Draw, half: bool) -> list[Term]:
    """a^(X * Y) + a^(b * Z): the factors must be paired off."""
    count = draw.pick([2, 2, 2, 3])
    signs = [root if draw.choose(4) == 3 else exp for _ in range(count)]
    unknowns = iter(draw.distinct(2 * count))
    base = draw.pick([draw.constant(), draw.small()])
    keys: list[Term] = []
    for side in range(1 if half else 2):
        key = draw.small() if draw.choose(6) == 5 else base
        for sign in signs:
            unknown = next(unknowns)
            key = sign(key, draw.small() if draw.choose(4) >= 3 - side else unknown)
        keys.append(key)
    return keys


def _orbits(draw: Draw, half: bool) -> list[Term]:
    """X^a + Y^b + c^Z + c^a: each may cancel against another, or lose its exponent."""
    common = draw.constant()
    summands: list[Term] = []
    for x in draw.distinct(draw.pick([2, 2, 3] if half else [4, 4, 3, 3, 2])):
        base, factor = draw.pick([(x, draw.constant()), (common, x), (common, draw.small())])
        summands.append(_power(draw, base, [factor, *_factors(draw)[1:]]))
    return summands


def _sessions(draw: Draw, half: bool) -> list[Term]:
    """c^X + c^Y + c^a + c^Z, or f(X^a) + f(Y^b) + f(Z^a) + f(c): no base can absorb the rest."""
    common, head = draw.constant(), draw.shape.narrowest
    hashed = draw.choose(2)
    summands: list[Term] = []
    for x in draw.distinct(2 if half else 4):
        unknown = draw.small() if draw.choose(4) == 3 else x
        if hashed:
            summands.append(draw.applied(head, _power(draw, unknown, [draw.constant()])))
        else:
            summands.append(_power(draw, common, [unknown]))
    return summands


def _sum_as_base(draw: Draw, half: bool) -> list[Term]:
    """(X + Y)^a + b^X: the sum may collapse to a power."""
    x, y = draw.distinct(2)
    first = _power(draw, x ^ draw.small(), _factors(draw))
    base = draw.pick([draw.constant(), y ^ draw.small(), x])
    return [first, _power(draw, base, _factors(draw)), *[draw.small()] * (draw.choose(4) == 3)]


def _own_exponent(draw: Draw, half: bool) -> list[Term]:
    """X^f(X) + a^Y, or X + Y^(X^a): a cycle through an exponent, which may yet cancel."""
    x, y = draw.distinct(2)
    inside = draw.pick([x, _power(draw, x, _factors(draw)), x ^ draw.small()])
    factor = draw.applied(draw.pick(draw.shape.heads), inside) if draw.choose(2) else inside
    power = _power(draw, draw.pick([x, y, draw.constant()]), [factor, *_factors(draw)[1:]])
    return [power, draw.pick([x, _power(draw, draw.small(), _factors(draw))])]


def _with_its_base(draw: Draw, half: bool) -> list[Term]:
    """X + X^Y + a + a^b: X may cancel against a or against a^b, or X^Y against either."""
    x, y, z, u = draw.distinct(4)
    pairs = [(x, z), (draw.one_of(y, draw.small()), draw.one_of(u, draw.small()))][: 2 - half]
    return [term for base, factor in pairs for term in (base, _power(draw, base, [factor]))]
