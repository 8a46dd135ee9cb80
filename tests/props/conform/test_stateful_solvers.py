"""Solvers whose new variables capture the user's, or whose answers depend on earlier requests."""

import json
import sys
from dataclasses import replace
from itertools import count, cycle

import pytest

from tests.props.solvers import correct, first_unifier_only, with_new_names
from tests.support import ROOT, run
from xorunify import Problem, Var, parse_problem, parse_problems
from xorunify.solving.oracle import Rules
from xorunify_props import ConformanceError, assert_conforms
from xorunify_props.conform import report, saving, selection
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.subject import Subject
from xorunify_props.generation import Shape


class Restartable(Subject):
    """A command without the cost of a process: `start` makes the solver of a new one."""

    can_restart = True

    def __init__(self, start):
        super().__init__(Rules())
        self._start = start
        self.restart()

    def restart(self):
        self._solver, self._turns = self._start(), count(1)

    def ask(self, problem):
        return replace(self.read(problem, self._solver(problem)), turn=next(self._turns))


def campaign_of(start, given=(), examples=0):
    campaign = Campaign(Restartable(start), Shape())
    campaign.run(given, selection.generated(Shape(), examples, 0))
    return campaign


def replayed(start, campaign):
    """The outcomes of the saved file, by name."""
    again = campaign_of(start, parse_problems(saving.problem_file(campaign)))
    return {outcome.problem.name: outcome.kind for outcome in again.outcomes}


def counting(pattern, step=1):
    """One counter names the new variables of all requests, and runs on between them."""

    def start():
        numbers = count(1)

        def solver(problem):
            for _ in range(step - 1):
                next(numbers)
            return with_new_names(problem, map(pattern.format, numbers))

        return solver

    return start


@pytest.mark.parametrize("pattern", ["N{}", "_G{}", "tmp{}", "Q{:04}_", "Y{}'"])
def test_capture_is_found_before_any_other_problem_is_asked(pattern):
    def solver(problem):
        return with_new_names(problem, map(pattern.format, count(1)))

    with pytest.raises(ConformanceError, match=r"shrunk from (common|own)-names") as caught:
        assert_conforms(solver, suite=False, examples=1)
    assert Var(pattern.format(1)) in caught.value.problem.variables


def test_capture_by_a_variable_that_no_answer_shows_is_found():
    def solver(problem):
        """It abstracts a subterm by N1, and then drops what it takes for its own variables."""
        left, right = problem.equations[0]
        helper = Var("N1")
        found = correct(Problem([(left, helper), (helper, right), *problem.equations[1:]]))
        return [{x: t for x, t in unifier.items() if x in problem.variables} for unifier in found]

    with pytest.raises(ConformanceError, match="shrunk from common-names-N"):
        assert_conforms(solver, suite=False, examples=1, max_size=2)


@pytest.mark.parametrize(("pattern", "step"), [("N{}", 1), ("tmp{}", 1), ("tmp{}", 37)])
def test_capture_by_a_running_counter_is_found_shrunk_and_replayed(pattern, step):
    start = counting(pattern, step)
    campaign = campaign_of(start, examples=1)
    (finding,) = campaign.findings()
    assert "keeps state" in finding.note
    assert len(finding.sequence) == 1
    assert finding.outcome.size <= 7
    assert replayed(start, campaign)["smallest-incomplete-step-1"] == "incomplete"


def caching():
    """Its cache tells problems apart by their left sides alone."""
    cache = {}
    return lambda problem: cache.setdefault(problem.equations[0][0], correct(problem))


def test_the_shortest_sequence_is_found_among_many_requests():
    others = [f"problem p{i}\nX{i} =? a" for i in range(60)]
    one, two = "problem one\nY =? g(a, f(b))", "problem two\nY =? f(f(c))"
    text = "\n".join([*others[:30], one, *others[30:], two])
    campaign = campaign_of(caching, parse_problems(text))
    (finding,) = campaign.findings()
    assert [len(str(problem)) for problem in finding.sequence] == [len("Y =? a")] * 2
    summary = report.summary(campaign)
    assert "two failed after 61 other requests, but not in a new process" in summary
    assert "request 1:\n    Y =? " in summary
    assert replayed(caching, campaign) == {
        "smallest-unsound-step-1": "pass",
        "smallest-unsound-step-2": "unsound",
        "two": "unsound",
    }


def test_a_failure_that_never_comes_back_is_reported_as_such():
    calls = count()
    problems = parse_problems("problem one\nX =? a\nproblem two\nX =? f(b)")
    campaign = campaign_of(lambda: lambda p: [] if next(calls) == 1 else correct(p), problems)
    (finding,) = campaign.findings()
    assert (campaign.status, finding.sequence) == ("fail", ())
    assert "is not deterministic" in finding.note


def seeded_by_its_process(pattern):
    """It has no state. The pattern says which of the processes in turn lose a unifier."""
    processes = cycle(pattern)
    return lambda: first_unifier_only if next(processes) == "x" else correct


@pytest.mark.parametrize("pattern", ["x.", "xx.", "xxx.", "x....", "xxxxxx.", "x" + "." * 30])
def test_a_solver_that_differs_between_processes_is_not_said_to_keep_state(pattern):
    problems = parse_problems("problem one\nX =? a\nproblem two\nf(X) + f(Y) =? f(a) + f(b)")
    campaign = campaign_of(seeded_by_its_process(pattern), problems)
    summary = report.summary(campaign)
    assert ("is not deterministic" in summary, "state" in summary) == (True, False)
    assert campaign.findings()[0].sequence == ()


