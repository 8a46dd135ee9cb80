"""Tries all small problems for one on which `optimized` gives a set that is not minimal.

    python -m tests.benchmarks.counterexample MAX_SIZE

The symbols are f/1, g/2, inv, a, 0 and sums of two or more terms. Problems are taken up to the
names of variables and the order of summands, sides and equations.
"""

import multiprocessing
import sys
from functools import cache
from itertools import combinations_with_replacement, pairwise, product

from xorunify import ZERO, App, Var, unify
from xorunify.combination.optimized import Optimized
from xorunify.combination.report import Report
from xorunify.guided.kinds import prepare
from xorunify.guided.search import leaves
from xorunify.model.problem import from_sides, nodes
from xorunify_normalize.limits import unlimited

LEAF = ()
LEAVES = [ZERO, App("a"), *map(Var, "XYZUVWRSTQ")]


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
def fillings(count, new=2):
    """Positions in LEAVES, in which variables first occur in their order."""
    if count == 0:
        return [()]
    return [(i, *rest) for i in range(new + 1) for rest in fillings(count - 1, new + (i == new))]


def width(shape):
    return repr(shape).count("()")


def alike_neighbours(shape, start):
    """The leaves of each two adjacent summands with one shape. One order of them is enough."""
    for previous, arg in pairwise(shape):
        if shape[0] == "xor" and previous == arg:
            yield slice(start - width(arg), start), slice(start, start + width(arg))
        yield from alike_neighbours(arg, start)
        start += width(arg)


def filled(shape, choices):
    if shape == LEAF:
        return LEAVES[next(choices)]
    return App(shape[0], *(filled(arg, choices) for arg in shape[1:]))


def is_counterexample(problem):
    columns, kinds = prepare(problem.equations, nodes(problem), problem.theory, unlimited)
    if not problem.variables or next(leaves(columns, kinds, unlimited), None) is None:
        return False
    found = len(list(Optimized(problem, (), Report(), unlimited)))
    return found > 1 and found > len(unify(problem, verify=False))


def search(system):
    """How many problems have this shape, and a counterexample among them."""
    shape = ("sides", *(side for equation in system for side in equation))
    neighbours = list(alike_neighbours(shape, 0))
    tried = 0
    for choices in fillings(width(shape)):
        if all(choices[first] <= choices[second] for first, second in neighbours):
            tried += 1
            if is_counterexample(problem := from_sides(filled(shape, iter(choices)).args)):
                return tried, problem
    return tried, None


def main(max_size):
    with multiprocessing.Pool() as pool:
        for size in range(2, max_size + 1):
            # Without a sum, the ACUN part only equates variables with 0, and choices no choice.
            systems = [system for system in bags(equations, size, size) if "xor" in repr(system)]
            total = 0
            for tried, problem in pool.imap(search, systems):
                if problem is not None:
                    sys.exit(f"{size} symbols: {problem}")
                total += tried
            print(f"{size} symbols: none among {total:,} problems", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]))
