"""What `solve` prints and writes when a limit stops a search."""

import json

import pytest

from tests import clocks
from tests.benchmarks import families
from tests.commands import xorunify
from xorunify import parse_problem
from xorunify_props import assert_sound

TWO = "f(X) + f(Y) =? f(a) + f(b)"
ENDLESS = families.pairs(40)
EASY_THEN_ENDLESS = f"problem easy\nX =? a\nproblem endless\n{ENDLESS}\n"


def solve(*words, **options):
    return xorunify("solve", *words, **options)


def test_max_unifiers():
    exact, cut = (solve("-e", TWO, "--json", "--max-unifiers", n) for n in (2, 1))
    assert (exact.returncode, json.loads(exact.stdout)["complete"]) == (0, True)
    assert (cut.returncode, json.loads(cut.stdout)["complete"]) == (3, False)
    assert len(json.loads(cut.stdout)["unifiers"]) == 1


@pytest.mark.parametrize("algorithm", ["guided", "optimized", "general"])
def test_a_timeout_is_no_answer_and_keeps_the_others(monkeypatch, algorithm):
    clocks.count_steps(monkeypatch.setattr, per_second=2000)
    text = f"{EASY_THEN_ENDLESS}problem last\nX =? b"
    done = solve("-e", text, "--algorithm", algorithm, "--timeout", 0.4, "--no-verify", "--explain")
    assert done.returncode == 3
    assert "# undecided" in done.stdout
    assert "\nno unifier" not in done.stdout
    assert "{X -> b}" in done.stdout


def test_no_proof_is_written_for_a_search_that_was_cut_off(tmp_path):
    proof = tmp_path / "proof.json"
    proof.write_text("older")
    assert solve("-e", TWO, "--max-unifiers", 1, "--proof", proof).returncode == 3
    assert proof.read_text() == "older"
    done = solve("-e", EASY_THEN_ENDLESS, "--max-unifiers", 5, "--proof", proof)
    assert "covers 1 of 2 problems" in done.stderr
    assert xorunify("verify", proof).stdout.count("proved") == 1
    assert list(tmp_path.iterdir()) == [proof]


def test_a_search_that_is_cut_off_shows_what_it_can(monkeypatch):
    clocks.count_steps(monkeypatch.setattr, per_second=10_000)
    done = solve("-e", families.pairs(16), "--timeout", 0.3, "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["complete"]) == (3, False)
    assert answer["found"] >= len(answer["unifiers"]) > 0
    assert_sound(lambda _: answer["unifiers"][:3], parse_problem(families.pairs(16)))


def test_a_graph_for_each_problem_even_if_cut_off(tmp_path):
    graph = tmp_path / "tree.dot"
    assert solve("-e", EASY_THEN_ENDLESS, "--max-unifiers=2", "--graph", graph).returncode == 3
    assert graph.read_text().count("digraph") == 2
    assert list(tmp_path.iterdir()) == [graph]