def test_a_real_process_whose_answers_depend_on_its_hash_seed(tmp_path):
    """The file `seed` stands in for the hash seed, so that this test is itself deterministic."""
    body = """
if turn == 1:
    open("seed", "a").write("x")
if request["text"] != "X =? a":
    return {"unsupported": True}
return {"unifiers": [{"X": "a"}] * (len(open("seed").read()) % 3 == 0)}
"""
    (tmp_path / "child.py").write_text(_LOOP.format(body.strip().replace("\n", "\n    ")))
    (tmp_path / "p.xu").write_text("X =? a")
    child = "--", sys.executable, "-S", "child.py"
    done = run("xorunify-conform", "--problems=p.xu", *child, cwd=tmp_path)
    assert ("is not deterministic" in done.stdout, "state" in done.stdout) == (True, False)


def tiring():
    """It fails from the third problem with f on, and on Y =? Y unless that comes first."""
    seen = []

    def solver(problem):
        seen.append(str(problem).count("f(") > 0)
        is_tired = sum(seen) >= 3 or (len(seen) > 1 and str(problem).endswith("Y =? Y"))
        return [] if is_tired else correct(problem)

    return solver


def test_no_request_of_a_reported_sequence_can_be_left_out():
    """Shrinking the last problem makes one of the two requests before it needless."""
    text = "problem p\nX =? f(a)\nproblem q\nX =? f(b)\nproblem r\nY =? f(Z) + Y + f(a)"
    (finding,) = campaign_of(tiring, parse_problems(text)).findings()
    assert (len(finding.sequence), "none can be left out" in finding.note) == (2, True)


def test_a_known_sequence_gates_and_is_saved_again():
    problems = parse_problems("problem one\nY =? f(b)\nproblem two\nY =? f(f(c))")
    known = parse_problems(saving.problem_file(campaign_of(caching, problems)))
    gate = Campaign(Restartable(caching), Shape(), known)
    gate.run(problems, ())
    assert (gate.status, gate.now_passing) == ("pass", [])
    assert set(parse_problems(saving.problem_file(gate))) == set(known)


def test_a_request_that_only_leads_up_to_a_known_failure_may_fail_too():
    steps = "".join(f"problem smallest-incomplete-step-{n}\nX =? a{n}\n" for n in (1, 2))
    gate = Campaign(Restartable(lambda: lambda _: []), Shape(), parse_problems(steps))
    gate.run([], ())
    assert (gate.status, gate.known_failures) == ("pass", 2)


def test_a_function_is_asked_again_in_place():
    with pytest.raises(ConformanceError, match="does not fail each time"):
        assert_conforms(counting("N{}")(), suite=False, examples=1)


def test_a_function_may_reuse_the_list_that_it_returns():
    answer = []

    def solver(problem):
        answer[:] = correct(problem)
        return answer

    assert_conforms(solver, examples=0)


# Each knows one problem. The first numbers new variables on, and the second tires.
_COUNTING = """
if "A =? f(A + B)" not in request["text"].splitlines():
    return {"unsupported": True}
new = {"var": f"Q{10 * turn}"}
return {"unifiers": [{"A": ["f", new], "B": ["xor", new, ["f", new]]}]}
"""
_TIRING = """
if request["text"] != "A =? f(A + B)":
    return {"unsupported": True}
return {"unifiers": [{"A": "f(Q)", "B": "Q + f(Q)"}] if turn < 3 else []}
"""
_LOOP = """
import json, sys
def reply(request, turn):
    {}
for turn, line in enumerate(sys.stdin, start=1):
    request = json.loads(line)
    print(json.dumps({{"id": request["id"], **reply(request, turn)}}), flush=True)
"""


@pytest.mark.parametrize(
    ("body", "asked", "length"),
    [(_COUNTING, "--examples=1", 1), (_TIRING, "--problems=five.xu", 3)],
    ids=["counting", "tiring"],
)
def test_a_saved_sequence_fails_again_in_a_real_process(tmp_path, body, asked, length):
    (tmp_path / "child.py").write_text(_LOOP.format(body.strip().replace("\n", "\n    ")))
    (tmp_path / "five.xu").write_text("".join(f"problem p{i}\nA =? f(A + B)\n" for i in "12345"))

    def conform(*words):
        child = "--", sys.executable, "-S", "child.py"
        return json.loads(run("xorunify-conform", "--json", *words, *child, cwd=tmp_path).stdout)

    (failure,) = conform(asked, "--no-suite", "--save=saved.xu")["failures"]
    assert "but not in a new process" in failure["note"]
    assert len(failure["sequence"]) == length
    # The sequence gets a process of its own, whatever has been asked before it.
    (tmp_path / "first.xu").write_text("X =? a")
    replay = conform("--problems=first.xu", "--problems=saved.xu", "--junit=j.xml")
    assert replay["status"] == "fail"
    last = f'name="smallest-incomplete-step-{length}"'
    assert "<failure" in (tmp_path / "j.xml").read_text().partition(last)[2].splitlines()[1]


def test_saved_failures_with_a_theory_and_a_sequence_still_replay():
    """The file was written by `--save`. Never regenerate it."""
    saved = parse_problems((ROOT / "tests/stored/version_2/failures.xu").read_bytes())
    assert [len(correct(problem)) for problem in saved] == [1, 1, 1, 3, 2, 3]
    keys = saved[4]
    assert (keys.theory.use, keys.theory.sorts) == (("projections", "exponentiation"), ("fresh",))
    assert (len(keys.theory.rules), len(keys.disequations)) == (1, 1)
    # Without a new process, this first problem would fill the cache and spoil the first step.
    outcomes = campaign_of(caching, [parse_problem("Y =? b"), *saved[:2]]).outcomes
    assert [outcome.kind for outcome in outcomes] == ["pass", "pass", "unsound"]
