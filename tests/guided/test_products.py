"""The guided search under Diffie-Hellman."""

import json
import random
from itertools import product

import pytest

import xorunify as xu
from tests.benchmarks import families
from xorunify.guided.kinds.products.lattice import Lattice
from xorunify.guided.kinds.products.reduction import add_multiple, dot, height, reduce_basis
from xorunify.guided.step import Step
from xorunify.solving.algorithms import start
from xorunify_normalize.limits import Budget, unlimited

GROUP = xu.Theory("diffie-hellman")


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


@pytest.mark.parametrize("text", [families.LATTICE, families.dense_kernel(20)], ids=["8", "20"])
def test_a_dense_kernel_gives_small_exponents_in_few_steps(text):
    budget = Budget()
    (unifier,) = start(xu.parse_problem(text), budget).solve(minimize=True, verify=False)
    assert len(str(unifier)) < 40_000
    assert budget.steps < 10_000
    solution = xu.unify(text, proof=True)
    assert xu.verify_proof(solution.proof) == [solution]


@pytest.mark.parametrize(
    ("opening", "closing"),
    [("recip(", ")"), ("1 / (", ")"), ("mult(recip(b), b, ", ")"), ("root(exp(", ", b), b)")],
)
def test_what_cancels_does_not_count_towards_the_limit_on_products(opening, closing):
    depth = 5000 // opening.count("(") // 2 * 2
    (unifier,) = xu.unify(f"{opening * depth}X{closing * depth} =? a", theory=GROUP)
    assert str(unifier) == "{X -> a}"


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("X * Y =? a", ["{X -> a / Y}"]),
        ("X * X =? Y * Y", ["{Y -> X}"]),
        ("X * X =? Y * Y * Y", ["{X -> V1 * V1 * V1, Y -> V1 * V1}"]),
        ("X^a =? X^b", ["{X -> neutral}"]),
        ("X^Y =? X", ["{Y -> 1}", "{X -> neutral}"]),
        ("X^Y =? X; X != neutral", ["{Y -> 1}"]),
        ("X =? g^X^Y", ["{X -> g^V1, Y -> V1 / g^V1}"]),
        ("X =? g^X^a", []),
        ("X^a^b =? neutral", ["{X -> neutral}"]),
        ("X^a =? b * c", ["{X -> (b * c)^(1 / a)}"]),
        ("X + a * b =? b * a + 1", ["{X -> 1}"]),
        ("inv(X) * a =? 1", ["{X -> inv(1 / a)}"]),
        ("0 * X =? a + a", ["{X -> 1}"]),
        ("vars N : fresh; N =? X * X", []),
        ("X + X^a =? b", []),
    ],
)
def test_answers(text, answer):
    solution = xu.unify(text, theory=GROUP, proof=True)
    assert [line for line in str(solution).split("\n") if line.startswith("{")] == answer
    assert xu.verify_proof(solution.proof) == [solution]


def recorded(text):
    run = start(xu.parse_problem(text), Budget(), record=True)
    return run, run.solve(minimize=True, verify=True)


def splits(run):
    return sum(
        isinstance(visit.step, Step) and visit.step.width() > 1 for visit in run.search.trace
    )


@pytest.mark.parametrize(
    "text",
    [families.power_chain(200, "diffie-hellman"), families.integer_system(20)],
    ids=["chain", "system"],
)
def test_what_is_linear_needs_no_split(text):
    run, unifiers = recorded(text)
    assert (splits(run), len(unifiers)) == (0, 1)


@pytest.mark.parametrize(("theory", "size"), [("exponentiation", 0), ("diffie-hellman", 1)])
def test_tied_orbits_are_paired_off_without_cases_for_the_least(theory, size):
    run, unifiers = recorded(families.tied_orbits(4, theory))
    assert len(unifiers) == size
    assert splits(run) < 4 * 105
    assert "can only do so in equal twos" in next(iter(run.search.explanation()))
    proof = xu.unify(families.tied_orbits(3, theory), proof=True).proof
    assert json.loads(proof)["version"] == 2 + size
    assert len(xu.verify_proof(proof)[0]) == size


def test_an_odd_number_of_tied_summands_fails_at_once():
    run, unifiers = recorded(families.tied_orbits(20, "diffie-hellman").replace("=? 0", "=? b"))
    assert (unifiers, len(run.search.trace)) == ([], 1)


def test_exponents_past_a_machine_word_are_exact_or_a_limit():
    """X0 has the exponent 2^70, which is 0 in 64 bits."""
    squares = "; ".join(f"X{i + 1} =? X{i} * X{i}" for i in range(70))
    with pytest.raises(xu.LimitError, match="products, written out"):
        xu.unify(f"{squares}; X0 =? a", theory=GROUP)
    (trivial,) = xu.unify(f"{squares}; X70 =? 1", theory=GROUP)
    assert set(trivial.values()) == {xu.ONE}
    none = xu.unify(f"{squares}; X70 =? a", theory=GROUP, proof=True)
    assert xu.verify_proof(none.proof) == [none]
    assert not none


@pytest.mark.parametrize("algorithm", ["general", "optimized"])
def test_the_papers_algorithms_refuse_by_name_and_ignore_a_declaration(algorithm):
    for text, symbol in ("X^a =? b", "exp"), ("X * a =? b", "mult"), ("X =? 1", "one"):
        with pytest.raises(xu.InputError, match=f"diffie-hellman, and this one holds {symbol}"):
            xu.unify(text, algorithm, theory=GROUP)
    text = "f(X) + f(Y) =? f(a) + f(neutral)"
    assert list(xu.unify(text, algorithm, theory=GROUP)) == list(xu.unify(text, algorithm))


def test_matching_subsumption_and_check():
    assert str(xu.match("g^(X * X)", "g^Y^Y", theory=GROUP)) == "{X -> Y}"
    assert xu.match("X * X", "Y", theory=GROUP) is None
    x, power = xu.Var("X"), xu.parse_term("U^V", theory=GROUP)
    assert xu.equivalent([{x: power}], [{}], on=[x], theory=GROUP)
    problem = xu.parse_problem("X^Y =? X^a", theory=GROUP)
    assert xu.check(problem, "{Y -> a}; {X -> neutral^Z}", require_minimal=True).ok
    assert str(xu.check(problem, "{Y -> a * b / b}").missed) == "{X -> neutral}"


def test_the_explanation():
    run, _ = recorded("use diffie-hellman; Z^(h(X) * h(Y)) =? Z^h(a)^h(b)")
    lines = list(run.search.explanation())
    assert lines[0] == (
        "to lead from Z back to itself, h(a) * h(b) / (h(X) * h(Y)) = 1 or Z = neutral"
    )
    assert "  the factor h(X) would be left over, unless h(X) = h(a) or h(X) = h(b)" in lines
    assert "equals all its powers" in run.search.graph().replace(" \\n ", " ")
