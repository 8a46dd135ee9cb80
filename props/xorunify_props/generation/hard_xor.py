"""The hard sums of plain E: forced cancelling, cycles through XOR, and collapsing inverses."""

from xorunify import App, Term, inv
from xorunify_props.generation.drawing import Draw, HardSum
from xorunify_props.generation.shape import Shape


def mix(shape: Shape) -> list[HardSum]:
    kinds: list[HardSum] = [_plain]
    if shape.has_only_sums:
        kinds += [_linear] * 4
    if shape.heads:
        kinds += [_cancelling] * 3 + [_cyclic] * 2
    if shape.inv:
        kinds += [_collapsing] * 2 + [_key_pairs]
    return kinds


def _plain(draw: Draw, half: bool) -> list[Term]:
    return [draw.term(draw.shape.max_size // 2) for _ in range(1 if half else 2)]


def _linear(draw: Draw, half: bool) -> list[Term]:
    """X + Y + a + X: a short row of a linear system, in which a summand may repeat."""
    count = 1 + draw.choose(3) + (not half)
    return [draw.constant() if draw.choose(4) == 3 else draw.variable() for _ in range(count)]


def _cancelling(draw: Draw, half: bool) -> list[Term]:
    """f(X) + f(Y) + f(a) + f(Z + b): equal heads, and no variable to absorb them."""
    symbol, arity = head = draw.pick([draw.shape.narrowest, *draw.shape.heads])
    others = [draw.variable() for _ in range(arity - 1)]
    summands: list[Term] = []
    for x in draw.distinct(draw.pick([2, 2, 3] if half else [4, 4, 4, 3, 6, 2])):
        inside = draw.small() if draw.choose(3) == 2 else x
        alike = draw.choose(3) < 2
        summands.append(App(symbol, inside, *others) if alike else draw.applied(head, inside))
    return summands


def _cyclic(draw: Draw, half: bool) -> list[Term]:
    """X + f(X + Y) + f(Z): the occurs check fails, unless XOR offers a way out."""
    x, head = draw.pick(draw.variables[:2]), draw.pick(draw.shape.heads)
    inside = draw.one_of(x, x ^ draw.variable(), x ^ draw.small())
    rivals = [draw.applied(head, draw.small()) for _ in range(draw.choose(2 if half else 3))]
    return [x, draw.applied(head, inside), *rivals]


def _collapsing(draw: Draw, half: bool) -> list[Term]:
    """inv(X + a) + b + c: the inverse must vanish, so its argument must be an inverse."""
    x = draw.variable()
    inside = draw.pick([x, x ^ draw.small(), draw.small()])
    rest = draw.variables if draw.choose(2) else []
    return [inv(inside), *(draw.term(3, rest) for _ in range(draw.choose(2) + (not half)))]


def _key_pairs(draw: Draw, half: bool) -> list[Term]:
    """X + inv(X) + t + inv(t): either of X and inv(X) may be the inverse."""
    keys = [draw.variable(), *[draw.small()] * (not half)]
    return [summand for key in keys for summand in (key, inv(key))]
