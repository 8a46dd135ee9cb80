"""Unification and matching modulo AC, against `guided` and against trying everything."""

import random
import zlib
from itertools import islice, product

import pytest

from tests.rewriting import naive
from tests.solving.variants.terms import Steps
from tests.support import count
from xorunify import App, LimitError, Problem, Substitution, Theory, Var, check, unify, variables
from xorunify.rewriting.subsumption import Index, most_general
from xorunify_normalize.limits import unlimited
from xorunify_normalize.modulo import nodes
from xorunify_normalize.modulo.matching import matchers
from xorunify_normalize.modulo.sharing import minimal_solutions
from xorunify_normalize.modulo.translation import read, write
from xorunify_normalize.modulo.unification import unifiers
from xorunify_normalize.terms.term import sides_of, subterms

THEORY = Theory("multisets", ac=["bag"])
VARIABLES = [*map(Var, "XYZWU"), Var("N", "fresh"), Var("K", "fresh")]
CONSTANTS = [App("a"), App("b"), App("n", sort="fresh")]
SHARDS = count(1, 4)


def drawn(generator, depth, names):
    if not depth or generator.random() < 0.45:
        return generator.choice(names)
    symbol, arity = generator.choice(
        [("union", 2), ("union", 3), ("bag", 2), ("bag", 3), ("f", 1), ("f", 1), ("g", 2)]
    )
    return App(symbol, *(drawn(generator, depth - 1, names) for _ in range(arity)))


def bag(generator, symbol, names):
    return App(symbol, *(drawn(generator, 2, names) for _ in range(generator.randint(2, 4))))


def ac_problems(shard):
    """Distinct problems. No problem is in two shards."""
    generator, seen = random.Random(f"ac {shard}"), set()
    while True:
        names = [*generator.sample(VARIABLES, generator.randint(2, 7)) * 3, *CONSTANTS]
        symbols = generator.choices(["union", "union", "bag"], k=generator.choice([1, 1, 2, 3]))
        equations = [(bag(generator, s, names), bag(generator, s, names)) for s in symbols]
        problem = Problem(equations, theory=THEORY)
        if zlib.crc32(str(problem).encode()) % SHARDS == shard and problem not in seen:
            seen.add(problem)
            yield problem


def as_terms(algebra, row, known):
    names = {node: term for term, node in known.items() if isinstance(term, Var)}
    for x in nodes.variables(row):
        names.setdefault(x, Var(f"V{x.mask.bit_length()}", x.sort))
    return [write(algebra, node, names) for node in row]


def minimal_unifiers(problem, steps):
    algebra, known = nodes.Algebra(THEORY, Steps(steps).tick), {}
    sides = read(algebra, sides_of(problem.equations), known)
    own = [known[x] for x in problem.variables]
    found = unifiers(algebra, list(zip(sides[::2], sides[1::2], strict=True)), 0)
    rows = most_general(algebra, [algebra.instances(own, unifier) for unifier in found])
    return [
        dict(zip(problem.variables, as_terms(algebra, row, known), strict=True)) for row in rows
    ]


@pytest.mark.scaled
@pytest.mark.parametrize("shard", range(SHARDS))
def test_stickels_algorithm_and_guided_give_equivalent_sets(shard):
    total, sizes, too_hard = count(150, 2500), [], 0
    for problem in ac_problems(shard):
        try:
            found = minimal_unifiers(problem, count(2000, 10_000))
        except LimitError:
            too_hard += 1
            continue
        if not found and sizes.count(0) >= total // 3:  # Most problems have no unifier.
            continue
        verdict = check(problem, found, require_minimal=True)
        assert verdict.ok, f"{problem}\n{verdict}"
        assert len(found) == len(unify(problem, verify=False))
        sizes.append(len(found))
        if len(sizes) == total:
            break
    several = sum(size > 1 for size in sizes)
    assert several > total / 4 > too_hard
    print(f"{total} distinct problems, {several} with several unifiers, {max(sizes)} at most")
    print(f"{sizes.count(0)} have none; Stickel's algorithm ran out of steps on {too_hard} others")


def pairs_of_rows(seed):
    """Distinct pairs of rows. The second is an instance of the first, or of a row much like it."""
    generator, seen = random.Random(seed), set()
    names = [*VARIABLES * 2, *CONSTANTS]
    while True:
        general = [drawn(generator, 2, names) for _ in range(generator.randint(0, 2))]
        general.append(App("union", *(drawn(generator, 1, names) for _ in range(3))))
        near = [drawn(generator, 2, names) if generator.random() < 0.1 else t for t in general]
        if generator.random() < 0.4:
            merged = Substitution({generator.choice(VARIABLES[:5]): generator.choice(names)})
            general = list(map(merged.apply, general))
        sorted_names = [*VARIABLES[5:], CONSTANTS[2]]
        values = {x: drawn(generator, 1, sorted_names if x.sort else names) for x in VARIABLES}
        pair = tuple(general), tuple(map(Substitution(values).apply, near))
        widest = max(len(t.args) for t in subterms(map(naive.flat, pair[1])))
        if widest < 8 and pair not in seen:
            seen.add(pair)
            yield pair


@pytest.mark.scaled
def test_matching_yields_every_matcher_once_and_the_index_hides_none():
    total, sizes = count(500, 20_000), []
    for general, special in islice(pairs_of_rows(0), total):
        algebra, known, own = nodes.Algebra(THEORY, unlimited), {}, variables(general)
        patterns, targets = read(algebra, general, known), read(algebra, special, known)
        found = [
            tuple(map(naive.flat, as_terms(algebra, [matcher[known[x]] for x in own], known)))
            for matcher in matchers(algebra, zip(patterns, targets, strict=True))
        ]
        pairs = list(zip(map(naive.flat, general), map(naive.flat, special), strict=True))
        expected = {tuple(matcher[x] for x in own) for matcher in naive.matchers(pairs)}
        assert (set(found), len(found)) == (expected, len(expected)), (general, special)
        indexed = Index(algebra, [patterns]).generalization(targets)
        assert (indexed is not None) == bool(expected), (general, special)
        sizes.append(len(found))
    several = sum(size > 1 for size in sizes)
    assert min(sizes.count(0), several) > total / 10
    print(f"{total} distinct pairs, {sizes.count(0)} with no matcher, {several} with several")


@pytest.mark.parametrize(
    "coefficients",
    [(1, -1), (2, -3), (1, 1, -2), (2, 1, -1, -3), (3, 2, -2, -4), (4, -1, -2, -3), (1, 2)],
)
def test_the_minimal_solutions_are_those_that_enumeration_finds(coefficients):
    vectors = islice(product(range(5), repeat=len(coefficients)), 1, None)
    solutions = [v for v in vectors if not sum(map(int.__mul__, v, coefficients))]
    minimal = {v for v in solutions if sum(all(map(int.__le__, w, v)) for w in solutions) == 1}
    parts = minimal_solutions(coefficients, (), unlimited)
    assert sorted(tuple(map(p.count, range(len(coefficients)))) for p in parts) == sorted(minimal)
