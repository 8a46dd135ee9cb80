"""A batch gives what each of its members would get alone, with fewer queries."""

import json
from functools import partial
from itertools import islice

import pytest

from tests import clocks
from tests.benchmarks import families
from tests.commands import xorunify
from tests.support import PATIENCE
from tests.theories import distinct_problems
from xorunify import (
    ZERO,
    App,
    InputError,
    LimitError,
    Theory,
    VerificationError,
    check,
    parse_problem,
    unify,
    unify_all,
)
from xorunify.guided.leaf import Leaf
from xorunify.solving import batches
from xorunify.solving.oracle import Rules, judge_all
from xorunify.text.answers import from_values
from xorunify_normalize import egraph

SMALL = [f"f(X) + f(Y) =? f(a{i}) + f(b)" for i in range(30)]


@pytest.fixture
def patient(monkeypatch):
    """However slow the machine, small problems are batched."""
    monkeypatch.setattr(batches, "_MOMENT", PATIENCE)
    monkeypatch.setattr(batches, "_LONGEST_WAIT", PATIENCE)


@pytest.fixture
def queries(monkeypatch):
    asked = []
    real = egraph.classes
    monkeypatch.setattr(egraph, "classes", lambda *args: asked.append(args) or real(*args))
    return asked


@pytest.fixture
def wrong_on_a7(monkeypatch):
    real = Leaf.bindings

    def bindings(leaf):
        return {x: ZERO if t is App("a7") else t for x, t in real(leaf).items()}

    monkeypatch.setattr(Leaf, "bindings", bindings)


def test_small_problems_share_a_query(patient, queries):
    solutions = list(unify_all(SMALL))
    assert len(queries) == 2
    assert solutions == list(map(unify, SMALL))


def test_nothing_unconfirmed_leaves_a_batch(patient, wrong_on_a7):
    solutions = unify_all(SMALL)
    assert len(list(islice(solutions, 7))) == 7
    with pytest.raises(VerificationError):
        next(solutions)
    done = xorunify("solve", *(f"-e{text}" for text in SMALL))
    assert (done.returncode, done.stdout.count("verified")) == (4, 7)


def test_a_slow_problem_holds_back_nothing():
    """With no timeout the last problem never ends, and neither would this test."""
    assert len(list(islice(unify_all([*SMALL, families.pairs(40)]), 30))) == 30


@pytest.mark.parametrize(("bad", "error"), [("X =?", InputError), (families.pairs(40), LimitError)])
def test_an_error_comes_in_its_turn_and_takes_no_later_problem(patient, monkeypatch, bad, error):
    clocks.count_steps(monkeypatch.setattr, per_second=4000)
    problems = iter([*SMALL[:5], bad, "X =? a"])
    solutions = unify_all(problems, timeout=0.5)
    assert len(list(islice(solutions, 5))) == 5
    with pytest.raises(error):
        next(solutions)
    assert list(problems) == ["X =? a"]


def test_a_stray_stop_is_not_taken_for_the_end(patient, monkeypatch):
    solutions = unify_all(SMALL)
    next(solutions)
    monkeypatch.setattr(Leaf, "bindings", lambda leaf: next(iter(())))
    with pytest.raises(RuntimeError):
        list(solutions)


def test_verdicts_are_those_of_check(patient):
    cases = []
    for problem, _ in distinct_problems(Theory(), 30, planted=True):
        right = list(unify(problem, verify=False))
        cases += [(problem, answer) for answer in (right, right[1:], right * 2, [{}, *right])]
    readers = [(p, partial(from_values, answer, place="")) for p, answer in cases]
    verdicts = list(judge_all(readers, Rules(require_minimal=True), None))
    assert verdicts == [check(*case, require_minimal=True) for case in cases]
    assert len({(v.sound, v.complete, v.minimal) for v in verdicts}) >= 4


def test_an_unreadable_answer_is_a_result_like_any_other(patient):
    problem, right = parse_problem("X =? a"), [{"X": "a"}]
    readers = [partial(from_values, answer, place="") for answer in (right, right, 1, right)]
    *_, malformed, last = judge_all([(problem, read) for read in readers], Rules(), None)
    assert isinstance(malformed, InputError)
    assert last.ok


def test_a_long_file_is_answered_as_it_is_read():
    def solved(count):
        text = "".join(f"problem p{i}\nX =? a{i}\n" for i in range(count))
        done = xorunify("solve", "--json", stdin=f"{text}problem bad\nX =?")
        assert done.returncode == 2
        return [json.loads(line)["unifiers"] for line in done.stdout.splitlines()]

    assert solved(10) == []
    assert solved(1010) == [[{"X": f"a{i}"}] for i in range(1010)]
