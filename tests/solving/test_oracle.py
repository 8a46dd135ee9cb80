import json
from itertools import islice
from unittest import mock

import pytest

from tests import clocks
from tests.benchmarks import families
from tests.support import PAPER
from xorunify import (
    ZERO,
    App,
    InputError,
    LimitError,
    Substitution,
    Var,
    VerificationError,
    check,
    equal,
    parse_term,
    unify,
)
from xorunify.checking import subsumption
from xorunify.guided.leaf import Leaf
from xorunify.guided.pairing import Cancel

TWO = "f(X) + f(Y) =? f(a) + f(b)"
BOTH = [{"X": "a", "Y": "b"}, {"X": "b", "Y": "a"}]


def test_a_right_answer():
    verdict = check(TWO, BOTH, require_minimal=True)
    assert (verdict.sound, verdict.complete, verdict.minimal) == (True, True, True)
    assert (verdict.ok, bool(verdict), verdict.status) == (True, True, "pass")


def test_the_witness_of_unsoundness():
    verdict = check(f"a =? a; {TWO}", [*BOTH, {"X": "a", "Y": "a + 0"}])
    assert (verdict.sound, verdict.complete, bool(verdict)) == (False, True, False)
    witness = verdict.unsound
    assert (witness.index, witness.equation) == (2, verdict.problem.equations[1])
    assert (str(witness.left), str(witness.right)) == ("0", "f(a) + f(b)")


def test_the_witness_of_incompleteness():
    verdict = check(TWO, BOTH[:1])
    assert (verdict.sound, verdict.complete, verdict.ok) == (True, False, False)
    assert str(verdict.missed) == "{X -> b, Y -> a}"


def test_the_witness_of_redundancy():
    answer = [{"X": "a", "Y": "0"}, {"X": "U + a", "Y": "U"}]
    assert check("X + Y =? a", answer).ok
    verdict = check("X + Y =? a", answer, require_minimal=True)
    assert (verdict.minimal, verdict.status) == (False, "fail")
    assert (verdict.redundant.index, verdict.redundant.general) == (0, 1)
    assert equal(verdict.redundant.matcher.apply(parse_term("U + a")), "a")


@pytest.mark.parametrize(
    "answer",
    [
        [{"X": "f(Y + a)"}],
        [{Var("X"): App("f", Var("Y") ^ App("a"))}],
        [{"X": ["f", {"var": "#1:T"}], "Y": ["xor", {"var": "#1:T"}, "a"]}],
        [{"X": ["f", {"var": "a"}], "Y": ["xor", {"var": "a"}, ["a"]]}],
        [{"X": ["f", {"var": "inv"}], "Y": ("xor", {"var": "inv"}, ["a"], ["xor"])}],
        [{"X": "f(X)", "Y": "X + a"}],
        [{"X": "f(_G1)", "Y": "_G1 + a"}],
        [{"X": "f(inv(inv(Y)) + b + a + b)", "helper": "f(helper)"}],
        "{X = f(Y + a)}",
        "vars n\nlet s = n + a\n{X ↦ f(n),\n Y := s}",
        '{"let": {"s": "Y + a"}, "unifiers": [{"X": "f(s)"}]}',
    ],
)
def test_answers_as_other_tools_give_them(answer):
    assert check("X =? f(Y + a)", answer, require_minimal=True).ok


def test_stand_ins_for_odd_names_capture_nothing():
    odd, lookalike = {"var": "#1"}, {"var": "V1"}
    for first, second in (odd, lookalike), (lookalike, odd), (odd, "V1"):
        assert check("X + X =? Y + Y", [{"X": first, "Y": second}]).ok


def test_names_mean_what_they_do_in_the_problem():
    assert check("vars x y; consts A; x + y =? A", [{"x": "y + A"}]).ok


def test_triangular_answers_on_request():
    problem, answer = "X =? f(Y); Y =? a", [{"X": "f(h)", "h": "Y", "Y": "a"}]
    assert check(problem, answer, triangular=True).ok
    verdict = check(problem, answer)
    assert not verdict.sound
    assert "triangular" in str(verdict)
    with pytest.raises(InputError, match="cycle"):
        check("X =? f(X)", [{"X": "f(X)"}], triangular=True)


