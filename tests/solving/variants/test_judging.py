"""The verdict on a claimed set of variants, and the e-graph's check of our own."""

import pytest

from tests.solving.variants.terms import KNOWN_THEORY
from xorunify import (
    InputError,
    Substitution,
    Theory,
    Var,
    Variant,
    VerificationError,
    check_variants,
    parse_term,
    variants,
)
from xorunify.model.variant import verdict_fields
from xorunify.rewriting.cases import Cases
from xorunify_normalize.modulo.presentation import Presentation

X, N = Var("X"), Var("N", "fresh")


def variant(term, **values):
    def read(text):
        return Substitution({Var("N"): N}).apply(parse_term(text, theory=KNOWN_THEORY))

    return Variant(read(term), Substitution({read(x): read(t) for x, t in values.items()}))


def judged(term, claimed, **options):
    return check_variants(variant(term).term, claimed, theory=KNOWN_THEORY, **options)


MASKED = [variant("a + X"), variant("a", X="0"), variant("0", X="a"), variant("W", X="a + W")]


def test_other_names_orders_and_brackets_pass():
    claimed = [variant("h(b + (a + Y))", X="Y"), *variants("h(X + a + b)")[:0:-1]]
    verdict = judged("h(X + a + b)", claimed, require_minimal=True)
    assert (verdict.status, verdict.sound, verdict.complete, verdict.minimal) == (
        "pass",
        *[True] * 3,
    )
    assert "without a proof" in str(verdict)


@pytest.mark.parametrize("lost", range(4))
def test_a_lost_variant_is_the_witness(lost):
    verdict = judged("X + a", MASKED[:lost] + MASKED[lost + 1 :])
    assert (verdict.status, verdict.sound, verdict.complete) == ("fail", True, False)
    assert verdict.missed == variants("X + a")[lost]
    assert f"no answer covers the variant {verdict.missed}" in str(verdict)


def test_an_instance_modulo_xor_does_not_cover():
    """Modulo XOR, the first variant has all others as instances."""
    assert judged("X + a", MASKED[:1]).complete is False
    assert judged("X + a", []).missed == variants("X + a")[0]


@pytest.mark.parametrize(
    ("term", "wrong", "kind", "normal_form", "words"),
    [
        ("X + a", variant("b", X="b"), "term", "a + b", "has the normal form a + b"),
        ("X + a", variant("a + a", X="a"), "term", "0", "has the normal form 0"),
        ("X + a", variant("a", X="b + b"), "substitution", "0", "value of X is reducible"),
        ("X + a", variant("a + b", X="fst(<b, a>)"), "substitution", "b", "is reducible"),
        ("X + N", variant("X + a", N="a"), "sort", "a", "N has the sort fresh"),
        ("h(X)", variant("g(X)"), "term", "h(X)", "has the normal form h(X)"),
        (
            "recip(X)",
            variant("mult(recip(a), recip(b))", X="mult(a, b)"),
            "term",
            "recip(mult(a, b))",
            "has the normal form",
        ),
    ],
)
def test_what_is_no_variant_gets_a_witness(term, wrong, kind, normal_form, words):
    right = variants(variant(term).term, theory=KNOWN_THEORY)
    verdict = judged(term, [*right, wrong])
    found = verdict.unsound
    assert (verdict.status, verdict.sound, verdict.complete) == ("fail", False, True)
    assert (found.index, found.answer, found.kind) == (len(right), wrong, kind)
    assert found.normal_form is variant(normal_form).term
    assert words in str(verdict)
    assert verdict_fields(verdict)["unsound"]["kind"] == kind


def test_a_redundant_variant_fails_only_if_minimality_is_required():
    claimed = [*MASKED, variant("b + c", X="c + b + a")]
    assert (judged("X + a", claimed).ok, judged("X + a", claimed).minimal) == (True, False)
    verdict = judged("X + a", claimed, require_minimal=True)
    assert (verdict.status, verdict.redundant.index, verdict.redundant.general) == ("fail", 4, 3)
    assert "variant 5 is an instance of variant 4, by {W -> b + c}" in str(verdict)
    assert judged("X + a", MASKED * 2, require_minimal=True).status == "fail"


def test_a_variable_of_the_frame_must_stay_general():
    narrow = [
        Variant(parse_term(f"<b, {v.term}>"), v.substitution.compose({Var("Y"): parse_term("b")}))
        for v in MASKED
    ]
    verdict = judged("<Y, X + a>", narrow)
    assert (verdict.sound, verdict.complete) == (True, False)


def test_exponentiation_is_refused_by_name():
    with pytest.raises(InputError, match=r"`exponentiation` has no rewrite rules"):
        variants("X^a", theory=Theory("exponentiation"))
    with pytest.raises(InputError, match="`exponentiation`"):
        check_variants("X^a", [], theory=Theory("exponentiation"))


@pytest.mark.parametrize("term", ["<X + a, X + b>", "exp(X, Y)", "<fst(X), snd(X)>"])
def test_the_e_graph_rejects_rows_that_are_reducible(term, monkeypatch):
    monkeypatch.setattr(Cases, "_stays", lambda self, node: True)
    assert variants(term, minimize=False, verify=False, theory=KNOWN_THEORY)
    with pytest.raises(VerificationError, match="is no variant of"):
        variants(term, minimize=False, theory=KNOWN_THEORY)


@pytest.mark.parametrize("algorithm", ["cases", "narrowing"])
@pytest.mark.usefixtures("uncached_rules")
def test_the_e_graph_rejects_what_a_wrong_rule_gives(algorithm, monkeypatch):
    rules = Presentation.rules
    monkeypatch.setattr(
        Presentation, "rules", lambda self, head: [(s, s.args[-1]) for s, _ in rules(self, head)]
    )
    with pytest.raises(VerificationError, match="is no variant of"):
        variants("sdec(X, Y)", algorithm, theory=KNOWN_THEORY)
