"""The minimal solutions of linear Diophantine systems."""

import random
from collections import Counter
from itertools import product

import pytest

import xorunify as xu
from xorunify.guided.kinds.bags.diophantine import minimal_solutions
from xorunify_normalize import limits
from xorunify_normalize.limits import unlimited


def by_enumeration(columns, colours, most):
    def fits(vector):
        met = {colour for colour, n in zip(colours, vector, strict=True) if n} - {None}
        sums = (sum(map(int.__mul__, row, vector)) for row in zip(*columns, strict=True))
        return any(vector) and len(met) < 2 and not any(sums)

    ranges = [range(most + 1 if colour is None else 2) for colour in colours]
    found = [Counter(dict(enumerate(v))) for v in product(*ranges) if fits(v)]
    return [+s for s in found if not any(other < s for other in found)]


def test_the_minimal_solutions_are_those_that_enumeration_finds():
    generator, systems = random.Random(0), {}
    while len(systems) < 150:
        height, width = generator.choice([(1, 4), (1, 5), (2, 4), (2, 5)])
        columns = tuple(
            tuple(generator.choice([-2, -1, -1, 0, 1, 1, 2]) for _ in range(height))
            for _ in range(width)
        )
        colours = sorted((generator.choice([None, None, "f", "g"]) for _ in columns), key=bool)
        systems[columns, tuple(reversed(colours))] = None
    sizes = []
    for columns, colours in systems:
        found = list(map(Counter, minimal_solutions(columns, colours, unlimited)))
        small = [sorted(s.items()) for s in found if max(s.values()) <= 4]
        expected = [sorted(s.items()) for s in by_enumeration(columns, colours, 4)]
        assert sorted(small) == sorted(expected)
        sizes.append(len(found))
    assert sum(size > 2 for size in sizes) > 25


def test_the_minimal_solutions_meet_the_clock_and_a_limit(monkeypatch):
    columns, ticks = [(12,), *[(-1,)] * 12], iter(range(1000))
    with pytest.raises(StopIteration):
        minimal_solutions(columns, [None] * 13, lambda: next(ticks))
    monkeypatch.setattr(limits, "MAX_PARTS", 1000)
    with pytest.raises(xu.LimitError, match="share an element"):
        minimal_solutions(columns, [None] * 13, unlimited)
