"""Maude is an independent implementation. It runs in a child process, with a time limit."""

import json
import sys

import pytest
from hypothesis import given

from tests.support import count, examples, run
from xorunify.oracle import Rules
from xorunify_props import problems
from xorunify_props.conform.outcome import Kind
from xorunify_props.conform.protocol import Command

ADAPTER = [sys.executable, "-m", "xorunify_props.maude_adapter"]


@pytest.mark.scaled
def test_maude_finds_the_same_sets():
    kinds = []
    with Command(ADAPTER, Rules(), timeout=0.5) as maude:

        @examples(100, 2000)
        @given(problems(max_size=14))
        def agrees(problem):
            # Sound and complete by our judgement: then the two sets are equivalent.
            outcome = maude.attempt(problem)
            assert outcome.kind in (Kind.PASS, Kind.TIMEOUT), outcome
            kinds.append(outcome.kind)

        agrees()
    print(f"Maude answered {kinds.count(Kind.PASS)} of {len(kinds)}; the rest timed out")
    assert kinds.count(Kind.PASS) >= 0.7 * count(100, 2000)


def test_maude_is_sound_and_complete_but_not_minimal():
    done = run("xorunify-conform", "--examples=0", "--timeout=0.5", "--json", "--", *ADAPTER)
    report = json.loads(done.stdout)
    counts = {kind: number for kind, number in report["counts"].items() if number}
    assert set(counts) <= {"pass", "timeout"}
    assert counts["pass"] >= 35
    assert report["passed_not_minimal"] > 0
    assert done.returncode == (3 if "timeout" in counts else 0)


def test_filtering_makes_it_minimal(tmp_path):
    (tmp_path / "p.xu").write_text("vars x\nconsts Ω\nx + Y =? op0(Ω) + Ω")
    words = "xorunify-conform", "--problems", tmp_path / "p.xu", "--require-minimal", "--", *ADAPTER
    assert run(*words).returncode == 1
    assert run(*words, "--filtered").returncode == 0
