"""A gate for a solver with known bugs: known failures, pinned problems, reports and time limits."""

import json
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from unittest import SkipTest
from xml.etree import ElementTree

import pytest

from tests.props.solvers import correct, first_unifier_only
from tests.support import EXAMPLES, STORED, run
from tests.theories import LATER_THEORIES, THEORIES, WIDE_THEORIES
from xorunify import (
    InputError,
    Substitution,
    Theory,
    VerificationError,
    parse_problem,
    parse_problems,
    subterms,
    verify_proof,
)
from xorunify.checking import subsumption
from xorunify.cli.common import Reader
from xorunify_props import ConformanceError, assert_conforms, conformance_cases
from xorunify_props.conform import saving, selection
from xorunify_props.conform.tasks import TASKS
from xorunify_props.generation import Shape

FEW = {"examples": 30}
TWO = parse_problem("problem two\nf(X) + f(Y) =? f(a) + f(b)")
CLIENT = (EXAMPLES / "client.py").read_text()
FIRST_ONLY = "--", sys.executable, "-c", CLIENT.replace(": unifiers}", ": unifiers[:1]}")


def holds(problem, symbol):
    return any(term.args and term.symbol == symbol for term in subterms(problem))


def also_failing_on_pairs(problem):
    return [] if holds(problem, "pair") else first_unifier_only(problem)


def declining(problem):
    if len(problem.equations) > 1 or holds(problem, "xor"):
        raise NotImplementedError
    return correct(problem)


def crashing(problem):
    raise KeyError


def report_of(solver, **options):
    with pytest.raises(ConformanceError) as caught:
        assert_conforms(solver, **options)
    return str(caught.value)


def cases_in(junit):
    return {case.get("name"): case for case in ElementTree.parse(junit).iter("testcase")}


@pytest.fixture(scope="module")
def known(tmp_path_factory):
    report_of(first_unifier_only, save=(path := tmp_path_factory.mktemp("gate") / "k.xu"), **FEW)
    return path


def test_known_failures_pass_silently_and_are_skipped_in_junit(known, tmp_path, capsys):
    assert_conforms(first_unifier_only, known=known, junit=tmp_path / "j.xml", **FEW)
    assert capsys.readouterr().err == ""
    case = cases_in(tmp_path / "j.xml")["two-matchings"]
    assert [(e.tag, e.get("message")) for e in case] == [("skipped", "known failure: incomplete")]


def test_a_new_failure_fails_the_run_and_is_not_shrunk_to_a_known_one(known, tmp_path):
    with pytest.raises(ConformanceError, match="known to fail") as caught:
        assert_conforms(also_failing_on_pairs, known=known, save=tmp_path / "k.xu", **FEW)
    assert holds(caught.value.problem, "pair")
    assert_conforms(also_failing_on_pairs, known=tmp_path / "k.xu", **FEW)


def test_known_failures_that_now_pass_are_all_named(known, capsys):
    assert_conforms(correct, known=known, **FEW)
    named = capsys.readouterr().err.strip().removeprefix("known to fail, but now passing: ")
    assert named.split(", ") == [problem.name for problem in parse_problems(known.read_text())]


def test_a_problem_is_known_by_what_it_asks_and_not_by_its_name():
    same = parse_problem("f(X) + f(Y) =? f(a) + f(b)")
    assert_conforms(first_unifier_only, problems=[TWO], known=[same])
    others = "problem two\nf(X) + f(Y) =? f(a) + f(c)", f"use multisets; {same}"
    for other in map(parse_problem, others):
        assert "1 incomplete" in report_of(first_unifier_only, problems=[TWO], known=[other])


def test_known_crashes_do_not_make_the_run_give_up():
    bad = [parse_problem(f"X =? bad{n}") for n in range(6)]
    assert_conforms(
        lambda p: crashing(p) if "bad" in str(p) else correct(p), problems=[*bad, TWO], known=bad
    )


def test_a_file_of_known_failures_may_hold_none_but_must_be_readable(tmp_path):
    (path := tmp_path / "k.xu").write_text("# Nothing is known to fail.\n")
    assert_conforms(correct, problems=[TWO], known=path)
    path.write_text("X + \n")
    with pytest.raises(InputError, match=r"k\.xu:1"):
        assert_conforms(correct, problems=[TWO], known=path)
    with pytest.raises(InputError, match="would replace the input"):
        assert_conforms(correct, known=path, save=path)


