"""The guided search under Diffie-Hellman."""

import pytest

import xorunify as xu
from tests.benchmarks import families
from tests.guided.tracing import recorded, splits
from xorunify.solving.algorithms import start
from xorunify_normalize.limits import Budget

GROUP = xu.Theory("diffie-hellman")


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


@pytest.mark.parametrize(
    "text",
    [families.power_chain(200, "diffie-hellman"), families.integer_system(20)],
    ids=["chain", "system"],
)
def test_what_is_linear_needs_no_split(text):
    run, unifiers = recorded(text)
    assert (splits(run.search), len(unifiers)) == (0, 1)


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
