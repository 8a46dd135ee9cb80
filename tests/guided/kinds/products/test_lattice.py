"""Integer lattices, and the reduction of their bases."""

import random
from itertools import product

from xorunify.guided.kinds.products.lattice import Lattice
from xorunify.guided.kinds.products.reduction import add_multiple, dot, height, reduce_basis
from xorunify_normalize.limits import unlimited


def combined(combination, vectors):
    total = {}
    for name, n in combination.items():
        add_multiple(total, n, vectors[name])
    return total


def test_a_lattice_gives_a_combination_or_a_reason_why_there_is_none():
    generator, outcomes = random.Random(0), {}

    def vector(length):
        return {i: n for i in range(length) if (n := generator.choice([-6, -2, -1, 0, 0, 1, 3, 4]))}

    while len(outcomes) < 400:
        length, lattice = generator.randint(1, 5), Lattice(unlimited)
        target, *vectors = [vector(length) for _ in range(generator.randint(2, 7))]
        for name, each in enumerate(vectors):
            lattice.add(name, each)
        assert not any(combined(combination, vectors) for combination in lattice.kernel)
        modulus = None
        if (found := lattice.cancelling(target)) is not None:
            assert combined(found, vectors) == {i: -n for i, n in target.items()}
        else:
            weights, modulus = lattice.obstacle(target)
            sums = [dot(weights, each) for each in (target, *vectors)]
            assert [bool(n % modulus if modulus else n) for n in sums] == [1] + [0] * len(vectors)
        outcomes[str((target, vectors))] = modulus and 2
    assert all([*outcomes.values()].count(kind) > 60 for kind in (None, 0, 2))


def test_the_kernel_of_a_lattice_gives_every_small_combination_that_is_zero():
    vectors = [{0: 4, 1: 2}, {0: 6}, {0: -2, 1: 2}, {1: 4}]
    lattice, kernel = Lattice(unlimited), Lattice(unlimited)
    for name, vector in enumerate(vectors):
        lattice.add(name, vector)
    for name, combination in enumerate(lattice.kernel):
        kernel.add(name, combination)
    small = ({i: n for i, n in enumerate(c) if n} for c in product(range(-5, 6), repeat=4))
    zeros = [combination for combination in small if not combined(combination, vectors)]
    assert len(zeros) > 10
    assert None not in map(kernel.cancelling, zeros)


def spans(basis, vectors):
    lattice = Lattice(unlimited)
    for name, vector in enumerate(basis):
        lattice.add(name, vector)
    return None not in map(lattice.cancelling, vectors)


def test_reduction_keeps_the_lattice_and_undoes_a_scrambling():
    generator, bases = random.Random(0), set()
    while len(bases) < 200:
        rank = generator.randint(2, 8)
        short = [{i: generator.randint(1, 3), generator.randint(8, 10): -1} for i in range(rank)]
        basis = list(map(dict, short))
        while min(map(height, basis)) < 10**6:
            one, other = generator.sample(basis, 2)
            add_multiple(one, generator.choice([-3, -2, 2, 3]), other)
        bases.add(str(basis))
        reduce_basis(basis, unlimited)
        assert spans(basis, short)
        assert spans(short, basis)
        assert max(map(height, basis)) <= 6
