"""The names in an answer mean the same as text and as JSON, and no order in it matters."""

import json
import pickle
import random
import re

import pytest

from tests.support import count
from xorunify import App, InputError, Solution, Substitution, Var, check, parse_problem, xor
from xorunify.model import output
from xorunify.text.json.trees import tree_texts

pytestmark = pytest.mark.scaled


@pytest.mark.parametrize(
    ("problem", "answer", "status"),
    [
        ("consts A B; X + Y =? A", "{X -> A + B, Y -> B}", "fail"),
        ("vars x y z; x + y =? a", "{x -> z + a, y -> z}", "pass"),
        ("let K = h(a); X + Y =? K", "{X -> K + Y}", "pass"),
        ("let K = h(a); X + Y =? a", "{X -> K + a, Y -> K}", "fail"),
        ("consts B\nproblem p\nX =? Y", "{X -> B, Y -> B}", "fail"),
        ("use signing; X =? Y", "{X -> true, Y -> true}", "fail"),
        ("vars N M : fresh; N =? M", "{N -> V:fresh, M -> V}", "pass"),
        ("vars N M : fresh; N =? M", "{N -> V, M -> V:fresh}", "pass"),
        ("vars N M : fresh; N =? M", "{N -> V, M -> V}", "fail"),
        ("vars N : fresh; X + N =? Y + N", "{X -> V:fresh, Y -> V}", "fail"),
    ],
)
def test_names_mean_what_the_problem_says(problem, answer, status):
    as_json = [dict(binding.split(" -> ") for binding in answer[1:-1].split(", "))]
    for known in problem, pickle.loads(pickle.dumps(parse_problem(problem))):
        assert check(known, answer).status == check(known, as_json).status == status


def test_an_answer_may_declare_anew_what_the_problem_does_not_use():
    problem = "consts B; let t1 = b; X + Y =? a"
    assert check(problem, "vars B; let t1 = B + a; {X -> t1, Y -> B}").ok
    assert check(problem, '{"let": {"t1": "Y + a"}, "unifiers": [{"X": "t1"}]}').ok
    with pytest.raises(InputError, match="a is already a constant"):
        check(problem, "vars a; {X -> Y + a}")


def test_a_key_says_nothing_about_another_unifier():
    binds, uses = {"X": "a", "Y": "a", "v": "b"}, {"X": "v", "Y": "v"}
    for answer in [binds, uses], [uses, binds]:
        text = "\n".join(re.sub("'", "", str(u)).replace(":", " ->") for u in answer)
        assert check("X =? Y", answer).complete is check("X =? Y", text).complete is False


def test_definitions_in_any_order_and_with_a_variable_that_a_unifier_binds():
    answer = {"let": {"t10": "f(t2)", "t2": "h"}, "unifiers": [{"X": "t10", "h": "a"}]}
    assert check("X =? f(a)", json.dumps(answer), triangular=True).ok
    answer["let"]["t2"] = "g(t10)"
    with pytest.raises(InputError, match="depends on itself"):
        check("X =? f(a)", json.dumps(answer))


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("{X -> s}\nlet s = a", "already in use"),
        ("{X -> v}\nvars v", "before its first use"),
        ("let s = h\n{X -> s, h -> a}", "h is both a variable and a constant"),
        ("{X -> f(V:fresh, V:pub)}", "of the sort pub here"),
        ("{X -> Y:Msg}", "no sort Msg is declared"),
        ("{X -> X:fresh}", "but a variable before"),
        ([{"X": {"var": "V", "sort": ""}}], "no sort"),
        ("{B -> a}", "cannot be bound"),
        ("use signing\n{X -> a}", "cannot add to the theory"),
        ([{"X": App("fst", App("a"), App("b"))}], "fst is both"),
        ([{"X": ["exp", ["a"]]}], "exp is a symbol with 1 argument here"),
        ([{Var("X", "fresh"): "a"}], "X is both"),
    ],
)
def test_answers_in_which_a_name_has_two_meanings(answer, words):
    with pytest.raises(InputError, match=words):
        check("use projections exponentiation; consts B; X =? a", answer)


def shuffled(chance, members):
    return chance.sample(list(members), len(members))


def outcome(problem, answer):
    try:
        verdict = check(problem, answer)
    except InputError:
        return "refused"
    return verdict.sound, verdict.complete, verdict.minimal


def test_no_order_changes_a_verdict():
    problem = parse_problem("vars N : fresh; consts B; X + N =? Y + N")
    values = ["v", {"var": "v"}, ["v"], "V", ["V"], {"var": "V"}, "vars v; v", "let t = v; t", "B"]
    values += [{"var": "B"}, {"var": "#1"}, "V1", "V:fresh", {"var": "V", "sort": "fresh"}, "v(B)"]
    chance, seen = random.Random(5), {}
    while len(seen) < count(120, 5000):
        answer = []
        for _ in range(chance.randint(1, 2)):
            unifier = {key: chance.choice(values) for key in chance.sample(["N", "v", "V"], 1)}
            pair = chance.choices(values[: chance.choice([3, len(values)])], k=2)
            answer.append(unifier | dict(zip("XY", pair, strict=True)))
        seen[json.dumps(answer)] = expected = outcome(problem, answer)
        reverse = [dict(reversed(unifier.items())) for unifier in reversed(answer)]
        mixed = [dict(shuffled(chance, unifier.items())) for unifier in answer]
        assert outcome(problem, reverse) == outcome(problem, mixed) == expected, answer
    assert len(set(seen.values())) >= 5


def test_text_strings_trees_and_objects_get_one_verdict():
    problem = parse_problem("vars x; vars N : fresh; consts A; f(x) + f(N) =? f(Y) + f(N)")
    leaves = [*problem.variables, Var("v"), Var("V1", "fresh")]
    leaves += [App("A"), App("C"), App("n", sort="pub")]
    chance, seen = random.Random(6), {}
    while len(seen) < count(30, 3000):
        terms = [
            chance.choice([t, xor(t, chance.choice(leaves))]) for t in chance.sample(leaves, 2)
        ]
        pairs = chance.sample([terms, terms[:1] * 2, terms[1:] * 2], chance.randint(1, 2))
        answer = tuple(Substitution({Var("x"): s, Var("Y"): t}) for s, t in pairs)
        trees = [dict(zip("xY", map(json.loads, tree_texts(pair)), strict=True)) for pair in pairs]
        seen[answer] = expected = outcome(problem, answer)
        for form in str(Solution(problem, answer)), trees, output.unifier_fields(problem, answer):
            assert outcome(problem, form) == expected
    assert "refused" not in seen.values()
    assert len(set(seen.values())) >= 4
