"""Claimed variants are read as they were meant, and what is printed reads back."""

import json
import random

import pytest

from tests.support import STORED, count
from xorunify import (
    App,
    InputError,
    LimitError,
    Substitution,
    Var,
    Variant,
    check_variants,
    parse_term,
    variants,
)
from xorunify.api.arguments import bare_terms
from xorunify.console import variants as writing
from xorunify.model import output
from xorunify.model.problem import about
from xorunify.text import limits
from xorunify.text.answers import claimed_variants
from xorunify.text.json import terms as json_terms
from xorunify.text.source import Source
from xorunify_normalize.limits import MAX_NESTING, MAX_NODES, unlimited
from xorunify_normalize.theory.theory import PLAIN

X, V1, A = Var("X"), Var("V1"), App("a")


def question(text):
    return about(bare_terms([text], PLAIN, unlimited, "xorunify"))


def read(term, text):
    return claimed_variants(Source(text, "answer"), question(term), unlimited)


def printed(term, found):
    problem = question(term)
    lines = [*output.heading(problem), *writing.lines(problem, found, unlimited)]
    return "\n".join(lines), json.dumps(writing.fields(problem, found, unlimited))


def require_read_back(term):
    found = list(variants(term, verify=False))
    for answer in (answers := printed(term, found)):
        assert read(term, answer) == found, term
        assert check_variants(term, answer, require_minimal=True).ok, term
    return found, answers


# For each notation: what stands before the term, its leaves, and the shapes of its applications.
NOTATIONS = {
    "ours": (
        "use projections multisets; vars x а; consts B; vars N M : Nonce; consts n : Nonce; ",
        "X x а a B N M n K:fresh 0 V1 t1 gives",
        ["({} + {})", "({} + {})", "{{{}}}({})", "inv({})", "fst({})", "<{}, {}>", "({} ++ {})"],
    ),
    "ours with products": (
        "use diffie-hellman; ",
        "X a b K:fresh P:pub 1 neutral gives",
        ["({})^({})", "({})^({})", "({} * {})", "({} / {})", "({} + {})", "f({})"],
    ),
    "Tamarin's": (
        "syntax tamarin; builtins: xor, multiset, symmetric-encryption; functions: c/0; ",
        "x ~x $x x.1 'x' ~'x' c zero V1 t1 gives 'а' 'a'",
        ["({} XOR {})", "({} XOR {})", "sdec({}, {})", "snd({})", "<{}, {}>", "({} + {})"],
    ),
    "Tamarin's with powers": (
        "syntax tamarin; builtins: diffie-hellman; functions: mult/2, recip/1; ",
        "x ~a ~b 'g' $A 1 DH_neutral neutral",
        ["({})^({})", "({})^({})", "({} * {})", "inv({})", "mult({}, {})", "recip({})"],
    ),
}


def drawn(chance, leaves, shapes, size):
    if size == 0:
        return chance.choice(leaves)
    shape = chance.choice(shapes)
    first = chance.randrange(size) if shape.count("{}") == 2 else size - 1
    return shape.format(*(drawn(chance, leaves, shapes, n) for n in (first, size - 1 - first)))


@pytest.mark.scaled
@pytest.mark.parametrize("notation", NOTATIONS)
def test_printed_variants_read_back_and_pass(notation):
    start, leaves, shapes = NOTATIONS[notation]
    chance, sizes = random.Random(notation), {}
    while sum(size > 1 for size in sizes.values()) < count(12, 500):
        term = start + drawn(chance, leaves.split(), shapes, chance.randint(1, 2))
        # A power or product of unconstrained terms can have thousands of variants.
        unsorted = [x for x in question(term).variables if x.sort is None]
        if term not in sizes and (len(unsorted) < 2 or "diffie" not in start):
            sizes[term] = len(require_read_back(term)[0])
    assert max(sizes.values()) > 5


def doubled(seed):
    lets = (f"let s{n + 1} = <s{n}, s{n}>; " for n in range(40))
    return f"let s0 = {seed}; {''.join(lets)}s40"


@pytest.mark.parametrize(
    "term", [doubled("X + N:fresh + Y"), "syntax tamarin; " + doubled("x XOR ~n")]
)
def test_huge_trees_get_lets_whose_names_differ_between_printers(term, monkeypatch):
    monkeypatch.setattr(writing, "_PER_PRINTER", 3)
    found, (text, as_json) = require_read_back(term)
    assert len(found) > 3
    assert text.count("\nlet ") == len(json.loads(as_json)["let"]) > 100


