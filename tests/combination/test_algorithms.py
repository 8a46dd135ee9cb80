import pytest

from tests.agreement import EVERY_SETTING, OPTIMIZED, assert_algorithms_agree, shared_variables
from tests.benchmarks import families
from tests.support import LONG, PAPER, SUITE, SUITE_SIZES, name
from xorunify import InputError, Var, equal, parse_problem, subsumes, unify
from xorunify.combination.acun import ACUN
from xorunify.combination.component import Restriction
from xorunify.combination.identification import partitions
from xorunify.combination.standard import STD
from xorunify.solving.algorithms import start
from xorunify_normalize.limits import Budget, unlimited

slow = pytest.mark.skipif(not LONG, reason="under the long profile, and in the benchmark")


@pytest.mark.scaled
@pytest.mark.parametrize(
    ("number", "without", "size"),
    [
        (1, [], 1),
        (2, [], 1),
        (3, [], 0),
        (4, [], 0),
        (2, ["identification"], 15),
        (3, ["identification"], 0),
        pytest.param(5, [], 945, marks=slow),
        pytest.param(5, ["identification"], 6556, marks=slow),
    ],
)
def test_table_1(number, without, size):
    assert len(unify(PAPER[number - 1], "optimized", minimize=False, without=without)) == size


def test_a_small_member_of_the_family_of_problem_5():
    """Six things have 15 perfect matchings, and 31 partitions into even blocks."""
    problem = families.pairs(6)
    assert len(unify(problem, "optimized", minimize=False)) == 15
    assert len(unify(problem, "optimized", minimize=False, without=["identification"])) == 31
    assert len(unify(problem, "optimized", without=["identification"])) == 15


@pytest.mark.parametrize("problem", SUITE, ids=name)
def test_hard_cases(problem):
    assert len(unify(problem)) == SUITE_SIZES[problem.name]
    assert_algorithms_agree(problem, EVERY_SETTING if shared_variables(problem) < 5 else OPTIMIZED)


def tried(problem, *without):
    run = start(parse_problem(problem), Budget(), "optimized", without)
    run.solve(minimize=False, verify=False)
    lines = (line.split(": ") for line in run.search.explanation() if " tried" in line)
    return {title: int(counts.split()[0].replace(",", "")) for title, counts in lines}


@pytest.mark.parametrize(
    ("optimization", "choices", "problem"),
    [
        ("deduction", "identifications", "f(X) + g(Y) + a =? 0"),
        ("identification", "identifications", "f(X) + f(Y) + Z =? 0"),
        ("indices", "index choices", "X + f(X) + a =? 0"),
        ("ordering", "orderings", "X + f(X) + a =? 0"),
    ],
)
def test_each_optimization_saves_choices(optimization, choices, problem):
    assert tried(problem)[choices] < tried(problem, optimization)[choices]


def test_partitions_are_counted_by_bell_numbers():
    assert [len(set(partitions(n))) for n in range(7)] == [1, 1, 2, 5, 15, 52, 203]
    assert len(list(partitions(6))) == 203


@pytest.mark.parametrize(
    ("theory", "equations", "constants", "order", "expected"),
    [
        (STD, "inv(X) =? Y", "Y", "YX", "inv(Y)"),
        (STD, "inv(X) =? Y", "Y", "XY", None),
        (STD, "inv(X) =? Y", "XY", "XY", None),
        (STD, "X =? inv(X)", "", "", None),
        (STD, "X =? f(Y); Y =? f(X)", "", "", None),
        (STD, "inv(inv(f(X))) =? f(inv(inv(Y)))", "Y", "YX", "Y"),
        (ACUN, "X + Y =? Z", "YZ", "YZX", "Y + Z"),
        (ACUN, "X + Y =? Z", "YZ", "YXZ", None),
        (ACUN, "X + Y =? Z", "Z", "XZY", "X"),
        (ACUN, "Y =? Z", "YZ", "YZ", None),
    ],
)
def test_solvers_respect_restrictions(theory, equations, constants, order, expected):
    restriction = Restriction(
        frozenset(map(Var, constants)), {Var(x): order.index(x) for x in order}
    )
    found = theory.unifiers(parse_problem(equations).equations, restriction, unlimited)
    assert len(found) == (expected is not None)
    assert all(equal(unifier.get(Var("X"), Var("X")), expected) for unifier in found)


def test_optimized_is_not_always_minimal():
    problem = parse_problem("f(X) + f(Y) + f(X + X) =? f(0)")
    found = unify(problem, "optimized", minimize=False)
    (best,) = unify(problem)
    assert len(found) > 1
    assert subsumes(best, found, problem)


@pytest.mark.parametrize(
    "options",
    [
        {"algorithm": "fast"},
        {"without": ["indices"]},
        {"algorithm": "optimized", "without": "indices"},
        {"algorithm": "general", "proof": True},
        {"timeout": -1},
        {"timeout": float("nan")},
    ],
)
def test_bad_options(options):
    with pytest.raises(InputError):
        unify("X =? a", **options)
