"""Hard problems without XOR: variables that are bound through others, and cycles through them.

Each recipe gives a list whose first half is to be set equal to its second.
"""

from xorunify import Term, inv
from xorunify_props.generation.drawing import Draw, HardSum
from xorunify_props.generation.editing import occurrences, replaced
from xorunify_props.generation.shape import Shape


def mix(shape: Shape) -> list[HardSum]:
    return [_chain, _chain, _two_views, _two_views, _two_values, _alias]


def _wrapped(draw: Draw, term: Term) -> Term:
    """Mostly puts the term under a symbol, and otherwise inverts it or leaves it as it is."""
    if draw.shape.heads and draw.choose(4) < 3:
        return draw.applied(draw.pick(draw.shape.heads), term)
    return inv(term) if draw.shape.inv and draw.choose(2) else term


def _chain(draw: Draw, half: bool) -> list[Term]:
    """<Y, X, Z> =? <g(Z, a), f(Y), X>: the last link may close a cycle."""
    chain = draw.distinct(draw.pick([2, 2, 3]))
    ends = [*chain[1:], draw.one_of(draw.constant(), draw.small(), chain[0])]
    links = [[x, _wrapped(draw, end)] for x, end in zip(chain, ends, strict=True)]
    return _shuffled(draw, links, half)


def _alias(draw: Draw, half: bool) -> list[Term]:
    """<X, X> =? <Y, f(Y)>: once two variables are one, either stands for the other."""
    x, y, z = draw.distinct(3)
    return _shuffled(draw, [[x, y], [x, _wrapped(draw, draw.one_of(y, y, z))]], half)


def _shuffled(draw: Draw, links: list[list[Term]], half: bool) -> list[Term]:
    """The left sides and then the right sides of the links, in random order and orientation."""
    mixed: list[list[Term]] = []
    for link in links:
        mixed.insert(draw.choose(len(mixed) + 1), draw.pick([link, link[::-1]]))
    return [link[side] for side in range(2 - half) for link in mixed]


def _two_views(draw: Draw, half: bool) -> list[Term]:
    """g(X, f(f(Y))) =? g(f(a), f(X)): each side hides other parts of one term behind variables."""
    whole = _wrapped(draw, _wrapped(draw, draw.term(draw.shape.max_size // 3)))
    views = [whole] * (2 - half)
    for i in [*range(len(views))] * 2:
        places = list(occurrences([views[i]]))
        position, _ = draw.pick(places[1:] or places)
        (views[i],) = replaced([views[i]], position, draw.variable())
    return views


def _two_values(draw: Draw, half: bool) -> list[Term]:
    """<X, X> =? <g(Y, a), g(b, Z)>: the values of one variable must be unified in turn."""
    x = draw.variable()
    return [x, _wrapped(draw, x)] if half else [x, x, *_two_views(draw, half)]
