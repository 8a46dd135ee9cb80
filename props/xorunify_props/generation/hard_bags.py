"""Hard sums of bags (terms of an AC symbol). Two random bags are rarely equal in several ways."""

from collections.abc import Callable

from xorunify import App, Term
from xorunify_normalize.theory.theory import ac_symbols
from xorunify_props.generation.drawing import Draw, HardSum
from xorunify_props.generation.shape import Head, Shape


def mix(shape: Shape) -> list[HardSum]:
    with_heads = [_elements, _elements, _system, _cycle] if _free_heads(shape) else []
    return [*[_overlap] * 3, _repeats, _masked, _several, *with_heads]


def _free_heads(shape: Shape) -> list[Head]:
    return [head for head in shape.heads if head[0] not in ac_symbols(shape.theory)]


def _builder(draw: Draw) -> Callable[..., Term]:
    """A function that builds bags of one AC symbol. A variable gets the wish to be such a bag."""
    symbol = draw.pick(ac_symbols(draw.shape.theory))
    draw.wishes[draw.variable()] = App(symbol, draw.constant(), draw.constant())
    return lambda *args: App(symbol, *args)


def _some(draw: Draw, *options: list[Term]) -> list[Term]:
    return draw.pick(options)


def _others(draw: Draw) -> list[Term]:
    kinds = [draw.constant, draw.constant, draw.small]
    return [draw.pick(kinds)() for _ in range(draw.pick([1, 1, 2]))]


def _overlap(draw: Draw, half: bool) -> list[Term]:
    """(X ++ Y) + (Z ++ a ++ b): a variable may be split between two others."""
    bag, (x, y, z, u) = _builder(draw), draw.distinct(4)
    left = bag(x, *_some(draw, [y], [y], [y, draw.constant()], _others(draw)))
    right = bag(draw.one_of(z, z, draw.constant()), *_some(draw, [u], _others(draw)))
    return [left] if half else [left, right]


def _repeats(draw: Draw, half: bool) -> list[Term]:
    """(X ++ X ++ a) + (Y ++ Z): a repeated variable gives each of its elements twice."""
    bag, (x, y, z) = _builder(draw), draw.distinct(3)
    left = bag(x, x, *_some(draw, [], [x], [y], [draw.constant()]))
    right = bag(z, *_some(draw, [z], [y], [z, draw.constant()], _others(draw)))
    return [left] if half else [left, right]


def _masked(draw: Draw, half: bool) -> list[Term]:
    """((X + a) ++ X) + (b ++ Y): a sum may be one element, or several."""
    bag, (x, y, z) = _builder(draw), draw.distinct(3)
    left = bag(x ^ draw.small(), draw.one_of(x, y, y, draw.small()))
    return [left] if half else [left, bag(draw.one_of(z, draw.small()), *_others(draw))]


def _several(draw: Draw, half: bool) -> list[Term]:
    """(X ++ a) + (Y ++ b) + (c ++ a) + (U ++ b): which cancels which?"""
    bag, unknowns = _builder(draw), draw.distinct(2 if half else 4)
    return [bag(draw.one_of(x, x, draw.constant()), draw.constant()) for x in unknowns]


def _elements(draw: Draw, half: bool) -> list[Term]:
    """(f(X) ++ f(Y)) + (f(a) ++ Z): elements must find partners that they unify with."""
    bag, head = _builder(draw), draw.pick(_free_heads(draw.shape))
    x, y, z, u = draw.distinct(4)
    left = bag(draw.applied(head, x), draw.one_of(draw.applied(head, y), y))
    last = draw.one_of(u, draw.applied(head, u), draw.applied(head, draw.constant()))
    return [left] if half else [left, bag(draw.applied(head, draw.one_of(z, draw.small())), last)]


def _system(draw: Draw, half: bool) -> list[Term]:
    """g(X ++ Y, X ++ Z) + g(U ++ a, U ++ b): two equations share their unknowns."""
    bag, (x, y, z, u) = _builder(draw), draw.distinct(4)
    symbol, arity = max(_free_heads(draw.shape), key=lambda head: head[1])
    sides = (
        [[x, draw.one_of(y, z)] for _ in range(arity)],
        [[u, draw.small()] for _ in range(arity)],
    )
    return [App(symbol, *(bag(*args) for args in side)) for side in sides[: 2 - half]]


def _cycle(draw: Draw, half: bool) -> list[Term]:
    """X + f((X ++ a) + (Y ++ Z)): a cycle through a bag, which may cancel or be absorbed."""
    bag, (x, y, z) = _builder(draw), draw.distinct(3)
    inside = draw.one_of(bag(x, draw.small()) ^ bag(y, z), bag(x ^ y, draw.small()), bag(x, y))
    return [x, draw.one_of(draw.applied(draw.pick(_free_heads(draw.shape)), inside), inside)]
