"""A solver that knows no XOR can be tested, and the run says how."""

import json
import sys
from itertools import count as numbers

import pytest

from tests.props.solvers import correct, with_new_names
from tests.props.syntactic_solvers import robinson
from tests.support import ROOT, run
from tests.theories import LATER_THEORIES, THEORIES
from xorunify import Theory
from xorunify.model.problem import nodes
from xorunify_normalize.terms.term import name_of
from xorunify_props import ConformanceError, assert_conforms

CLIENT = """
import json, sys
from tests.props.syntactic_solvers import occurs_check_misses_aliases as solve
from xorunify import parse_problem
for line in sys.stdin:
    request = json.loads(line)
    try:
        found = solve(parse_problem(request["text"]))
        reply = {"unifiers": [{x.name: str(term) for x, term in u.items()} for u in found]}
    except NotImplementedError:
        reply = {"unsupported": True}
    print(json.dumps({"id": request["id"], **reply}), flush=True)
"""


def conform(*options):
    return run("xorunify-conform", *options, "--", sys.executable, "-c", CLIENT, cwd=ROOT)


def has(symbol, problem):
    return symbol in map(name_of, nodes(problem))


def test_a_bug_is_missed_with_a_warning_and_found_with_the_options_that_it_names():
    missed = conform()
    counts, warning, result, _ = missed.stdout.splitlines()
    assert (missed.returncode, result) == (0, "result: pass")
    declined = counts.split()[-2]
    assert warning.startswith(f"warning: most problems were declined ({declined} of ")
    assert warning.endswith("; try --no-xor and --no-inv")
    found = conform("--no-xor", "--no-inv", "--examples=50", "--json")
    report = json.loads(found.stdout)
    assert (found.returncode, report["warning"], report["counts"]["unsupported"]) == (1, None, 0)
    assert "--no-inv --no-xor" in report["reproduce"]


def test_no_option_is_named_for_the_users_own_problems(tmp_path):
    (tmp_path / "p.xu").write_text("problem p\nX =? 0\nproblem q\nX =? a + b\nproblem r\nX =? a")
    report = json.loads(conform("--no-xor", "--json", "--problems", tmp_path / "p.xu").stdout)
    assert (report["status"], report["reason"]) == ("pass", None)
    assert report["warning"] == "most problems were declined (2 of 3), so little was tested"


@pytest.mark.parametrize(
    ("declines", "ending"),
    [(lambda p: has("xor", p), "tested; try xor=False\n"), (lambda p: True, "tested\n")],
)
def test_only_what_would_help_is_named(declines, ending):
    def solver(problem):
        if declines(problem):
            raise NotImplementedError
        return []

    with pytest.raises(ConformanceError, match=ending):
        assert_conforms(solver, examples=30)


@pytest.mark.filterwarnings("error")
def test_a_function_that_passes_is_warned_too(capsys):
    assert_conforms(robinson, examples=100)
    assert "try xor=False and inv=False" in capsys.readouterr().err


def test_robinsons_algorithm_passes(capsys):
    assert_conforms(robinson, xor=False, inv=False, examples=300, require_minimal=True)
    assert not capsys.readouterr().err


@pytest.mark.parametrize("theory", [Theory(), THEORIES["everything"], LATER_THEORIES["tamarin"]])
def test_no_hard_case_probe_or_shrunk_problem_has_xor(theory):
    asked = []

    def solver(problem):
        asked.append(problem)
        return [] if has("g", problem) else correct(problem)

    with pytest.raises(ConformanceError, match="shrunk from"):
        assert_conforms(solver, examples=60, xor=False, theory=theory, disequations=True)
    origins = {(problem.name or "shrunk").partition("-")[0] for problem in asked}
    assert origins >= {"common", "identity", "generated", "shrunk"}
    assert not any(has("xor", problem) for problem in asked)


@pytest.mark.parametrize("theory", [Theory(ac=["bag"]), LATER_THEORIES["diffie-hellman"]])
def test_a_probe_still_needs_a_new_variable(theory):
    def captures(problem):
        return with_new_names(problem, (f"Fresh{i}" for i in numbers(1)))

    with pytest.raises(ConformanceError, match=r"incomplete.* from (own|common)-names"):
        assert_conforms(captures, examples=0, xor=False, theory=theory)
