"""Runs that ask for matchers, variants or normal forms, and runs that ask only sums."""

import json
import re
import sys

import pytest

from tests.props import task_solvers
from tests.props.solvers import correct
from tests.props.task_solvers import CORRECT, FAULTS
from tests.support import EXAMPLES, count, run
from tests.theories import LATER_THEORIES, THEORIES, WIDE_THEORIES
from xorunify import (
    InputError,
    Theory,
    parse_problem,
    parse_problems,
    parse_theory,
    subterms,
    summands,
)
from xorunify.model.problem import renamed, sides
from xorunify_normalize.limits import Budget
from xorunify_props import ConformanceError, assert_conforms
from xorunify_props.conform import selection
from xorunify_props.conform.protocol import request_line
from xorunify_props.conform.tasks import TASKS
from xorunify_props.generation import Shape
from xorunify_props.generation.editing import size

SHAPES = {
    "plain": {},
    "plain AC": task_solvers.BAGS,
    "sorts and rules": {"theory": THEORIES["sorts-and-rules"]},
    "tamarin": {"theory": LATER_THEORIES["tamarin"]},
    "powers of a model": {"theory": parse_theory("theory T begin builtins: diffie-hellman end")},
    "beyond the class": {"theory": WIDE_THEORIES["commutative"] | WIDE_THEORIES["unit"]},
}


@pytest.mark.parametrize(
    ("file", "ask"), [("sums", "unifiers"), *((ask, ask) for ask in [*CORRECT][:2])]
)
def test_the_hard_cases_have_the_sizes_that_they_state(file, ask):
    text = selection.suite_text(f"{file}.xu")
    sizes = {name: int(size) for name, size in re.findall(r"problem (\S+)  # (\d+)", text)}
    assert {p.name: len(TASKS[ask].ours(p, Budget())) for p in parse_problems(text)} == sizes


@pytest.mark.scaled
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("ask", CORRECT)
def test_no_false_alarm(ask, shape):
    asked, number = set(), count(25, 1000)

    def solver(problem):
        asked.add(renamed(problem, None))
        return CORRECT[ask](problem)

    options = {"require_minimal": ask != "normal-forms", **SHAPES[shape]}
    assert_conforms(solver, ask=ask, examples=number, **options)
    print(f"{len(asked):,} distinct problems")
    assert len(asked) > number // 2


@pytest.mark.scaled
@pytest.mark.parametrize("solver", FAULTS)
@pytest.mark.parametrize(
    "source",
    [{"examples": 0}, {"suite": False, "examples": count(120, 1000)}],
    ids=["hard cases", "generated"],
)
def test_each_mistake_is_caught_and_shrunk(solver, source):
    ask, kind, options = FAULTS[solver]
    with pytest.raises(ConformanceError, match=rf"(?m)^{kind}: ") as caught:
        assert_conforms(solver, ask=ask, **source, **options)
    small = caught.value.problem
    assert size(sides(small)) <= (10 if ask == "matchers" else 2 * 10)
    with pytest.raises(ConformanceError):
        assert_conforms(solver, ask=ask, problems=[small])


def test_generated_matching_problems_are_varied():
    problems = {p.equations: p for p in selection.generated(Shape(), 200, 0, TASKS["matchers"])}
    sizes = [len(task_solvers.all_matchers(problem)) for problem in problems.values()]
    sharing = sum(
        bool({*p.variables} & {*subterms(s)} & {*subterms(t)}) for ((s, t),), p in problems.items()
    )
    assert min(sizes.count(0), sizes.count(1), sum(n > 1 for n in sizes), sharing) >= 10


def test_a_witness_about_matchers_speaks_of_the_targets_variables():
    with pytest.raises(ConformanceError) as caught:
        assert_conforms(
            lambda p: [] if len(p.variables) == 2 else task_solvers.all_matchers(p),
            ask="matchers",
            problems=[parse_problem("X =? Y")],
        )
    assert "no answer covers the matcher {X -> Y}" in str(caught.value)


def test_a_constant_of_the_solver_is_not_taken_for_a_variable_of_the_target():
    with pytest.raises(ConformanceError, match="unsound"):
        assert_conforms(lambda _: [{"X": "c1"}], ask="matchers", problems=[parse_problem("X =? Y")])


def test_matchers_may_be_triangular_and_certified():
    problem = parse_problem("g(X, Y) =? g(f(X), X)")
    answer = [{"X": "f(N)", "Y": "N", "N": "X"}]
    assert_conforms(
        lambda _: answer, ask="matchers", problems=[problem], triangular=True, certify=True
    )


