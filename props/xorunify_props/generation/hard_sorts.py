"""Hard sums of sorted names, which must cancel in pairs and absorb nothing."""

from xorunify import App, Term, inv, xor
from xorunify_props.generation.drawing import Draw, HardSum
from xorunify_props.generation.shape import Shape


def mix(shape: Shape) -> list[HardSum]:
    return [_pairings, _pairings, _under_a_symbol, _beside_a_message]


def _names(draw: Draw, count: int) -> list[Term]:
    """Names, most of them distinct variables of one sort. Some are constants, or of other sorts."""
    sorts = draw.shape.theory.sorts
    usual = draw.pick(sorts)
    names: list[Term] = []
    for i in range(count):
        variables, constants = draw.shape.sorted[draw.pick(sorts) if draw.choose(8) == 7 else usual]
        names.append(constants[i % 2] if draw.choose(3) == 2 else variables[i % 4])
    return names


def _pairings(draw: Draw, half: bool) -> list[Term]:
    """N + M + P + na"""
    return _names(draw, draw.pick([2, 2, 3] if half else [4, 4, 4, 3, 6]))


def _under_a_symbol(draw: Draw, half: bool) -> list[Term]:
    """f(N + M) + f(P + X), or f(N) + f(M) + f(P) + f(X)"""
    names = _names(draw, 2 if half else 4)
    if draw.choose(2):
        names[-1] = draw.small()
    if not draw.shape.heads:
        return names
    symbol, arity = draw.pick(draw.shape.heads)
    others = [draw.small() for _ in range(arity - 1)]
    insides = names if draw.choose(2) else [xor(*names[i : i + 2]) for i in range(0, len(names), 2)]
    return [App(symbol, inside, *others) for inside in insides]


def _beside_a_message(draw: Draw, half: bool) -> list[Term]:
    """N + inv(N) + X + inv(X): X may become a name, but the sorted N can be nothing else."""
    keys = [*_names(draw, draw.pick([1, 1, 2])), *[draw.small()] * (not half)]
    if draw.shape.inv and draw.choose(3):
        return [summand for key in keys for summand in (key, inv(key))]
    return [*keys, draw.small()]
