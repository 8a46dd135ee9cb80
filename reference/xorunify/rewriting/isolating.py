"""Solves an equation for a variable that lies only below operations that can be undone.

X + f(Y) =? a has the one most general unifier X -> a + f(Y). Variants would find that too, but a
sum or a product of a few variables has thousands of them.
"""

from collections.abc import Iterator

from xorunify_normalize.modulo.nodes import VARIABLE, Algebra, Equation, Node, mask_of
from xorunify_normalize.terms.names import EXP, INV, MULT, PMULT, RECIP, XOR
from xorunify_normalize.theory.named import PAIRING
from xorunify_normalize.theory.theory import has_products

_INVERTIBLE = XOR, INV, MULT, RECIP, EXP, PMULT


def isolations(algebra: Algebra, side: Node, value: Node) -> Iterator[Equation]:
    """Equations x = t that have the same solutions as side = value, and where t lacks x."""
    if side.symbol == VARIABLE:
        if not side.mask & value.mask and algebra.order.holds(value.sort, side.sort):
            yield side, value
        return
    for i, arg in enumerate(side.args if side.symbol in _INVERTIBLE else ()):
        algebra.tick()
        others = [*side.args[:i], *side.args[i + 1 :]]
        is_alone = arg.mask & ~(value.mask | mask_of(others))
        if is_alone and (undone := _undone(algebra, side.symbol, i, others, value)):
            yield from isolations(algebra, arg, undone)


def _undone(algebra: Algebra, symbol: str, i: int, others: list[Node], value: Node) -> Node | None:
    """What argument i must be, if the symbol gives the value and has these other arguments."""
    apply = algebra.apply
    if symbol in (XOR, INV) or (symbol == RECIP and has_products(algebra.theory)):
        return apply(symbol, [value, *others])
    if symbol == MULT and has_products(algebra.theory):
        return apply(MULT, [value, apply(RECIP, [apply(MULT, others)])])
    if (symbol, i) == (EXP, 0) and has_products(algebra.theory):
        return apply(EXP, [value, apply(RECIP, others)])
    if (symbol, i) == (PMULT, 1) and PAIRING in algebra.theory.use:
        return apply(PMULT, [apply(RECIP, others), value])
    return None
