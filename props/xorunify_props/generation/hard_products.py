"""Hard sums under Diffie-Hellman. Most equations in a group have exactly one unifier."""

from xorunify import NEUTRAL, ONE, Term, exp, mult, recip
from xorunify_props.generation import hard_powers
from xorunify_props.generation.drawing import Draw, HardSum
from xorunify_props.generation.shape import Shape


def mix(shape: Shape) -> list[HardSum]:
    own = [_linear, _masked, _in_a_sum, _cycle, _exponents, _own_base, _factors, _factors]
    return [*own * 2, *hard_powers.mix(shape)]


def _product(draw: Draw, *factors: Term) -> Term:
    """A product in which some factors are inverted or repeated. It also records a wish."""
    draw.wishes[draw.variable()] = draw.one_of(
        mult(draw.constant(), draw.constant()), recip(draw.constant()), ONE, NEUTRAL
    )
    written: list[Term] = []
    for factor in factors:
        form = draw.choose(5)
        written += [recip(factor)] if form == 3 else [factor] * (1 + form // 4)
    return mult(*written)


def _hashed(draw: Draw, inside: Term) -> Term:
    return draw.applied(draw.shape.narrowest, inside)


def _linear(draw: Draw, half: bool) -> list[Term]:
    """X * X * a + Y * Y * Y: solvable over the rationals, and perhaps not over the integers."""
    x, y, z = draw.distinct(3)
    left = _product(draw, x, draw.one_of(x, y, draw.constant()))
    return [left] if half else [left, _product(draw, draw.one_of(y, z, draw.small()), draw.small())]


def _factors(draw: Draw, half: bool) -> list[Term]:
    """f(X) * f(Y) + f(a) * f(Z): the factors must be paired off, at least modulo a square."""
    x, y, z, u = draw.distinct(4)
    left = mult(_hashed(draw, x), _hashed(draw, y), *[u, u] * (draw.choose(4) == 3))
    right = mult(_hashed(draw, draw.one_of(z, draw.small())), _hashed(draw, draw.small()))
    return [left] if half else [left, right]


def _masked(draw: Draw, half: bool) -> list[Term]:
    """(X + a) * X + b: of two terms that differ by a, at most one is a product."""
    x, y = draw.distinct(2)
    left = _product(draw, x ^ draw.small(), draw.one_of(x, y, x ^ y))
    return [left] if half else [left, _product(draw, draw.small(), draw.small())]


def _in_a_sum(draw: Draw, half: bool) -> list[Term]:
    """X * a + Y * b + X + c: a product may cancel another, or be one factor."""
    unknowns = draw.distinct(2 if half else draw.pick([2, 3]))
    products = [_product(draw, x, draw.constant()) for x in unknowns]
    return [*products, draw.one_of(unknowns[0], draw.small()), *[draw.small()] * draw.choose(2)]


def _cycle(draw: Draw, half: bool) -> list[Term]:
    """X + f(X * Y), or X + a^(X * Y): another factor may cancel the one that closes the cycle."""
    x, y = draw.distinct(2)
    inside = _product(draw, x, draw.one_of(y, _hashed(draw, y), draw.small()))
    tower = exp(exp(draw.constant(), x), draw.one_of(y, draw.small()))
    return [x, draw.one_of(_hashed(draw, inside), exp(draw.small(), inside), tower)]


def _exponents(draw: Draw, half: bool) -> list[Term]:
    """a^(X * b) + Y^c: an exponent may be a product, or 1."""
    x, y, z = draw.distinct(3)
    base = draw.one_of(draw.constant(), z)
    left = exp(base, draw.one_of(x, _product(draw, x, draw.small())))
    return [left] if half else [left, draw.one_of(base, exp(draw.one_of(base, y), draw.small()))]


def _own_base(draw: Draw, half: bool) -> list[Term]:
    """X^Y + X^a: the exponents are equal, or the base is neutral."""
    x, y, z = draw.distinct(3)
    base = draw.one_of(x, x, x ^ draw.small())
    return [exp(base, y), draw.one_of(base, exp(base, draw.one_of(z, draw.small())))]