def test_many_small_variants_get_no_lets():
    found = [Variant(V1 ^ A, Substitution({X: App("f", *[V1 ^ A] * 10)}))] * (MAX_NODES // 30)
    assert not any("t1" in answer for answer in printed("X", found))


def test_a_deep_term():
    depth = MAX_NESTING - 1
    term = "f(" * depth + "inv(X)" + ")" * depth
    found = list(variants(term, verify=False))
    assert [read(term, answer) for answer in printed(term, found)] == [found, found]


def test_names_that_look_alike_are_escaped():
    _, (text, _) = require_read_back("X + а + a")
    assert text.isascii()


def test_a_variable_that_is_printed_with_its_sort_does_not_end_the_list_of_variables():
    _, (text, _) = require_read_back("syntax tamarin; zero:msg XOR ~n")
    assert text.startswith("vars zero:msg ~n\n")


def test_a_new_variable_has_its_own_sort_in_each_variant():
    fresh = Var("V1", "fresh")
    found = [Variant(fresh, Substitution({X: fresh})), Variant(V1, Substitution({X: V1}))]
    written = (
        "{X -> V1} gives V1:fresh\n{X -> V1} gives V1",
        '[["V1:fresh", {"X": "V1"}], {"substitution": {"X": "V1"}, "term": {"var": "V1"}}]',
    )
    for answer in *written, *printed("X", found):
        assert read("X", answer) == found


@pytest.mark.parametrize(
    "text",
    [
        "{X -> gives} gives {gives}gives + X",
        "{X = gives}gives{gives}_gives + X;",
        "# A title.\n{X ->\n gives}\n  gives\n {gives}gives\n + X  // The end.",
        "let k = gives\n{X -> k} gives {k}k + X",
        "syntax tamarin\n{X -> gives} gives enc(gives, gives) XOR X",
    ],
)
def test_gives_is_a_word_only_after_the_substitution(text):
    (variant,) = read("X + gives", text)
    assert variant == Variant(parse_term("{gives}gives + X"), Substitution({X: App("gives")}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "there is no variant here"),
        ("vars X\n# undecided", "there is no variant here"),
        ("no unifier", ":1:1: unexpected `no`.*one variant a line"),
        ("{X -> a}\n{X -> 0}", ":1:9: `gives` and a term must follow"),
        ("{X -> a} gives", ":1:15: this is no variant"),
        ("{X -> a} gives\n{X -> 0} gives a", ":2:4: unexpected"),
        ("{} gives X a", ":1:12: unexpected `a`.*one variant a line"),
        ("{} gives X {X -> a} gives 0", ":1:12: unexpected"),
        ("{X -> a, X -> 0} gives 0", "X is bound twice"),
        ("{X -> f(a)} gives f(a, a)", "f is a symbol with 2 arguments here"),
        ("{X -> V1:pub} gives V1:fresh", "V1 is a variable of the sort fresh here"),
        ("let t = f(V1)\n{X -> V1:fresh} gives t", "V1 is both"),
        ("use multisets\n{} gives X", "cannot add to the theory"),
        ("```\n{} gives X\n```", "Markdown fence"),
        ('{"unifiers": []}', 'such a list as "variants"'),
        ("[] []", "expected one JSON value, found 2"),
        ('[{"term": "X"}]', "variant 1: expected"),
        ('[["X", {}], {"X": "a"}]', "variant 2: expected"),
        ('[{"term": 1, "substitution": {}}]', "variant 1, term: this number is not a term"),
        ('{"let": {"t": "f(V1)"}, "variants": [["t", {"X": "V1:fresh"}]]}', "V1 is both"),
    ],
)
def test_what_cannot_be_read(text, message):
    with pytest.raises(InputError, match=f"(?s)^answer.*{message}"):
        read("X + a", text)


def test_a_long_answer_can_be_stopped_before_it_is_cut_into_tokens():
    def tick():
        raise LimitError("stopped")

    text = "{X -> a} gives 0\n" * (MAX_NODES // 4) + "{} gives " + "a + " * MAX_NODES + "a"
    with pytest.raises(LimitError, match="stopped"):
        claimed_variants(Source(text, "answer"), question("X + a"), tick)


def test_the_limit_on_nodes_counts_the_term_of_a_variant(monkeypatch):
    for module in limits, json_terms:
        monkeypatch.setattr(module, "MAX_NODES", 5000)
    large = "a + " * 5000 + "a"
    for text in f"{{}} gives {large}", json.dumps([[large, {}]]):
        with pytest.raises(LimitError, match="nodes"):
            read("X", text)


@pytest.mark.parametrize("name", ["ours", "tamarin"])
def test_stored_answers_still_pass(name):
    """Never regenerate these: they stand for what users have stored."""
    term = (STORED / "variants" / f"{name}.term").read_text("utf-8")
    for suffix in "txt", "json":
        answer = (STORED / "variants" / f"{name}.{suffix}").read_text("utf-8")
        assert check_variants(term, answer, require_minimal=True).ok
