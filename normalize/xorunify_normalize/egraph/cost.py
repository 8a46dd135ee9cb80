"""What a table will cost egglog: whether it fits in memory, and in which slices to hand it over.

No answer rests on these estimates. A row that is never loaded leaves a term without a normal form,
which is an error.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from xorunify_normalize.direct.normalizer import PRODUCT, Normalizer
from xorunify_normalize.egraph.table import BLOCK, Row, Table
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import (
    MAX_FACTORS,
    Tick,
    require_few_elements,
    require_few_factors,
    require_few_summands,
    require_small_products,
)
from xorunify_normalize.terms.names import EXP
from xorunify_normalize.theory.theory import ac_symbols

# Estimates of time, in units of one member of a set: for a row, for the iterations that one level
# of the terms takes, and for a whole slice. A slice takes under a second.
_ROW, _LEVEL, _SLICE = 20, 5000, 500_000
# The bounds of `_members` for a single atom.
_ATOM = 1, 0, 1, 0
# The relations that add up two multisets.
_JOINING = frozenset({"join", "times", "recip", "raise"})


def slices(table: Table, tick: Tick) -> Sequence[Iterable[Row]]:
    """The rows, in slices that egglog finishes quickly, since it cannot be interrupted.

    No row comes before its operands. Raises LimitError if the normal forms may not fit in memory.
    """
    size = len(table.rows) + BLOCK * len(table.blocks)
    if size < _SLICE.bit_length() - 1:  # It fits even if each row doubles a multiset.
        return [table.rows]
    joins = any(row[0] in _JOINING for row in table.rows)
    counted = _elements(table, tick) if joins else {}
    if size**2 <= 2 * _SLICE and sum(counted.values()) <= _SLICE:
        return [table.rows]
    members = _members_within_limits(table, counted, tick)
    parts: list[list[Row]] = [[]]
    time = BLOCK * len(table.blocks)  # The blocks go with the first slice.
    for level in _levels(table):
        time += _LEVEL
        for row in level:
            if (time := time + _ROW + members[row]) > _SLICE:
                parts.append([])
                time = members[row]
            parts[-1].append(row)
    return parts


def _levels(table: Table) -> list[list[Row]]:
    """The rows, grouped by height. One iteration of egglog serves all the rows of a level."""
    levels: list[list[Row]] = []
    heights: dict[int, int] = {}
    for row, node in table.rows.items():
        heights[node] = height = max(heights.get(row[2], -1), heights.get(row[3], -1)) + 1
        if height == len(levels):
            levels.append([])
        levels[height].append(row)
    return levels


def _members_within_limits(table: Table, counted: Mapping[int, int], tick: Tick) -> dict[Row, int]:
    """For each row, a bound on the members of the set or multiset that egglog builds for it."""
    bounds: dict[Row, int] = {}
    summands, factors = BLOCK * len(table.blocks), 0
    for row, members in _members(table):
        tick()
        bounds[row] = counted.get(table.rows[row], members)
        if row[0] in ("exp", "root"):
            factors += members
        else:
            summands += members
    require_few_summands(summands)
    require_few_factors(factors, MAX_FACTORS)
    return bounds


def _members(table: Table) -> Iterator[tuple[Row, int]]:
    """For each row, a bound on the summands of its sum, or on the distinct factors of its power."""
    atoms = len(table.symbols) + sum(
        relation != "free" or bool(x or y)  # The names are among the symbols.
        for relation, _, x, y in table.rows
        if relation != "plus"
    )
    factors = len({y for relation, _, _, y in table.rows if relation in ("exp", "root")})
    # For each node: the summands and the distinct factors on top, and the most of each anywhere.
    bounds = {0: (0, 0, 0, 0)} | dict.fromkeys(table.blocks.values(), (BLOCK, 0, BLOCK, 0))
    for row, node in table.rows.items():
        relation, _, x, y = row
        (wide, high, widest, highest), other = bounds.get(x, _ATOM), bounds.get(y, _ATOM)
        widest, highest, members = max(widest, other[2]), max(highest, other[3]), 0
        if relation in ("free", "join", "one"):
            wide, high = 1, 0
        elif relation == "call" or relation in _JOINING:  # Any part of the operands may be left.
            wide, high = max(1, widest), highest
        elif relation == "plus":  # All summands but one may cancel.
            wide = members = min(wide + other[0], atoms)
            high = max(high, other[1])
        elif relation == "inv":  # inv(inv(s)) is s.
            wide = max(1, wide)
        else:  # All factors may cancel, which leaves the base.
            wide = max(1, wide)
            high = members = min(high + 1, factors)
        if (bound := (wide, high, max(widest, wide), max(highest, high))) != _ATOM:
            bounds[node] = bound
        yield row, members


def _elements(table: Table, tick: Tick) -> dict[int, int]:
    """For each node that adds up multisets, a bound on its members. egglog visits each copy.

    The first bound is cheap, but it ignores cancelling. A table is refused only if it is too large
    with the true sizes of its terms as well.
    """
    with suppress(LimitError):
        return _bound_elements(table, {})
    return _bound_elements(table, _true_sizes(table, tick))


def _true_sizes(table: Table, tick: Tick) -> dict[int, int]:
    """For the node of each term, the copies in the bag, product or exponent of its normal form."""
    direct, sizes = Normalizer(table.theory, tick), list[int]()
    numbers, bags = direct.numbers(list(table.nodes)), ac_symbols(table.theory)
    for head, parts in direct.forms:
        if head == PRODUCT or head in bags:
            sizes.append(sum(map(abs, parts[1::2])))
        else:
            sizes.append(sizes[parts[-1]] if head == EXP else 1)
    return {node: sizes[n] for node, n in zip(table.nodes.values(), numbers, strict=True)}


def _bound_elements(table: Table, known: Mapping[int, int]) -> dict[int, int]:
    counted: dict[int, int] = {}
    total = 0
    bounds: dict[int, tuple[int, int]] = {}  # The copies on top of a node, and the most anywhere.
    for (relation, _, x, y), node in table.rows.items():
        (top, most), (other, most_there) = bounds.get(x, (1, 1)), bounds.get(y, (1, 1))
        most = max(most, most_there)
        if relation in _JOINING:
            counted[node] = top + other
            total += counted[node]
            (require_few_elements if relation == "join" else require_small_products)(total)
            top = counted[node]
        else:  # A rule may return any part, and the other operations may return an operand.
            top = 1 if relation == "free" else most if relation == "call" else max(top, other)
        top = known.get(node, top)
        bounds[node] = top, max(most, top)
    return counted
