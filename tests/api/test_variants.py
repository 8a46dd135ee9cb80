"""What `variants` and `check_variants` take, and what they refuse."""

import os
import pickle
import sys
from functools import reduce

import pytest

from tests.support import ROOT, run
from xorunify import (
    ZERO,
    App,
    InputError,
    LimitError,
    Substitution,
    Theory,
    Var,
    Variant,
    check_variants,
    exp,
    inv,
    mult,
    pair,
    parse_theory,
    recip,
    root,
    variants,
)
from xorunify_normalize.terms.term import name_of, subterms

X, V1, A, B = Var("X"), Var("V1"), App("a"), App("b")
MODEL = "theory T begin builtins: diffie-hellman functions: mult/2, ok/0 macros: m(x) = x^ok end"


def test_each_form_of_a_claimed_variant():
    claimed = [
        Variant(X ^ A, Substitution({})),
        (A, {X: ZERO}),
        ["0", {"X": ["a"]}],
        {"term": {"var": "#1"}, "substitution": {"X": ["xor", "a", {"var": "#1"}]}},
    ]
    for answer in claimed, iter(claimed), {"variants": claimed}:
        assert check_variants("X + a", answer, require_minimal=True).ok
    for n in range(len(claimed)):
        verdict = check_variants("X + a", claimed[:n] + claimed[n + 1 :])
        assert (verdict.sound, verdict.missed) == (True, variants("X + a")[n])


def test_the_text_of_variants_is_an_answer():
    assert check_variants(X ^ A, "\n".join(map(str, variants(X ^ A)))).ok


@pytest.mark.parametrize(
    "claimed",
    [
        None,
        3,
        b"{} gives X",
        Variant(X, Substitution({})),
        {"term": "X", "substitution": {}},
        [X],
        ["{} gives X"],
        [Substitution({X: A})],
        [(Substitution({}), X)],
        [(X, {}, X)],
        [(X, [(X, A)])],
        [(X, {3: A})],
        [(None, {})],
    ],
    ids=repr,
)
def test_anything_else_is_refused(claimed):
    with pytest.raises(InputError, match=r"^<answer>"):
        check_variants(X, claimed)


@pytest.mark.parametrize(
    "variant",
    [
        (App("X"), {}),
        (X, {Var("X", "fresh"): A}),
        (V1, {X: App("V1")}),
        (App("f", A), {X: App("f", A, A)}),
        (Var("one"), {}),
        (App("fst", A, A), {}),
    ],
    ids=str,
)
def test_a_name_has_one_meaning_in_the_term_the_theory_and_a_variant(variant):
    with pytest.raises(InputError, match=r"variant 2: \w+ is both"):
        check_variants(X, [(X, {}), variant], theory=Theory("projections diffie-hellman"))


def test_an_answer_is_in_the_notation_of_its_term():
    theirs, ours = "{} gives x XOR ~n", "{} gives x + n"
    term = Var("x") ^ Var("n", "fresh")
    assert check_variants("x XOR ~n", theirs, syntax="tamarin").sound
    assert check_variants("syntax tamarin; x XOR ~n", theirs).sound
    assert check_variants("syntax xorunify; vars x n; x + n", ours, syntax="tamarin").sound
    assert check_variants("x XOR ~n", f"syntax xorunify; {ours}", syntax="tamarin").sound
    assert check_variants(term, theirs, syntax="tamarin").sound
    assert check_variants(term, [("x XOR ~n", {})], syntax="tamarin").sound
    assert check_variants(term, ours).sound
    assert check_variants(term, ours, theory=parse_theory(MODEL)).sound


