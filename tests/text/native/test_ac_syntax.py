"""Declaring AC symbols, and reading and printing them."""

import json
import pickle

import pytest

import xorunify as xu
from tests.commands import xorunify
from xorunify import App, InputError, Theory, Var
from xorunify.text.limits import count_nodes

BAGS = Theory("multisets")
X, a, b, c = Var("X"), App("a"), App("b"), App("c")


def union(*args):
    return App("union", *args)


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("a ++ b ++ c", union(a, b, c)),
        ("(a ++ b) ++ c", union(union(a, b), c)),
        ("a + b ++ c + X", union(a ^ b, c ^ X)),
        ("(a ++ b) + c", union(a, b) ^ c),
        (
            "{a ++ b}(c ++ X) ++ <a ++ b, c>",
            union(xu.enc(union(a, b), union(c, X)), xu.pair(union(a, b), c)),
        ),
    ],
)
def test_a_union_is_read_and_printed(text, term):
    problem = xu.parse_problem(f"use multisets\n{text} =? X")
    assert problem.equations[0][0] is term
    assert str(problem) == f"use multisets\n{text} =? X"
    assert count_nodes(text) == len(list(tree(term)))


def tree(term):
    yield term
    for arg in term.args:
        yield from tree(arg)


def test_a_line_may_end_or_start_with_the_sign():
    for text in "a ++\n b", "a\n ++ b", "a++b":
        assert xu.parse_term(text, theory=BAGS) is union(a, b)


def test_ac_is_a_keyword_only_before_a_name():
    assert not xu.parse_problem("ac + X =? ac; ac xor X =? f(ac)").theory
    problem = xu.parse_problem("bag(a, b) =? X; ac bag, Merge; Merge(a, b, c) =? bag(X, X, X)")
    assert problem.theory == Theory(ac="Merge bag")
    assert xu.parse_problem(str(problem)) == problem == pickle.loads(pickle.dumps(problem))
    assert str(pickle.loads(pickle.dumps(problem))) == str(problem)


def test_theories_join_and_compare():
    assert Theory(ac=["union"]) | BAGS == BAGS
    assert Theory(ac=["f"]) | Theory(ac=["g"]) == xu.parse_theory("ac g f") != Theory(ac=["f"])
    assert repr(Theory("multisets", ac="f")) == "Theory(use=['multisets'], ac=['f'])"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a ++ b =? X", "1:3: unexpected `++`.*use multisets"),
        ("use multisets; a ++ =? X", "1:21"),
        ("use multisets; X =? a ++", "a term is missing after `++`"),
        (
            "use multisets; union(a) =? X",
            "union is a symbol with 1 argument here, but .* two or more",
        ),
        ("ac f; f =? X", "f is a constant here"),
        ("f(a) =? X; ac f", "1:15: f is a symbol with two or more arguments here"),
        ("ac pair; X =? a", "`pair` is reserved"),
        ("ac f; rule d(f(A, B)) -> A; X =? a", "1:12: the rules are not confluent"),
        ("use symmetric-encryption; ac sdec; X =? a", "not confluent"),
        ("use signing; ac verify sign pk; X =? a", "pk .*two or more"),
        ("use exponentiation; ac exp; X =? a", "exp, a symbol of exponentiation, cannot be"),
    ],
)
def test_errors(text, words):
    with pytest.raises(InputError, match="(?s)" + words.replace("+", r"\+")):
        xu.parse_problem(text)


def test_errors_from_python():
    for ac in ["xor"], ["a b"], [1], 3:
        with pytest.raises(InputError):
            Theory(ac=ac)
    for ask in lambda t: xu.unify(t, X, theory=BAGS), lambda t: xu.normalize(t, theory=BAGS):
        with pytest.raises(InputError, match="two or more arguments"):
            ask(union(a))
    with pytest.raises(InputError, match="cannot add to the theory"):
        xu.check("f(X, a) =? f(b, a)", "ac f; {X -> b}")


def test_a_bare_term_keeps_its_symbol_at_each_arity():
    term = union(a, App("f", union(a, b, c)))
    assert str(term) == "union(a, f(union(a, b, c)))"
    assert eval(repr(term), {"parse_term": xu.parse_term}) is term


@pytest.mark.parametrize("form", [[], ["--json"]], ids=["text", "json"])
def test_an_answer_reads_back(form):
    text = "ac bag; use multisets; bag(X ++ Y, Z) =? bag(a ++ b ++ (U + c), c, c)"
    solved = xorunify("solve", "-e", text, *form)
    assert solved.returncode == 0
    answer = json.loads(solved.stdout)["unifiers"] if form else solved.stdout
    assert xu.check(text, answer, require_minimal=True).ok


def test_a_proof_is_version_3_and_no_earlier_version_takes_its_theory():
    for text in "use multisets; X ++ a =? Y ++ b", "ac f; X =? a":
        solution = xu.unify(text, proof=True)
        assert json.loads(solution.proof)["version"] == 3
        assert xu.verify_proof(solution.proof) == [solution]
        with pytest.raises(InputError, match=r"theory\.ac: unknown field"):
            xu.verify_proof(solution.proof.replace('"version":3', '"version":2'))
    older = xu.unify("use multisets; X =? a", proof=True).proof.replace('"ac":[],', "")
    with pytest.raises(InputError, match="needs version 3"):
        xu.verify_proof(older.replace('"version":3', '"version":2'))
