"""Exit statuses for our own faults, and output to unusual terminals and pipes."""

import json
import os
import pty
import signal
import subprocess
from unittest import mock

from tests.benchmarks import families
from tests.commands import xorunify
from tests.support import PATIENCE, environment, run
from xorunify.guided.leaf import Leaf

TWO = "f(X) + f(Y) =? f(a) + f(b)"
ENDLESS = families.pairs(40)
EASY_THEN_ENDLESS = f"problem easy\nX =? a\nproblem endless\n{ENDLESS}\n"


def objects(text):
    return [json.loads(line) for line in text.splitlines()]


def test_our_own_wrong_answer_exits_4(monkeypatch):
    monkeypatch.setattr(Leaf, "bindings", lambda leaf: {})
    done = xorunify("solve", "-e", "X =? a")
    assert (done.returncode, done.stdout) == (4, "")


def test_a_panic_exits_4(monkeypatch):
    class Panic(BaseException):
        pass

    monkeypatch.setattr(Leaf, "bindings", mock.Mock(side_effect=Panic))
    assert xorunify("solve", "-e", "X =? a").returncode == 4


def test_an_ascii_terminal():
    done = run("xorunify", "solve", "-e", "Ω =? é", "--explain", PYTHONIOENCODING="ascii")
    assert done.returncode == 0
    assert "{\\u03a9 -> \\xe9}" in done.stdout


def test_a_closed_pipe_leaves_the_status_alone():
    reader, writer = os.pipe()
    os.close(reader)
    for words, status in (["solve", "-e", TWO], 0), (["solve", "-e", TWO, "--max-unifiers=1"], 3):
        done = subprocess.run(
            ["xorunify", *words], stdout=writer, stderr=subprocess.PIPE, env=environment()
        )
        assert done.returncode == status
        assert b"pipe" not in done.stderr.lower()
    os.close(writer)


def test_progress_on_a_terminal_and_ctrl_c(tmp_path):
    screen, terminal = pty.openpty()
    words = [
        "xorunify",
        "solve",
        "-e",
        EASY_THEN_ENDLESS,
        "--json",
        f"--timeout={PATIENCE}",
        "--proof=p.json",
    ]
    with subprocess.Popen(
        words,
        stdout=subprocess.PIPE,
        stderr=terminal,
        cwd=tmp_path,
        env=environment(TERM="xterm"),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"endless: searching" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        easy, endless = objects(process.stdout.read())
    os.close(screen)
    assert (process.returncode, easy["complete"], endless["complete"]) == (130, True, False)
    assert xorunify("verify", tmp_path / "p.json").returncode == 0
