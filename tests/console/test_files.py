"""No output option of either command loses a file."""

import os
import shlex
import sys

import pytest

from tests.commands import xorunify
from tests.support import run
from xorunify import InputError
from xorunify_props.conform.main import conform

PROBLEM = "it would replace a problem file"


@pytest.fixture
def folder(tmp_path):
    for name in "a.xu", "b.xu", "LOUD.XU", "m.maude", "t.spthy", "plain":
        (tmp_path / name).write_text("X =? a")
    (tmp_path / "theory").write_text("use projections")
    (tmp_path / "solver").write_text("#!/bin/sh\ntouch started\n")
    (tmp_path / "solver").chmod(0o755)
    os.link(tmp_path / "plain", tmp_path / "hard")
    links = {"soft": "plain", "to-xu": "a.xu", "link.xu": "plain", "here": ".", "dangling": "new"}
    for name, target in links.items():
        (tmp_path / name).symlink_to(target)
    return tmp_path


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(("option", "other"), [("--proof", "--graph"), ("--graph", "--proof")])
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("a.xu b.xu", PROBLEM),
        ("a.xu", PROBLEM),
        ("LOUD.XU b.xu", PROBLEM),
        ("m.maude b.xu", PROBLEM),
        ("t.spthy b.xu", PROBLEM),
        ("to-xu b.xu", PROBLEM),
        ("link.xu b.xu", PROBLEM),
        ("a.xu/ b.xu", PROBLEM),
        ("./a.xu a.xu", "the input a.xu"),
        ("m.maude m.maude", "the input m.maude"),
        ("here/plain b.xu plain", "the input plain"),
        ("missing/../plain plain", "the input plain"),
        ("soft plain", "the input plain"),
        ("plain soft", "the input soft"),
        ("hard plain", "the input plain"),
        ("theory --theory theory b.xu", "the input theory"),
        ("new {other} new b.xu", "--proof writes the same file"),
        ("dangling {other} here/new b.xu", "--proof writes the same file"),
        ("hard {other} plain b.xu", "--proof writes the same file"),
        ("- b.xu", "needs a file"),
        ("here b.xu", "not a regular file"),
    ],
)
def test_solve_refuses(folder, option, other, words, cause):
    before = contents(folder)
    words = words.format(other=other).split()
    done = xorunify("solve", option, *words, stdin="X =? a", cwd=folder)
    assert (done.returncode, done.stdout, contents(folder)) == (2, "", before)
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--problems a.xu --save to-xu ./solver", "the input a.xu"),
        ("--theory theory --junit theory ./solver", "the input theory"),
        ("--junit a.xu ./solver", PROBLEM),
        ("--junit solver sh solver", "the input solver"),
        ("--save solver solver", "the input ./solver"),
        ("--junit new --save dangling ./solver", "--save writes the same file"),
        ("--junit - ./solver", "--junit needs a file"),
        ("--save - ./solver", "--save needs a file"),
    ],
)
def test_conform_refuses(folder, monkeypatch, words, cause):
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PATH", ".", prepend=os.pathsep)
    before = contents(folder)
    with pytest.raises(InputError, match=cause):
        conform.main(words.split(), standalone_mode=False)
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("xorunify solve --proof soft < plain", "standard input comes from it"),
        ("xorunify solve b.xu --theory - --graph theory < theory", "standard input comes from it"),
        ("xorunify solve /dev/stdin --proof plain < plain", "the input /dev/stdin"),
        ("xorunify solve b.xu --proof /dev/stdout >> plain", "standard output goes to it"),
        ("xorunify solve b.xu --proof /dev/stdout", "not a regular file"),
        ("xorunify-conform --problems - --save a.xu ./solver < a.xu", "standard input comes"),
    ],
)
def test_refusals_in_a_shell(folder, line, cause):
    before = contents(folder)
    done = run("sh", "-c", line, cwd=folder)
    assert (done.returncode, done.stdout, contents(folder)) == (2, "", before)
    assert cause in done.stderr


def test_a_log_is_not_replaced(folder):
    done = run("sh", "-c", "xorunify solve b.xu --proof plain 2>> plain", cwd=folder)
    assert done.returncode == 2
    assert (folder / "plain").read_text().startswith("X =? aerror: --proof plain")


def test_any_other_file_is_written(folder):
    assert xorunify("solve", "a.xu", "--proof=soft", "--graph=new.xu", cwd=folder).returncode == 0
    assert xorunify("verify", "plain", cwd=folder).returncode == 0
    assert (folder / "new.xu").read_text().startswith("digraph")
    assert xorunify("solve", "--proof=./-", stdin="X =? a", cwd=folder).returncode == 0
    assert xorunify("verify", "./-", cwd=folder).returncode == 0


def test_saved_failures_replace_earlier_ones(folder):
    wrong = sys.executable, "-S", "-c", """input(); print('{"id": 1, "unifiers": []}')"""
    line = f"xorunify-conform --problems a.xu --save b.xu --junit plain -- {shlex.join(wrong)}"
    assert run("sh", "-c", line, cwd=folder).returncode == 1
    assert "# incomplete" in (folder / "b.xu").read_text()
    assert "<failure" in (folder / "plain").read_text()
