"""Hard sums of commutative symbols, whose arguments can be equal in either order."""

from collections.abc import Callable

from xorunify import App, Term
from xorunify_normalize.theory.theory import commutative_symbols
from xorunify_props.generation.drawing import Draw, HardSum
from xorunify_props.generation.shape import Shape


def mix(shape: Shape) -> list[HardSum]:
    return [_either_way, _either_way, _nested]


def _builder(draw: Draw) -> Callable[[Term, Term], Term]:
    symbol = draw.pick(commutative_symbols(draw.shape.theory))
    return lambda left, right: App(symbol, left, right)


def _either_way(draw: Draw, half: bool) -> list[Term]:
    """key(X, Y) + key(a, Z): both orders give a unifier."""
    key, (x, y, z) = _builder(draw), draw.distinct(3)
    left = key(x, draw.one_of(y, y, draw.small()))
    return [left] if half else [left, key(draw.small(), draw.one_of(z, x, draw.constant()))]


def _nested(draw: Draw, half: bool) -> list[Term]:
    """key(key(X, Y), Z) + key(key(a, b), key(U, a)): a solver may take the symbol for an AC one."""
    key, (x, y, z, u) = _builder(draw), draw.distinct(4)
    left = key(key(x, y), draw.one_of(z, key(z, x), draw.constant()))
    inner = key(draw.constant(), draw.small())
    return [left] if half else [left, key(inner, draw.one_of(u, key(u, draw.constant())))]
