"""Ctrl-C while a command is still being imported."""

import signal
import subprocess
import sys

import pytest

from tests.support import BIN, PATIENCE, environment, python

# Python runs a module of this name at its start.
SITECUSTOMIZE = """
import os, signal, sys
def interrupt(event, args):
    if event == "import" and args[0] == os.environ["INTERRUPTED_AT"]:
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(interrupt)
"""
COMMANDS = {
    "script": ["xorunify", "solve", "-e", "X =? a"],
    "module": [sys.executable, "-m", "xorunify", "solve", "-e", "X =? a"],
    "conform": [BIN / "xorunify-conform", "--version"],
}


def interrupted(words, module, folder, handler=signal.SIG_DFL):
    (folder / "sitecustomize.py").write_text(SITECUSTOMIZE)
    return subprocess.run(
        words,
        capture_output=True,
        text=True,
        env=environment(PYTHONPATH=str(folder), INTERRUPTED_AT=module),
        preexec_fn=lambda: signal.signal(signal.SIGINT, handler),
        timeout=PATIENCE,
    )


@pytest.mark.parametrize("module", ["xorunify_normalize", "xorunify.api.unifying", "click"])
@pytest.mark.parametrize("command", COMMANDS)
def test_it_gives_one_word_and_no_traceback(command, module, tmp_path):
    done = interrupted(COMMANDS[command], module, tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "interrupted\n")


def test_a_signal_that_the_parent_ignores_stays_ignored(tmp_path):
    done = interrupted(COMMANDS["script"], "click", tmp_path, signal.SIG_IGN)
    assert (done.returncode, "{X -> a}" in done.stdout) == (0, True)


def test_importing_the_library_leaves_the_handler_alone():
    code = "import signal as s; h = s.getsignal(2); import xorunify; print(s.getsignal(2) is h)"
    assert python(code) == "True\n"
