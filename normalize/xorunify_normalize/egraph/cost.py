"""What a table will cost egglog: whether it fits in memory, and in which slices to hand it over.

No answer rests on this. A row that is never loaded leaves a term without a normal form.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from heapq import merge
from itertools import repeat

from xorunify_normalize.direct.normalizer import PRODUCT, Normalizer
from xorunify_normalize.egraph.table import BLOCK, Table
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

# The time for a row, and for a slice, counted in members of sets. A slice takes under a second.
_ROW, _SLICE = 20, 500_000
_ATOM = 1, 0, 1, 0
_JOINING = frozenset({"join", "times", "recip", "raise"})  # These put multisets together.


def slices(table: Table, tick: Tick) -> list[dict[str, int]]:
    """For each slice, its number of rows of each relation. Arguments come no later than a node."""
    counted = _elements(table, tick) if _JOINING & table.relations.keys() else {}
    if table.size() ** 2 <= 2 * _SLICE and sum(counted.values()) <= _SLICE:
        return [{relation: len(rows) for relation, rows in table.relations.items()}]
    parts: list[dict[str, int]] = [Counter()]
    summands = factors = time = 0
    for node, relation, members in _members(table):
        tick()
        if relation in ("exp", "root"):
            factors += members
        elif relation in _JOINING:
            members = counted[node]
        else:
            summands += members
        if (time := time + _ROW + members) > _SLICE:
            parts.append(Counter())
            time = members
        parts[-1][relation] += 1
    require_few_summands(summands)
    require_few_factors(factors, MAX_FACTORS)
    return parts


def _members(table: Table) -> Iterator[tuple[int, str, int]]:
    """For each node, a bound on the members of the set or multiset that it adds."""
    relations = table.relations
    atoms = len(table.symbols) + sum(
        name != "free" or any(row[1:])  # The names are among the symbols.
        for name, rows in relations.items()
        if name not in ("plus", "block")
        for row in rows
    )
    factors = len({row[1] for name in ("exp", "root") for row in relations.get(name, ())})
    # For each node: the summands and the distinct factors on top, and the most of each anywhere.
    bounds = {0: (0, 0, 0, 0)}
    for node, relation, x, y in _in_order(table):
        (wide, high, widest, highest), other = bounds.get(x, _ATOM), bounds.get(y, _ATOM)
        widest, highest, members = max(widest, other[2]), max(highest, other[3]), 0
        if relation in ("free", "join", "one"):
            wide, high = 1, 0
        elif relation == "block":
            wide = members = BLOCK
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
        yield node, relation, members


def _elements(table: Table, tick: Tick) -> dict[int, int]:
    """For each node that joins, a bound on its elements or factors. egglog visits each copy.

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
    for node, relation, x, y in _in_order(table):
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


def _in_order(table: Table) -> Iterator[tuple[int, str, int, int]]:
    """Each node with its relation and two operands, after those. One that it lacks is zero."""
    relations = table.relations.items()
    for node, name, row in merge(*(zip(rs.values(), repeat(n), rs) for n, rs in relations)):
        x, y = (0, 0) if name == "block" else row[-2:] if len(row) > 1 else (*row, 0, 0)[:2]
        yield node, name, x, y