@pytest.mark.parametrize("form", ["a / b / c", "a / (c * b)"])
def test_divisors_may_stand_apart_or_together(form):
    problem = parse_problem("use diffie-hellman; let t = recip(b * c / a); t =? t")
    assert_conforms(lambda _: form, ask="normal-forms", problems=[problem])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"ask": "matches"}, "one of unifiers, matchers"),
        ({"ask": "matchers", "disequations": True}, "no disequations"),
        ({"ask": "variants", "certify": True}, "no proof of completeness"),
        ({"ask": "variants", "triangular": True}, "can be triangular"),
        ({"ask": "variants", "theory": Theory("exponentiation")}, "no rewrite rules"),
        ({"ask": "variants", "problems": [parse_problem("X =? a")]}, "is written t =? t"),
        ({"ask": "normal-forms", "require_minimal": True}, "is no set"),
        ({"only_sums": True, "signature": {"h": 1}}, "has the function h"),
    ],
)
def test_what_cannot_be_asked_is_refused(options, words):
    with pytest.raises(InputError, match=re.escape(words)):
        assert_conforms(correct, **options)


def test_the_requests():
    x, a = {"var": "X"}, ["a"]
    matching = json.loads(request_line(1, parse_problem("X =? Y"), TASKS["matchers"]))
    assert (matching["ask"], matching["variables"]) == ("matchers", ["X"])
    problem = parse_problem("use multisets; X + a =? X + a")
    assert json.loads(request_line(2, problem, TASKS["variants"])) == {
        "id": 2,
        "ask": "variants",
        "variables": ["X"],
        "term": ["xor", x, a],
        "text": "use multisets\nX + a",
        "theory": {"use": ["multisets"], "rules": [], "sorts": []},
    }


@pytest.mark.parametrize("ask", CORRECT)
def test_a_command_is_asked_saved_and_replayed(ask, tmp_path):
    def conform(client, *words):
        words = "xorunify-conform", "--json", f"--ask={ask}", *words, "--", sys.executable
        return json.loads(run(*words, *client, cwd=tmp_path).stdout)

    right = [EXAMPLES / "asking_client.py"]
    assert conform(right, "--examples=15", "--use=projections", "--dump=all.xu")["status"] == "pass"
    empty = {"matchers": [], "variants": [], "normal_form": "a"}
    loop = f"for line in sys.stdin: print(json.dumps(json.loads(line) | {empty}), flush=True)"
    wrong = ["-S", "-c", f"import json, sys\n{loop}"]
    report = conform(wrong, "--problems=all.xu", "--save=known.xu")
    assert (report["status"], f"--ask {ask}" in report["reproduce"]) == ("fail", True)
    assert conform(wrong, "--problems=all.xu", "--known=known.xu")["status"] == "pass"


def eliminating(problem, updates=True):
    """Gaussian elimination. It declines all but sums of variables and constants."""
    if any(term.args and term.symbol != "xor" for term in subterms(problem)):
        raise NotImplementedError
    rows = {}
    for left, right in problem.equations:
        row = set()
        for term in summands(left ^ right):
            row ^= rows.get(term, {term})
        pivot = min((term for term in row if term in problem.variables), key=str, default=None)
        if pivot is None and row:
            return []
        if pivot is not None:
            rows = {x: old ^ row if pivot in old and updates else old for x, old in rows.items()}
            rows[pivot] = row - {pivot}
    return [{x: ["xor", *sorted(value, key=str)] for x, value in rows.items()}]


def test_a_plain_xor_solver_is_judged_on_all_problems_once_only_sums_are_asked(capsys):
    assert_conforms(eliminating, examples=100)
    assert capsys.readouterr().err.endswith("try only_sums=True\n")
    assert_conforms(eliminating, examples=200, only_sums=True, min_judged=100)


@pytest.mark.parametrize("source", [{"examples": 0}, {"suite": False, "examples": 100}])
def test_only_sums_catch_a_binding_that_is_not_updated(source):
    with pytest.raises(ConformanceError, match="unsound"):
        assert_conforms(lambda p: eliminating(p, updates=False), only_sums=True, **source)


def test_the_command_takes_a_signature_and_a_size(tmp_path):
    words = "--signature=k, h/3", "--max-size=7", "--no-inv", "--no-suite", "--examples=30"
    client = "--dump=all.xu", "--", sys.executable, EXAMPLES / "client.py"
    done = run("xorunify-conform", *words, *client, cwd=tmp_path)
    assert "--signature 'k, h/3' --max-size 7" in done.stdout
    asked = parse_problems((tmp_path / "all.xu").read_text())
    assert {getattr(t, "symbol", "xor") for p in asked for t in subterms(p)} == {"xor", "k", "h"}
    assert max(size(sides(p)) for p in asked if p.name.startswith("generated")) == 7


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("--signature=h/x", "h/x is not NAME"),
        ("--signature=h/1,h/2", "h is listed twice"),
        ("--signature=pair/1", "pair"),
        ("--signature=a+b", "a+b"),
        ("--max-size=1", "at least 2"),
        ("--min-judged=101", "not a percentage"),
        ("--min-judged=nan", "not a percentage"),
    ],
)
def test_a_bad_option_is_named(option, words):
    done = run("xorunify-conform", option, "--", "true")
    assert (done.returncode, words in done.stderr) == (2, True)