@pytest.mark.parametrize("source", ["builtins: diffie-hellman", MODEL])
@pytest.mark.parametrize(
    ("term", "syntax"),
    [
        (exp(X, A), "xorunify"),
        (root(X, A), "xorunify"),
        (exp(X, A), "tamarin"),
        (App("mult", exp(X, A), B), "xorunify"),
        ("X^a", "xorunify"),
        ("X^(a / b)", "xorunify"),
        ("x^'a'", "tamarin"),
        ("'g'^(x * inv('a'))", "tamarin"),
    ],
    ids=str,
)
def test_a_theory_from_tamarins_text_means_diffie_hellman(source, term, syntax):
    options = {"theory": parse_theory(source, syntax="tamarin"), "syntax": syntax}
    found = variants(term, **options)
    values = subterms(value for variant in found for value in variant.substitution.values())
    assert {"mult", "recip"} <= set(map(name_of, values))
    assert check_variants(term, found, require_minimal=True, **options).ok
    assert check_variants(term, found[:-1], **options).missed == found[-1]


def test_a_models_macros_and_its_own_mult():
    options = {"theory": parse_theory(MODEL), "syntax": "tamarin"}
    found = variants("mult(m(x), ok)", **options)
    assert {variant.term.symbol for variant in found} == {"mult_fun"}
    assert check_variants("mult(m(x), ok)", found, **options).ok
    assert check_variants("m(x)", "{x -> y^inv(ok)} gives y", **options).sound


def test_divisors_stand_under_one_recip():
    theory, term = Theory("diffie-hellman"), mult(X, recip(A))
    assert check_variants(term, "{X -> c / b} gives c / (a * b)", theory=theory).sound
    assert not check_variants(term, "{X -> c / b} gives c / a / b", theory=theory).sound


@pytest.mark.parametrize(
    ("term", "options", "message"),
    [
        (3, {}, "expected text, not int"),
        ([X], {}, "expected text, not list"),
        ("X =? a", {}, "a single term is expected"),
        (X ^ App("X"), {}, "X is both"),
        (X, {"theory": "multisets"}, "`theory` is a Theory"),
        (X, {"theory": Theory("exponentiation")}, "`exponentiation` has no rewrite rules"),
        (X, {"syntax": "maude"}, "`syntax` is"),
        (X, {"timeout": "3"}, "timeout must be"),
    ],
)
def test_bad_arguments(term, options, message):
    with pytest.raises(InputError, match=message):
        variants(term, **options)
    with pytest.raises(InputError, match=message):
        check_variants(term, [], **options)


def test_an_unknown_algorithm():
    with pytest.raises(InputError, match="one of cases, narrowing, not 'guided'"):
        variants(X, "guided")


def test_new_variables_avoid_the_given_names():
    assert variants(X ^ A, avoid=V1)[-1].term == Var("V2")


def test_a_timeout_raises_or_leaves_the_verdict_undecided():
    with pytest.raises(LimitError, match="time limit"):
        variants("X + a", timeout=0)
    endless = iter(lambda: (X, {}), None)
    assert check_variants("X + a", endless, timeout=0).status == "undecided"


def test_deep_values_can_be_pickled():
    deep = reduce(lambda t, _: pair(t, t), range(1200), inv(X))
    found = variants(deep)
    missed, wrong = check_variants(deep, found[:1]), check_variants(deep, [(deep, {X: inv(A)})])
    assert (missed.missed, wrong.unsound.kind) == (found[1], "term")
    for value in found, missed, wrong, wrong.unsound:
        assert pickle.loads(pickle.dumps(value)) == value


def test_mypy_takes_each_form_and_no_other(tmp_path):
    (program := tmp_path / "claims.py").write_text(
        "from xorunify import Var, check_variants, variants\n"
        "x = Var('X')\n"
        "check_variants(x, variants(x))\n"
        "check_variants(x, '{} gives X')\n"
        "check_variants(x, [(x, {x: x}), ('a', {'X': ['a']})])\n"
        "check_variants(x, [{'term': 'a', 'substitution': {'X': 'a'}}])\n"
        "check_variants(x, [x])\n"
        "check_variants(x, [(variants(x)[0].substitution, x)])\n"
    )
    roots = os.pathsep.join(str(ROOT / root) for root in ("normalize", "reference"))
    done = run(sys.executable, "-m", "mypy", "--strict", program, cwd=ROOT, MYPYPATH=roots)
    errors = [line.split(":")[1] for line in done.stdout.splitlines() if ": error:" in line]
    assert errors == ["7", "8"], done.stdout