def test_a_dump_pins_every_problem_of_a_run(tmp_path):
    first, second = [], []
    options = {"theory": Theory("projections"), "dump": tmp_path / "all.xu"}
    assert_conforms(lambda p: first.append(p.equations) or correct(p), **options, **FEW)
    assert_conforms(lambda p: second.append(p.equations) or correct(p), problems=options["dump"])
    assert first == second


@pytest.mark.parametrize("ask", TASKS)
def test_a_saved_problem_reads_back_with_the_very_terms_that_were_asked(ask, tmp_path):
    (model := tmp_path / "dh.spthy").write_text("theory T begin builtins: diffie-hellman end")
    readers = [Reader.of((), [str(m)], (), None) for m in (model, EXAMPLES / "tag.spthy")]
    theories = [*LATER_THEORIES.values(), THEORIES["sorts-and-rules"], *WIDE_THEORIES.values()]
    for reader in *readers, *(Reader(theory, None, None, "xorunify") for theory in theories):
        shape = Shape(14, theory=TASKS[ask].theory(selection.theory_of(reader)))
        asked = list(selection.generated(shape, 30 if reader.preamble else 6, 0, TASKS[ask]))
        (tmp_path / "all.xu").write_text(saving.dump(asked, TASKS[ask]))
        assert selection.from_files([str(tmp_path / "all.xu")], reader, TASKS[ask]) == asked


def test_a_run_that_stops_still_dumps_its_plan(tmp_path):
    report_of(crashing, dump=tmp_path / "all.xu", **FEW)
    assert parse_problems((tmp_path / "all.xu").read_text())[-1].name == "generated-30"


def test_too_small_a_share_of_judged_problems_does_not_pass():
    problems = [TWO, parse_problem("X =? X")]
    assert_conforms(declining, problems=problems, min_judged=50)
    words = "result: undecided (1 of 2 were judged, which is less than 50.1%)"
    assert words in report_of(declining, problems=problems, min_judged=50.1)


def test_the_names_in_junit_do_not_depend_on_the_solver(known, tmp_path):
    names = set()
    for solver in correct, also_failing_on_pairs, declining, crashing:
        with suppress(ConformanceError):
            assert_conforms(solver, junit=tmp_path / "j.xml", known=known, **FEW)
        names.add(tuple(cases_in(tmp_path / "j.xml")))
    ((*_, last, probes, failures, whole),) = names
    assert (last, probes) == ("generated-30", "captured variables")
    assert (failures, whole) == ("known failures", "the run")


def test_a_second_bug_is_not_hidden_by_the_first():
    def solver(problem):
        return [] if holds(problem, "inv") else first_unifier_only(problem)

    parts = report_of(solver, **FEW).split("incomplete: ")[1:]
    assert 2 <= len(parts) <= 5
    assert "inv" in parts[0].splitlines()[1]
    assert any("inv" not in part.splitlines()[1] for part in parts)


def test_crashes_with_different_causes_are_reported_apart():
    def solver(problem):
        return {}["key"] if holds(problem, "inv") else 1 / 0 if holds(problem, "g") else []

    report = report_of(solver, examples=0)
    assert (report.count("\nKeyError"), report.count("\nZeroDivisionError")) == (1, 1)


def test_the_command_shows_both_answers_in_each_report(tmp_path):
    (tmp_path / "p.xu").write_text("problem keys\nX + inv(X) =? inv(0)")
    words = "xorunify-conform", "--problems=p.xu", "--junit=j.xml"
    text = run(*words, *FIRST_ONLY, cwd=tmp_path).stdout
    (failure,) = json.loads(run(*words, "--json", *FIRST_ONLY, cwd=tmp_path).stdout)["failures"]
    assert (len(failure["answer"]), len(failure["reference"]), failure["others"]) == (1, 2, [])
    assert len(json.loads(failure["reply"])["unifiers"]) == 1
    lines = ["the solver's reply:", *failure["answer"], "xorunify's answer:", *failure["reference"]]
    for report in text, cases_in(tmp_path / "j.xml")["keys"][0].text:
        assert "\n".join(lines) in report.replace("    ", "")


def test_a_malformed_reply_is_shown_as_it_was():
    assert "reply:\n    [{'X': 'f('}]" in report_of(lambda _: [{"X": "f("}], problems=[TWO])


