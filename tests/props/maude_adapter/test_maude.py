"""Maude is an independent implementation. It runs in a child process, with a time limit."""

import json
import sys
from itertools import islice

import pytest

from tests import clocks
from tests.agreement import MAUDE, assert_maude_agrees, start_maude
from tests.support import PATIENCE, count, run
from tests.theories import FAMILIES, LATER_FAMILIES, distinct_problems
from xorunify import parse_problem, parse_problems, unify
from xorunify.model.problem import nodes, sides
from xorunify_normalize.terms.term import name_of, variables
from xorunify_props.conform.protocol import request_line
from xorunify_props.conform.selection import suite_text
from xorunify_props.generation.editing import size

# Some problems take Maude hours. A slower machine goes on to longer limits, until enough are done.
LIMITS = [0.5 * 4**n for n in range(6)]


@pytest.fixture(autouse=True)
def _by_work(monkeypatch):
    clocks.time_a_child_by_its_work(monkeypatch.setattr)


@pytest.mark.scaled
@pytest.mark.parametrize(
    ("family", "number", "max_size", "share"),
    [
        ("plain", count(50, 800), 14, 0.7),
        ("sorts-and-rules", count(40, 800), 13, 0.7),
        ("exponentiation", count(12, 200), 9, 0.4),
    ],
)
def test_maude_finds_the_same_sets(family, number, max_size, share):
    left = list(distinct_problems(FAMILIES[family], number, 6, each=2, max_size=max_size))
    assert len(left) == number
    for seconds in LIMITS:
        with start_maude(timeout=seconds) as maude:
            left = [problem for problem in left if not assert_maude_agrees(maude, problem)]
        if (answered := number - len(left)) >= share * number:
            break
    print(f"Maude answered {answered} of {number} distinct problems in {family}")
    assert answered >= share * number


def small_problems_with(family, symbols, most):
    """Chosen by size, not cut to it, which would leave little but variables."""
    for problem in distinct_problems(LATER_FAMILIES[family], 10**6, 6, each=2):
        holds = any(name_of(term) in symbols and variables([term]) for term in nodes(problem))
        if holds and size(sides(problem)) <= most:
            yield problem


@pytest.mark.scaled
@pytest.mark.parametrize(
    ("family", "symbols", "number", "most"),
    [
        ("multisets", {"union", "bag"}, count(30, 2000), count(10, 18)),
        ("diffie-hellman", {"mult", "recip", "exp", "root"}, count(10, 1000), count(6, 10)),
    ],
    ids=["multisets", "diffie-hellman"],
)
def test_so_it_does_where_the_papers_algorithms_refuse(family, symbols, number, most):
    """Each problem has a variable below such a symbol. Maude is asked until enough are answered."""
    problems, asked, sizes = small_problems_with(family, symbols, most), 0, []
    for seconds in LIMITS:
        with start_maude(timeout=seconds) as maude:
            for problem in islice(problems, 2 * number):
                if len(sizes) == number:
                    break
                asked += 1
                if assert_maude_agrees(maude, problem):
                    sizes.append(len(unify(problem, verify=False)))
        if len(sizes) == number:
            break
    several, none = sum(found > 1 for found in sizes), sizes.count(0)
    print(
        f"Maude answered {len(sizes):,} of {asked:,} distinct problems in {family}: "
        f"{several:,} with several unifiers, {none:,} with none"
    )
    assert len(sizes) == number


def test_what_the_adapter_must_translate():
    cases = {problem.name: problem for problem in parse_problems(suite_text("theories.xu"))}
    problems = [
        cases["sorts-pair-off-apart"],
        cases["signature-on-a-sum"],
        cases["base-needs-a-root"],
        cases["power-is-not-injective"],  # Maude's answer has a variable for a whole exponent.
        cases["disequation-removes-one"],
        parse_problem("X != a"),
        parse_problem("rule dec({M}K, inv(K)) -> M; dec({a}inv(k), k) =? X"),
        parse_problem("exp(X, a) =? exp(pow(zero), Y)"),  # Without the theory, all are free.
        parse_problem("use multisets; ac bag; bag(X, a) ++ Y ++ c =? bag(b, Z) ++ c ++ a"),
        parse_problem("use diffie-hellman; X^a =? X^b"),
        parse_problem("use diffie-hellman; root(g, X) =? g^(a * b / c); X != 1"),
        parse_problem("use exponentiation; mult(X^a, one) =? mult(recip(neutral), Y)"),
        parse_problem("union(X, a) =? union(b, Y)"),
        parse_problem(f"X =? {'f(' * 1100}a{')' * 1100}"),
    ]
    with start_maude(timeout=PATIENCE) as maude:
        assert all(assert_maude_agrees(maude, problem) for problem in problems)


@pytest.mark.parametrize(
    ("method", "flags", "field"),
    [
        ("isIncomplete", [], "unsupported"),
        ("filteringIncomplete", ["--filtered"], "unsupported"),
        ("filteringIncomplete", [], "unifiers"),
    ],
)
def test_a_search_that_maude_calls_incomplete_is_declined(method, flags, field):
    program = f"""
import maude
from xorunify_props.maude_adapter.__main__ import main
maude.VariantUnifierSearch.{method} = lambda search: True
main()
"""
    request = request_line(1, parse_problem("X =? a")).decode()
    done = run(sys.executable, "-c", program, *flags, stdin=request)
    assert set(json.loads(done.stdout)) == {"id", field}


def test_maude_is_sound_and_complete_but_not_minimal():
    for seconds in LIMITS:
        words = "--examples=0", f"--timeout={seconds}", "--json", "--", *MAUDE
        done = run("xorunify-conform", *words, CLOCK_BY_WORK="1")
        report = json.loads(done.stdout)
        counts = {kind: number for kind, number in report["counts"].items() if number}
        assert set(counts) <= {"pass", "timeout"}
        if "timeout" not in counts or (
            counts.get("pass", 0) >= 35 and report["passed_not_minimal"]
        ):
            break
    assert counts["pass"] >= 35
    assert report["passed_not_minimal"] > 0
    assert done.returncode == (3 if "timeout" in counts else 0)


def test_filtering_makes_it_minimal(tmp_path):
    (tmp_path / "p.xu").write_text("vars x\nconsts Ω\nx + Y =? op0(Ω) + Ω")
    words = "xorunify-conform", "--problems", tmp_path / "p.xu", "--require-minimal", "--", *MAUDE
    assert run(*words).returncode == 1
    assert run(*words, "--filtered").returncode == 0
