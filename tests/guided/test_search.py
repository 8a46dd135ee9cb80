from itertools import islice

import pytest
from hypothesis import given

from tests.agreement import problems_sharing
from tests.benchmarks import families
from tests.guided.tracing import searched
from tests.support import PAPER, PROTOCOLS, examples, name
from xorunify import (
    App,
    VerificationError,
    check,
    iter_unifiers,
    normalize,
    parse_problem,
    unifiable,
    unify,
)
from xorunify.guided.leaf import Leaf
from xorunify.solving.algorithms import start
from xorunify_normalize.limits import Budget
from xorunify_normalize.terms.term import variables


def test_the_papers_problems():
    assert [len(unify(problem)) for problem in PAPER] == [1, 1, 0, 0, 945]


@pytest.mark.parametrize("problem", PROTOCOLS, ids=name)
def test_protocol_steps_have_one_unifier(problem):
    assert len(unify(problem)) == 1


@pytest.mark.parametrize("algorithm", ["guided", "optimized"])
@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        ("X + Y =? a", "{X -> Y + a}"),
        ("X + X =? Y + Y", "{}"),
        ("inv(X + Y) =? X + a", "{Y -> X + inv(X + a)}"),
        ("X =? f(X + Y)", "{X -> f(V1), Y -> V1 + f(V1)}"),
        ("V1 =? V2(V1 + Y)", "{V1 -> V2(V3), Y -> V3 + V2(V3)}"),
    ],
)
def test_variables_keep_their_names(algorithm, problem, expected):
    assert list(map(str, unify(f"consts V2; {problem}", algorithm))) == [expected]


@pytest.mark.parametrize("algorithm", ["guided", "optimized", "general"])
def test_one_binding_is_enough_for_a_sum_under_a_symbol(algorithm):
    problem = parse_problem("f(A + B) =? f(C + D + E)")
    ((term,),) = (unifier.values() for unifier in unify(problem, algorithm))
    assert set(term.args) < set(problem.variables)


@examples(150, 3000)
@given(problems_sharing(6))
def test_unifiers_are_idempotent_normalized_and_bind_only_the_problems_variables(problem):
    for algorithm in "guided", "optimized":
        for unifier in unify(problem, algorithm, minimize=False):
            assert set(unifier) <= set(problem.variables)
            assert set(unifier).isdisjoint(variables(unifier.values()))
            together = App("together", *unifier.values())
            assert normalize(together) == together


def test_a_stream_is_lazy():
    """The whole set has about 10^23 members."""
    assert len(list(islice(iter_unifiers(families.pairs(40)), 3))) == 3
    assert unifiable(families.pairs(40))
    assert not unifiable(families.pairs(41))


@pytest.mark.parametrize("algorithm", ["guided", "optimized", "general"])
def test_a_stream_is_complete(algorithm):
    problem = "X + inv(X) =? Y + inv(Y)"
    assert check(problem, iter_unifiers(problem, algorithm)).ok


@pytest.mark.parametrize(
    "text",
    [
        families.pairs(9),
        families.pairs(99),
        "X =? h(X, " + ", ".join(f"g(Y{i})" for i in range(50)) + ")",
        "X =? " + "f(" * 500 + "X" + ")" * 500,
    ],
    ids=["9 pairs", "99 pairs", "atoms under a cycle", "a long cycle"],
)
def test_refused_without_search(text):
    run = searched(text)
    assert len(run.trace) == 1
    assert next(iter(run.explanation())).startswith("fails: ")


@pytest.mark.parametrize(
    "text",
    [
        "; ".join(f"inv(X{i}) =? inv(Y{i})" for i in range(40)),
        "; ".join(f"inv(X{i}) + inv(Y{i}) =? a" for i in range(40)),
        " + ".join(f"inv(X{i})" for i in range(40)) + " =? 0",
        "; ".join(f"X{i + 1} =? inv(X{i})" for i in range(40)) + "; X40 =? a",
        " + ".join(f"f(X{i}) + f(Y{i})" for i in range(40))
        + " =? 0"
        + "".join(f"; X{i} =? Y{39 - i}" for i in range(40)),
    ],
    ids=["key equations", "key sums", "a sum of keys", "a chain of keys", "equal summands"],
)
def test_easy_problems_need_one_leaf(text):
    assert sum(isinstance(visit.step, Leaf) for visit in searched(text).trace) == 1


@pytest.mark.parametrize(
    "family", [*families.NEAR_LINEAR, families.decryptions, families.projections]
)
def test_work_grows_linearly(family):
    small, large = (searched(family(n), verify=False).budget.steps for n in (100, 1000))
    assert large <= 12 * small
    # Verifying makes one more pass over a large input, so both of these sizes are large.
    small, large = (searched(family(n)).budget.steps for n in (1200, 2400))
    assert large <= 2.1 * small


def test_the_first_of_many_matchings_needs_no_backtracking():
    left, right = (" + ".join(f"f(g({name}{i}))" for i in range(30)) for name in "Xa")
    run = start(parse_problem(f"{left} =? {right}"), Budget(), record=True)
    next(run.stream(verify=False))
    assert all(visit.step.width() for visit in run.search.trace[:-1])


def test_a_wrong_unifier_is_never_returned(monkeypatch):
    monkeypatch.setattr(Leaf, "bindings", lambda leaf: {})
    assert len(unify("X =? a", verify=False)) == 1
    for use in unify, unifiable, lambda problem: check(problem, [{"X": "a"}]):
        with pytest.raises(VerificationError):
            use("X =? a")