def test_notes_name_likely_misreadings():
    assert "lacks them: v1" in str(check("X =? Y", [{"X": "v1", "Y": "v1"}]))
    assert "no variable of the problem: x" in str(check("X =? a", [{"x": "a"}]))


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ({"X": "a"}, "an answer is a list"),
        (None, "an answer is a list"),
        (["a"], "unifier 1: expected an object"),
        ([{}, {"X": 0}], "unifier 2, X: this number is not a term"),
        ([{"X": []}], "not a term"),
        ([{"X": {"var": "A", "type": "T"}}], "not a term"),
        ([{"X": "f(a"}], "is not closed"),
        ([{"X": ["f"]}], "f is a constant here"),
        ([{"X": App("f")}], "f is both"),
        ([{"X": ["Y"]}], "names a variable"),
        ([{"X": "a", Var("X"): "a"}], "bound twice"),
        ([{1: "a"}], "a key must be"),
        ('[{"X": "a", "X": "b"}]', "given twice"),
        ('[{"X": "a"} {}]', "<answer>:1:13: not valid JSON"),
        ("", "there is no answer"),
        ("vars X Y\n# undecided", "neither a unifier nor"),
        ("{X -> a, X -> b}", "bound twice"),
        ("{a -> X}", "cannot be bound"),
        ("{}\nno unifier", "stands beside"),
        ("X = a", "as in {X -> a"),
        ("[] []", "2 answer(s) for 1 problem(s)"),
    ],
)
def test_unreadable_answers(answer, words):
    with pytest.raises(InputError) as caught:
        check("X =? f(Y + a)", answer)
    assert words in str(caught.value)


def test_answers_are_paired_with_problems_by_name():
    answer = {"name": "p", "unifiers": [{"X": "a"}]}
    assert check("problem p\nX =? a", json.dumps([answer])).ok
    with pytest.raises(InputError, match="no problem, named 'p'"):
        check("problem q\nX =? a", json.dumps(answer))


def test_a_limit_is_never_a_pass(monkeypatch):
    clocks.count_steps(monkeypatch.setattr, per_second=4000)
    verdict = check(families.pairs(40), [], timeout=0.2)
    assert (verdict.sound, verdict.complete, verdict.ok) == (True, None, False)
    assert verdict.status == "undecided"
    assert check(TWO, BOTH, timeout=0).status == "undecided"
    assert check(families.pairs(40), [{}], timeout=0.5).status == "fail"


@pytest.fixture
def matchings(monkeypatch):
    calls = []
    real = subsumption.find_matcher
    monkeypatch.setattr(subsumption, "find_matcher", lambda *a: calls.append(a) or real(*a))
    return calls


def test_945_unifiers_need_one_match_each(matchings):
    solution = unify(PAPER[4])
    padded = [{x: term ^ ZERO for x, term in unifier.items()} for unifier in solution]
    assert check(PAPER[4], padded, require_minimal=True).ok
    assert len(matchings) == 945
    assert check(PAPER[4], solution[:500] + solution[501:]).missed == solution[500]


@pytest.mark.parametrize("instance", ["c{}", "c{} + U + U", "f(U) + c{}", "g(U, f(c{}))"])
def test_minimality_of_many_instances_needs_few_matches(matchings, instance):
    values = [instance.format(i) for i in range(200)]
    answer = [{"X": f"{value} + a", "Y": value} for value in values]
    verdict = check("X + Y =? a", [*answer, {"X": "Y + a"}])
    assert (verdict.ok, verdict.redundant.general) == (True, 200)
    assert len(matchings) <= 2


@pytest.mark.parametrize(("required", "status"), [(False, "pass"), (True, "undecided")])
def test_time_that_runs_out_on_minimality_matters_only_if_that_is_required(
    monkeypatch, required, status
):
    monkeypatch.setattr(subsumption, "redundancies", mock.Mock(side_effect=LimitError("late")))
    verdict = check(TWO, BOTH, require_minimal=required)
    assert (verdict.status, verdict.minimal, verdict.limit) == (status, None, "late")


def test_a_wrong_matcher_makes_no_answer_redundant(monkeypatch):
    monkeypatch.setattr(subsumption, "find_matcher", lambda *_: Substitution())
    with pytest.raises(VerificationError, match="own matcher"):
        check(TWO, BOTH)


def test_a_wrong_reference_is_exposed_though_an_unsound_answer_covers_it(monkeypatch):
    monkeypatch.setattr(Leaf, "bindings", lambda leaf: {Var("X"): App("b")})
    with pytest.raises(VerificationError, match="own answer"):
        check("X =? a", [{}])


def test_certifying_exposes_a_reference_that_misses_a_branch(monkeypatch):
    assert check(TWO, BOTH, certify=True).certified
    real = Cancel.cases
    monkeypatch.setattr(Cancel, "cases", lambda step, state: islice(real(step, state), 1))
    fewer = unify(TWO)
    assert len(fewer) < len(BOTH)
    assert check(TWO, fewer).ok
    with pytest.raises(VerificationError, match="own proof was rejected"):
        check(TWO, fewer, certify=True)
