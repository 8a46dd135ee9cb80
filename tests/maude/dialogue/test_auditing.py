"""`xorunify audit` around a client of our own and a scripted Maude, as whole processes."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

from tests.commands import xorunify
from tests.maude.dialogue.samples import OPENING, REDUCE, RIGHT, UNIFY, WRONG, totals
from tests.support import PATIENCE, environment, run
from xorunify_start import tee

HERE = Path(__file__).parent
CLIENT = [sys.executable, "-IS", HERE / "client.py", "said.json"]


class Stage:
    """A folder with a scripted `maude` first on PATH, and a temporary folder of its own."""

    def __init__(self, folder):
        self.folder, self.temporary = folder, folder / "tmp"
        for name in "bin", "tmp":
            (folder / name).mkdir()
        words = [sys.executable, "-IS", str(HERE / "scripted.py"), str(folder / "replies.json")]
        (folder / "bin" / "maude").write_text(f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n')
        (folder / "bin" / "maude").chmod(0o755)
        path = f"{folder / 'bin'}{os.pathsep}{environment()['PATH']}"
        self.variables = {"PATH": path, "TMPDIR": str(self.temporary)}
        self.script(RIGHT, {})

    def script(self, commands, replies):
        (self.folder / "said.json").write_text(json.dumps([*OPENING, *commands]))
        (self.folder / "replies.json").write_text(json.dumps(RIGHT | replies))

    def audit(self, *options, command=CLIENT, stdin="", **variables):
        words = "xorunify", "audit", "--report=report.json", *options, "--", *command
        done = run(*words, cwd=self.folder, stdin=stdin, **self.variables, **variables)
        return done, self.report()

    def report(self):
        assert not list(self.temporary.iterdir())
        assert not self.processes()
        return json.loads((self.folder / "report.json").read_text())

    def processes(self):
        mark = f"TMPDIR={self.temporary}".encode()
        return [path for path in Path("/proc").glob("[0-9]*/environ") if mark in _bytes(path)]


def _bytes(path):
    try:
        return path.read_bytes()
    except OSError:
        return b""


def _patched(assignment):
    """The words for an audit in which one of its waiting times is another."""
    code = "from xorunify.maude.dialogue import auditing, running; from xorunify.cli import main"
    return (
        sys.executable,
        "-c",
        f"{code}; {assignment}; main.main()",
        "audit",
        "--report=report.json",
    )


@pytest.fixture
def stage(tmp_path):
    return Stage(tmp_path)


def test_a_right_run_passes_is_untouched_and_can_be_replayed(stage):
    stage.script([*RIGHT, UNIFY, UNIFY], {})
    script = f"cat; echo oh >&2; maude --version; {shlex.join(map(str, CLIENT))}"
    command = ["sh", "-c", script]
    alone = run(*command, cwd=stage.folder, stdin="typed\n", **stage.variables)
    done, report = stage.audit("--save=kept/run", "--certify", command=command, stdin="typed\n")
    assert (done.returncode, done.stdout) == (0, alone.stdout)
    assert done.stdout.startswith("typed\n3.5\n\nVariant 1")
    assert done.stderr.splitlines() == [
        "oh",
        "xorunify audit: 1 dialogue with Maude",
        "command       sent  distinct  passed  proved",
        "get variants     1         1       1       0",
        "match            1         1       1       1",
        "reduce           1         1       1       0",
        "unify            3         1       3       3",
        "each proved reply has its own checked proof; variants and normal forms have none",
        "result: pass",
    ]
    said, printed = sorted((stage.folder / "kept" / "run").iterdir())
    assert (said.suffix, printed.suffix) == (".in", ".out")
    assert said.read_text() == "".join(f"{s}\n" for s in [*OPENING, *RIGHT, UNIFY, UNIFY])
    again = xorunify("audit", "--replay=kept/run", "--certify", cwd=stage.folder)
    assert (again.returncode, f"oh\n{again.stderr}") == (0, done.stderr)
    assert (report["ok"], report["command_status"]) == (True, 0)


def test_each_kind_of_wrong_reply_is_caught_in_several_maudes_at_once(stage):
    stage.script(RIGHT, {command: reply for command, (reply, _) in WRONG.items()})
    client = shlex.join(map(str, CLIENT))
    done, report = stage.audit(command=["sh", "-c", f"{client} & {client} & {client}; wait"])
    assert (done.returncode, report["dialogues"], totals(report)) == (1, 3, {"wrong": 12})
    assert "1 more command with a wrong reply: see xorunify-wrong" in done.stderr
    assert [wrong["command"] for wrong in report["wrong"]] == list(WRONG)
    for wrong, (_, witness) in zip(report["wrong"], WRONG.values(), strict=True):
        text = (stage.folder / wrong["file"]).read_text()
        assert witness in text == wrong["reproduction"]
        solved = xorunify("solve", wrong["file"], cwd=stage.folder)
        assert (solved.returncode, solved.stdout.count("=" * 42)) == (0, 1)


def test_a_command_that_fails_does_not_pass(stage):
    done, report = stage.audit(command=["sh", "-c", f"{shlex.join(map(str, CLIENT))}; exit 7"])
    assert (done.returncode, totals(report), report["command_status"]) == (3, {"passed": 4}, 7)
    assert "the command failed, with status 7" in done.stderr


def test_a_maude_that_is_not_started_through_us_gets_a_hint(stage):
    done, report = stage.audit(command=[*CLIENT, stage.folder / "bin" / "maude"])
    assert (done.returncode, report["dialogues"]) == (3, 0)
    assert "never started Maude through the audit\nhint:" in done.stderr


def test_a_child_in_the_background_is_waited_for_and_judged(stage):
    stage.script([REDUCE], {REDUCE: WRONG[REDUCE][0]})
    command = "sh", "-c", f"(sleep 0.3; {shlex.join(map(str, CLIENT))}) >/dev/null 2>&1 &"
    words = *_patched(f"running._LINGERING = {PATIENCE}"), "--", *command
    assert run(*words, cwd=stage.folder, **stage.variables).returncode == 1
    assert totals(stage.report()) == {"wrong": 1}


def test_a_child_that_does_not_end_is_stopped_and_nothing_passes(stage):
    command = "sh", "-c", f"{shlex.join(map(str, CLIENT))}; sleep 10000 &"
    words = *_patched("running._LINGERING = 0"), "--", *command
    assert run(*words, cwd=stage.folder, **stage.variables).returncode == 3
    assert stage.report()["causes"] == ["a child outlived the command, and was stopped"]


def test_a_maude_that_reads_a_file_keeps_its_input_and_is_undecided(stage):
    command = "sh", "-c", "maude -batch --version; maude file; cat"
    done, report = stage.audit("--maude=true", command=command, stdin="kept")
    assert (done.returncode, done.stdout.endswith("kept"), report["dialogues"]) == (3, True, 1)
    assert "Maude was given a file" in done.stderr


def test_only_path_differs_in_the_environment_even_under_the_c_locale(stage):
    path = stage.variables["PATH"]
    done = run("env", "-i", f"PATH={path}", "xorunify", "audit", "--", "env", cwd=stage.folder)
    assert re.fullmatch(rf"PATH=[^:]+:{re.escape(path)}\n", done.stdout)


def test_an_endless_flood_is_not_recorded_for_ever(tmp_path):
    record = tee._Record(str(tmp_path / "log"), str(tmp_path))
    with mock.patch.object(tee, "_MOST_UNASKED", 10):
        for file in [record.input, record.output, record.output] * 2 + [record.output] * 100:
            record.add(file, b"12345")
    (end,), (printed,) = tmp_path.glob("*.end"), tmp_path.glob("*.out")
    assert (end.read_text(), printed.stat().st_size) == ("Maude floods its output\n", 20)


def test_the_real_maude_can_be_named_and_may_itself_call_maude(stage):
    (wrapper := stage.folder / "wrapper").write_text('#!/bin/sh\nmaude "$@" | sed -u s/h/fst/\n')
    wrapper.chmod(0o755)
    done, report = stage.audit("--maude=./wrapper", command=["sh", "-c", "maude </dev/null"])
    assert (done.stdout, report["dialogues"]) == ("Maude> Bye.\n", 1)
    assert (done.returncode, report["causes"]) == (3, ["Maude gave no reply that could be judged"])


@pytest.mark.parametrize(
    ("reply", "seen", "cause"),
    [
        ("crash", "Maude ended with -9", "Maude was ended by signal 9 (Killed)"),
        ("exit", "Maude ended with 0", "Maude ended without saying so"),
    ],
)
def test_a_maude_that_crashes_is_undecided_even_if_the_client_succeeds(stage, reply, seen, cause):
    stage.script([REDUCE, UNIFY], {UNIFY: reply})
    done, report = stage.audit("--save=kept")
    assert (done.returncode, totals(report)) == (3, {"passed": 1, "undecided": 1})
    assert seen in done.stdout
    assert [(group["cause"], group["example"]) for group in report["undecided"]] == [(cause, UNIFY)]
    assert xorunify("audit", "--replay=kept", cwd=stage.folder).returncode == 3


def test_a_flood_is_undecided_and_later_replies_are_still_judged(stage):
    stage.script([UNIFY, REDUCE], {UNIFY: "flood"})
    done, report = stage.audit()
    assert (done.returncode, totals(report)) == (3, {"passed": 1, "undecided": 1})
    assert "Maude printed a reply larger than the limit of 16 MB" in done.stderr


@pytest.mark.parametrize("then", ["kill", "terminate", "leave"])
def test_a_reply_that_the_client_did_not_wait_for_is_no_fault(stage, then):
    stage.script([REDUCE, f"!{UNIFY}"], {UNIFY: "hang"})
    done, report = stage.audit(THEN=then)
    assert (done.returncode, totals(report)) == (0, {"passed": 1, "not_awaited": 1})
    assert "not awaited, 1 command: the client left before the reply\n" in done.stderr


@pytest.mark.parametrize(
    ("send", "number"),
    [(os.killpg, signal.SIGINT), (os.kill, signal.SIGINT), (os.kill, signal.SIGTERM)],
)
def test_a_signal_stops_a_command_whose_maude_hangs_and_reports_the_rest(stage, send, number):
    stage.script([REDUCE, f"!{UNIFY}"], {UNIFY: "hang"})
    command = "sh", "-c", f"{shlex.join(map(str, CLIENT))} 2>/dev/null; sleep 10000"
    # The alarm is lengthened, so that a busy machine judges as much as a quiet one.
    with subprocess.Popen(
        [*_patched(f"auditing._LAST_SECONDS = {PATIENCE}"), "--", *command],
        cwd=stage.folder,
        env=environment(**stage.variables, THEN="wait"),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as audit:
        assert "sent\n" in audit.stdout
        send(audit.pid, number)
        _, summary = audit.communicate(timeout=PATIENCE)
    assert (audit.returncode, totals(stage.report())["passed"]) == (130, 1)
    assert UNIFY in summary
    assert summary.endswith("the audit was interrupted\nresult: undecided\n")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "give a command after --, or --replay DIR"),
        (["--replay=.", "--", "true"], "--replay runs nothing"),
        (["--replay=."], "there is no dialogue in this folder"),
        (["--replay=nowhere"], "nowhere: cannot be read"),
        (["--maude=nothing", "--", "true"], "--maude nothing: there is no such program"),
        (["--maude=true", "--", "./nothing"], "./nothing: cannot be run"),
        (["--maude=true", "--save=model.txt", "--", "true"], "--save model.txt: cannot be made"),
        (["--maude=true", "--report=model.txt", "--", "cat", "model.txt"], "replace the input"),
    ],
)
def test_bad_options_are_refused_before_anything_runs(tmp_path, words, message):
    (tmp_path / "model.txt").write_text("mine")
    done = xorunify("audit", *words, cwd=tmp_path)
    assert (done.returncode, (tmp_path / "model.txt").read_text()) == (2, "mine")
    assert message in done.stderr
