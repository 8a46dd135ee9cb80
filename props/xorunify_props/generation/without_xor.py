"""Turns hard sums into equations without XOR: summands that were to cancel are set equal."""

from collections.abc import Sequence
from functools import reduce

from xorunify import App, Term
from xorunify_normalize.terms.term import is_sum, sides_of
from xorunify_normalize.theory.theory import variadic_symbols
from xorunify_props.generation.drawing import Draw
from xorunify_props.generation.editing import mapped


def unmasked(terms: Sequence[Term]) -> list[Term]:
    """Replaces each sum by its first summand. The recipes add the others only to mask that one."""
    return mapped(terms, lambda term: term.args[0] if is_sum(term) else None)


def pattern(draw: Draw, summands: Sequence[Term]) -> Term:
    """One term that holds all the summands, or only the first if there is no binary symbol."""
    return _joined(_joiner(draw), unmasked(summands))[0]


def opposed(draw: Draw, summands: Sequence[Term]) -> list[Term]:
    """The sides of equations that set the first half against the second."""
    terms, half = unmasked(summands), len(summands) // 2
    symbol = _joiner(draw) if draw.choose(4) < 3 else None
    halves = _joined(symbol, terms[:half]), _joined(symbol, terms[half : 2 * half])
    return sides_of(zip(*halves, strict=True))


def _joiner(draw: Draw) -> str | None:
    """A binary symbol, mostly a commutative one, so that terms choose partners as in a sum."""
    binary = [symbol for symbol, arity in draw.shape.heads if arity == 2]
    return draw.pick([*variadic_symbols(draw.shape.theory) * 6, *binary]) if binary else None


def _joined(symbol: str | None, terms: list[Term]) -> list[Term]:
    return terms if symbol is None else [reduce(lambda s, t: App(symbol, s, t), terms)]
