"""Tries all small problems for one on which `optimized` gives a set that is not minimal.

    python -m tests.benchmarks.counterexample MAX_SIZE

The symbols are f/1, g/2, inv, a, 0 and sums of two or more terms. Problems are taken up to the
names of variables and the order of summands, sides and equations.
"""

import sys
from functools import cache
from itertools import combinations_with_replacement, product

from xorunify import ZERO, App, Var, unify
from xorunify.combination.acun import ACUN
from xorunify.combination.optimized import Optimized
from xorunify.combination.report import Report
from xorunify.combination.standard import STD
from xorunify.problem import from_sides
from xorunify_normalize.limits import unlimited

LEAF = ()
CONSTANTS = [ZERO, App("a")]
VARIABLES = list(map(Var, "XYZUVWRSTQ"))


@cache
def shapes(size):
    """Terms with blank leaves."""
    if size == 1:
        return [LEAF]
    found = [(symbol, arg) for symbol in ("f", "inv") for arg in shapes(size - 1)]
    for left in range(1, size - 1):
        found += [("g", *args) for args in product(shapes(left), shapes(size - 1 - left))]
    return found + [("xor", *args) for args in bags(shapes, size - 1, size - 2)]


@cache
def equations(size):
    return [sides for sides in bags(shapes, size, size - 1) if len(sides) == 2]


def bags(members, total, largest):
    """The multisets of that total size in which no member is larger than `largest`."""
    if total == 0:
        yield ()
    elif largest > 0:
        for copies in range(total // largest + 1):
            for first in combinations_with_replacement(members(largest), copies):
                for rest in bags(members, total - copies * largest, largest - 1):
                    yield *first, *rest


@cache
def fillings(count, used=0):
    if count == 0:
        return [()]
    return [
        (leaf, *rest)
        for leaf in (*CONSTANTS, *VARIABLES[: used + 1])
        for rest in fillings(count - 1, used + (leaf is VARIABLES[used]))
    ]


def filled(shape, leaves):
    return App(shape[0], *(filled(arg, leaves) for arg in shape[1:])) if shape else next(leaves)


def problems(size):
    for system in bags(equations, size, size):
        sides = [side for equation in system for side in equation]
        text = repr(sides)
        # With no sum or no application, one theory has no equation that could leave a choice.
        if "xor" in text and any(f"'{symbol}'" in text for symbol in ("f", "g", "inv")):
            for leaves in map(iter, fillings(text.count("()"))):
                yield from_sides([filled(side, leaves) for side in sides])


def is_counterexample(problem):
    found = len(list(Optimized(problem, STD, ACUN, (), Report(), unlimited)))
    return found > 1 and found > len(unify(problem, verify=False))


if __name__ == "__main__":
    for size in range(2, int(sys.argv[1]) + 1):
        tried = 0
        for problem in problems(size):
            tried += 1
            if is_counterexample(problem):
                sys.exit(f"{size} symbols: {problem}")
        print(f"{size} symbols: none among {tried:,} problems", flush=True)
