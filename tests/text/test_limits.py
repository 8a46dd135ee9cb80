import json

import pytest

from tests import clocks
from tests.benchmarks import families
from tests.support import PATIENCE, run
from xorunify import (
    App,
    LimitError,
    Problem,
    Var,
    check,
    normalize,
    parse_problem,
    parse_term,
    unify,
    verify_proof,
)
from xorunify.text.json import decoding
from xorunify.text.limits import count_nodes
from xorunify.text.source import Source
from xorunify_normalize.egraph.engine import Engine
from xorunify_normalize.limits import MAX_BYTES, MAX_NESTING, MAX_NODES, Budget
from xorunify_props.generation.editing import size


def nested(depth):
    return "f(" * depth + "a" + ")" * depth


def nested_tree(depth):
    return '["f", ' * depth + '["a"]' + "]" * depth


def test_the_deepest_input_goes_through_everything():
    problem = parse_problem(f"X =? {nested(MAX_NESTING)}")
    solution = unify(problem, proof=True)
    assert verify_proof(solution.proof) == [solution]
    assert unify(problem, "optimized") == solution
    assert check(problem, str(solution)).ok
    assert check(problem, f'[{{"X": {nested_tree(MAX_NESTING)}}}]').ok


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lambda: f"X =? {nested(MAX_NESTING + 1)}", "nested deeper"),
        (lambda: "X =? " + "⟨" * 1_000_000, "nested deeper"),
        (lambda: "X =? " + "+".join("a" * (MAX_NODES - 1)), "200,000 nodes"),
        (lambda: "X =? <" + ",".join("a" * (MAX_NODES // 2 + 1)) + ">", "200,000 nodes"),
        (lambda: "X =? a" + "^-1" * MAX_NODES, "200,000 nodes"),
        (lambda: "X =? a #" + "é" * (MAX_BYTES // 2), "16 MB"),
    ],
)
def test_problems_past_a_limit(text, words):
    with pytest.raises(LimitError, match=words):
        parse_problem(text())


def test_the_most_nodes_are_read():
    problem = parse_problem("X =? " + "+".join("a" * (MAX_NODES - 2)) + " # " + "(" * 20_000)
    assert str(unify(problem, verify=False)[0]) == "{X -> 0}"


@pytest.mark.parametrize(
    "text",
    [
        "f(a + b + 0, <a, b, c>) + {m}_k⁻¹",
        "⟨a ⊕ b, (c XOR d) + xor(e, X)⟩",
        "k^(-1)",
        r"{a, b xor c}k \oplus \langle a, b\rangle // d",
    ],
)
def test_text_is_measured_like_its_tree(text):
    assert count_nodes(text) == size([parse_term(text)])


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda: f'[{{"X": {nested_tree(MAX_NESTING + 1)}}}]', "nested deeper"),
        (lambda: f'[{{"X": "{nested(MAX_NESTING + 1)}"}}]', "nested deeper"),
        (lambda: "[" * 1_000_000, "nested deeper"),
        (lambda: f"{{X -> {nested(MAX_NESTING + 1)}}}", "nested deeper"),
        (lambda: json.dumps([{"X": ["xor", *[["a"]] * MAX_NODES]}]), "200,000 nodes"),
        (lambda: json.dumps([{x: "+".join("a" * 100_001) for x in "XY"}]), "200,000 nodes"),
        (lambda: "{X -> " + "+".join("a" * MAX_NODES) + "}", "200,000 nodes"),
        (lambda: "[]" + " " * MAX_BYTES, "16 MB"),
    ],
)
def test_answers_past_a_limit_are_undecided(answer, words):
    verdict = check("X =? a", answer())
    assert verdict.status == "undecided"
    assert words in verdict.limit


def test_proofs_past_a_limit():
    text = unify("X =? a", proof=True).proof
    too_many = text.replace('"equations":[[0,1]]', f'"equations":[[0,{MAX_NODES}]]')
    for proof in too_many, text + " " * MAX_BYTES, "[" * 20_000:
        with pytest.raises(LimitError):
            verify_proof(proof)


def test_deep_json_is_read_like_shallow_json():
    inner = '{"a": [1, 2.5, null, true, "]\\"\\\\", {}, [ ]], "b" : {"c": []}}'
    value = decoding.load(Source("[ " * MAX_NESTING + inner + " ]" * MAX_NESTING, "deep"))
    for _ in range(MAX_NESTING):
        (value,) = value
    assert value == json.loads(inner)


def test_an_oversized_problem_does_not_take_its_neighbours_along():
    text = f"problem a\nX =? a\nproblem b\nX =? {nested(MAX_NESTING + 1)}\nproblem c\nX =? c"
    done = run("xorunify", "solve", "--json", stdin=text)
    assert done.returncode == 3
    assert [json.loads(line)["complete"] for line in done.stdout.splitlines()] == [
        True,
        False,
        True,
    ]
    assert "<stdin>:3:1: nested deeper than the limit of 10,000" in done.stderr


def test_sums_too_long_to_write_out_are_refused():
    total, wrapped = App("a"), []
    for i in range(6000):
        total ^= App(f"c{i}")
        wrapped.append(App("f", total))
    with pytest.raises(LimitError, match="summands"):
        normalize(App("g", *wrapped))
    with pytest.raises(LimitError, match="summands"):
        unify(Problem([(Var("X"), App("g", *wrapped))]))


@pytest.mark.parametrize("algorithm", ["guided", "optimized"])
@pytest.mark.parametrize("phase", ["searching", "minimizing", "verifying"])
def test_the_timeout_holds_in_every_phase(monkeypatch, algorithm, phase):
    """The clock runs out as the phase begins."""
    real = Budget.tick

    def tick(budget):
        if budget.phase == phase:
            budget._deadline = 0
        real(budget)

    monkeypatch.setattr(Budget, "tick", tick)
    with pytest.raises(LimitError, match=f"while {phase}"):
        unify(families.pairs(4), algorithm, timeout=PATIENCE)


def test_the_egraph_can_be_left_in_the_middle_and_used_again(monkeypatch):
    """Each run of egglog takes a second, and gets through a few levels of the term."""
    runs, real = [], Engine.run
    monkeypatch.setattr(Engine, "run", lambda *args: runs.append(args[1]) or real(*args))
    clocks.set_budget_clock(monkeypatch.setattr, runs.__len__)
    term = App("a")
    for _ in range(4000):
        term = App("f", term)
    with pytest.raises(LimitError, match="time limit"):
        normalize(term, timeout=20)
    assert str(normalize("a + a")) == "0"
