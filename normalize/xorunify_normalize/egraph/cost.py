"""What a table will cost egglog: whether it fits in memory, and in which slices to hand it over.

No answer rests on this. A row that is never loaded leaves a term without a normal form.
"""

from collections import Counter
from collections.abc import Iterator
from heapq import merge
from itertools import repeat

from xorunify_normalize.egraph.table import BLOCK, Table
from xorunify_normalize.limits import MAX_FACTORS, Tick, require_few_factors, require_few_summands

# The time for a row, and for a slice, counted in members of sets. A slice takes under a second.
_ROW, _SLICE = 20, 500_000
_ATOM = 1, 0, 1, 0


def slices(table: Table, tick: Tick) -> list[dict[str, int]]:
    """For each slice, its number of rows of each relation. Arguments come no later than a node."""
    if table.size() ** 2 <= 2 * _SLICE:
        return [{relation: len(rows) for relation, rows in table.relations.items()}]
    parts: list[dict[str, int]] = [Counter()]
    summands = factors = time = 0
    for relation, members in _members(table):
        tick()
        if relation in ("exp", "root"):
            factors += members
        else:
            summands += members
        if (time := time + _ROW + members) > _SLICE:
            parts.append(Counter())
            time = members
        parts[-1][relation] += 1
    require_few_summands(summands)
    require_few_factors(factors, MAX_FACTORS)
    return parts


def _members(table: Table) -> Iterator[tuple[str, int]]:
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
    for node, relation, row in merge(
        *(zip(rows.values(), repeat(name), rows) for name, rows in relations.items())
    ):
        x, y = (0, 0) if relation == "block" else (row[0], 0) if relation == "inv" else row[-2:]
        (wide, high, widest, highest), other = bounds.get(x, _ATOM), bounds.get(y, _ATOM)
        widest, highest, members = max(widest, other[2]), max(highest, other[3]), 0
        if relation == "free":
            wide, high = 1, 0
        elif relation == "block":
            wide = members = BLOCK
        elif relation == "call":  # A rule may return any part of the arguments.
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
        yield relation, members