def test_the_gate_of_the_command(tmp_path):
    (tmp_path / "m.spthy").write_text("theory T begin builtins: xor, diffie-hellman end")

    def conform(*words):
        options = "--json", "--examples=5", "--max-size=10", "--theory=m.spthy", *words
        done = run("xorunify-conform", *options, cwd=tmp_path)
        return done.returncode, json.loads(done.stdout)

    status, first = conform("--save=known.xu", "--dump=all.xu", *FIRST_ONLY)
    pinned = "--problems=all.xu", "--examples=0", "--known=known.xu", "--min-judged=100%"
    gated, report = conform(*pinned, *FIRST_ONLY)
    assert (status, gated, report["failures"]) == (1, 0, [])
    assert report["known"] >= first["counts"]["incomplete"] > 0
    assert "--min-judged 100" in report["reproduce"]
    status, mended = conform(*pinned, "--", sys.executable, EXAMPLES / "client.py")
    assert (status, len(mended["now_passing"])) == (0, report["known"])


def test_stored_known_failures_still_gate():
    """The files were written by `--dump` and `--save`. Never regenerate them."""
    folder = STORED / "version_4"
    files = {"problems": folder / "dumped.xu", "known": folder / "known.xu"}
    failing = {problem.equations for problem in parse_problems(files["known"].read_text())}
    assert_conforms(lambda p: crashing(p) if p.equations in failing else correct(p), **files)
    assert len(failing) > 3


def test_the_proofs_of_a_run_are_of_the_solvers_answers(tmp_path):
    assert_conforms(lambda p: correct(p) * 2, problems=[TWO], proof=tmp_path / "proof.json")
    (claim,) = verify_proof((tmp_path / "proof.json").read_text())
    assert len(claim) == 4


def test_a_fault_in_the_comparison_cannot_certify_a_solver(monkeypatch):
    def cover(general, special, *_):
        return {j: subsumption.Instance(0, j, Substitution()) for j in range(len(special))}

    monkeypatch.setattr(subsumption, "cover", cover)
    assert_conforms(lambda _: [], problems=[TWO])
    with pytest.raises(VerificationError):
        assert_conforms(lambda _: [], problems=[TWO], certify=True)


def hanging(problem):
    """It waits for the alarm, which it rings itself, so that no time need pass."""
    while holds(problem, "f"):
        with suppress(Exception):
            signal.raise_signal(signal.SIGALRM)
    return correct(problem)


def test_a_timeout_names_the_problem_on_which_the_solver_hung():
    problems = [parse_problem("X =? a"), TWO]
    with pytest.raises(ConformanceError, match=r"(?s)timeout: .*two.*in hanging") as caught:
        assert_conforms(hanging, problems=problems, timeout=1000)
    assert holds(caught.value.problem, "f")


def test_the_alarm_rings_by_itself_and_leaves_an_outer_one_running():
    def outer(*_):
        raise AssertionError("the outer alarm rang")

    before = signal.signal(signal.SIGALRM, outer)
    signal.setitimer(signal.ITIMER_REAL, 10**6)
    try:
        assert "1 timeout" in report_of(lambda _: signal.pause(), problems=[TWO], timeout=0.01)
        assert signal.getsignal(signal.SIGALRM) is outer
    finally:
        left, _ = signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert left > 0


def test_a_timeout_is_refused_outside_the_main_thread():
    with ThreadPoolExecutor() as pool, pytest.raises(InputError, match="main thread"):
        pool.submit(assert_conforms, correct, timeout=1).result()


def results(cases):
    for case in cases:
        try:
            case()
            yield case.__name__, "pass"
        except (SkipTest, ConformanceError) as error:
            yield case.__name__, str(error) if isinstance(error, SkipTest) else "fail"


def test_each_problem_becomes_a_case(known):
    def solver(problem):
        return declining(problem) if holds(problem, "enc") else first_unifier_only(problem)

    found = dict(results(conformance_cases(solver, examples=2, known=known)))
    assert found["two-matchings"] == found["smallest-incomplete"] == "known failure: incomplete"
    assert set(found.values()) == {"pass", "unsupported", "known failure: incomplete"}
    assert {"generated-2", "captured variables"} < found.keys()
    assert dict(results(conformance_cases(solver, problems=[TWO]))) == {"two": "fail"}
