"""Links, paths of links, and the offsets of paths."""

from typing import NamedTuple, TypeAlias

from xorunify.guided.columns import Vector
from xorunify.guided.rows import Rows, Why
from xorunify_normalize.terms.term import Term


class Factor(NamedTuple):
    """The factor of the power at `position`, with the sign 1 for exp and -1 for root."""

    position: int
    sign: int
    vector: Vector
    term: Term


class End(NamedTuple):
    vector: Vector
    term: Term


class Link(NamedTuple):
    """power = base^factors"""

    base: End
    power: End
    factors: list[Factor]
    why: Why = 0


# Links, each with 1 if it is followed from its base to its power, and -1 if backwards.
Path: TypeAlias = list[tuple[Link, int]]
# For each factor in reduced form, its exponent, which is not zero.
Offset: TypeAlias = dict[Vector, int]
# An offset in which each factor is given as the problem has it.
Exponents: TypeAlias = list[tuple[Factor, int]]


def start(path: Path) -> End:
    link, direction = path[0]
    return link.base if direction > 0 else link.power


def end(path: Path) -> End:
    link, direction = path[-1]
    return link.power if direction > 0 else link.base


def follow(path: Path, rows: Rows, written: dict[Vector, Factor]) -> tuple[Exponents, Why]:
    """Returns the path's offset, and why it has that. `written` picks one among equal factors."""
    offset: Offset = {}
    why, here = 0, start(path).vector
    for (base, power, factors, why_link), direction in path:
        why |= why_link
        first, last = (base, power) if direction > 0 else (power, base)
        if here != first.vector:
            why |= rows.why(here ^ first.vector)
        here = last.vector
        for factor in factors:
            same = written.setdefault(reduced := rows.reduce(factor.vector), factor)
            if same is not factor:
                why |= rows.why(same.vector ^ factor.vector)
            offset[reduced] = offset.get(reduced, 0) + factor.sign * direction
    return [(written[factor], n) for factor, n in offset.items() if n], why
