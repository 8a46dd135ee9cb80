"""AC operators, abelian groups and Diffie-Hellman: what is answered, and what is refused."""

from contextlib import nullcontext

import pytest

from tests.commands import xorunify
from tests.maude.agreeing import assert_right_or_undecided
from tests.maude.commands import checked, in_the_class_alone, run, solved, summary, unifiers
from tests.maude.real import transcripts
from tests.maude.samples import END, POWERS, reply, xor_with

BAG = "op _;_ : Msg Msg -> Msg [assoc comm] ."
GROUP_LAWS = [
    "1 * X = X",
    "X * i(X) = 1",
    "X * Y * i(X) = Y",
    "i(i(Z)) = Z",
    "i(1) = 1",
    "i(X) * i(Y) = i(X * Y)",
    "i(X) * (Z * i(Y)) = Z * i(X * Y)",
    "X * i(X * Y) = i(Y)",
    "X * Z * i(X * Y) = Z * i(Y)",
    "i(X * i(Y)) = Y * i(X)",
]
POWER_LAWS = ["p(X, 1) = X", "p(p(X, Y), Z) = p(X, Z * Y)"]
NEUTRAL_LAW = "p(n, X) = n"
_OPERATORS = """ops 1 n : -> Msg . op _*_ : Msg Msg -> Msg [comm assoc] .
  op i : Msg -> Msg . op p : Msg Msg -> Msg ."""


def module(*laws, more=""):
    return xor_with(" ".join([_OPERATORS, more, *(f"eq {law} [variant] ." for law in laws)]))


GROUP = module(*GROUP_LAWS)
WITHOUT_NEUTRAL = module(*POWER_LAWS, *GROUP_LAWS)
DH = module(NEUTRAL_LAW, *GROUP_LAWS[::-1], *POWER_LAWS)


def test_an_ac_operator_has_no_unit():
    assert unifiers(f"{xor_with(BAG)}variant unify X ; Y =? a ; b .") == [
        {"X": "a", "Y": "b"},
        {"X": "b", "Y": "a"},
    ]
    assert unifiers(f"{xor_with(BAG)}variant unify X ; a =? a .") == []
    assert len(unifiers(f"{xor_with(BAG)}variant unify X ; Y =? U:Msg ; V:Msg .")) == 7


def test_several_ac_operators_beside_xor_and_powers():
    text = xor_with(f"{BAG} op __ : Msg Msg -> Msg [assoc comm prec 30] . {POWERS}")
    asked = "variant unify (X ^ e(a) + b) ; Y a =? (c ^ e(a) + b) ; a b c ."
    assert unifiers(text + asked) == [{"X": "c", "Y": "b c"}]


@pytest.mark.parametrize("value", ["a ; b ; c", "(c ; a) ; b", "_;_(b, c, a)", "_;_(a, _;_(c, b))"])
def test_a_reply_may_be_flat_or_nested(value):
    echo = "variant unify in XOR : X ; a =? a ; a ; b ; c ."
    right, wrong = (
        reply(f"\nUnifier 1\nX --> {text}\n", END, echo=echo)
        for text in (value, value.replace("a", "b"))
    )
    assert summary(*checked(xor_with(BAG) + echo, right)) == ("pass", True, True)
    assert summary(*checked(xor_with(BAG) + echo, wrong)) == ("fail", False, False)


def test_a_group_alone():
    assert unifiers(f"{GROUP}variant unify X * a * b =? c .") == [{"X": "c * i(a * b)"}]
    assert unifiers(f"{GROUP}variant unify X * X =? a .") == []
    assert unifiers(f"{GROUP}variant unify i(X) =? X .") == [{"X": "1"}]


def test_without_their_equations_power_and_neutral_are_free():
    assert unifiers(f"{GROUP}variant unify p(X, a) * b =? p(X, b) * b .") == []
    without_powers = GROUP.replace("op p ", "op exp ").replace("1 n :", "1 neutral :")
    assert unifiers(f"{without_powers}variant unify exp(neutral, X * a) =? neutral .") == []


def test_diffie_hellman():
    assert unifiers(f"{DH}variant unify p(p(c, X), a) =? p(c, b) .") == [{"X": "b * i(a)"}]
    assert unifiers(f"{DH}variant unify p(X, Y) =? X .") == [{"X": "n"}, {"Y": "1"}]
    assert unifiers(f"{DH}variant match p(X, a * b) <=? X .") == [{"X": "p(X, i(a * b))"}]
    assert unifiers(f"{DH}variant unify p(N:Name, a) =? p(N:Name, b) .") == []


def test_a_reply_that_forgets_the_neutral_element_fails():
    echo = "variant unify in XOR : p(X, Y) =? X ."
    (verdict,) = checked(DH + echo, reply("\nUnifier 1\nX --> %1:Msg\nY --> 1\n", END, echo=echo))
    assert (*summary(verdict), verdict["missed"]) == ("fail", True, False, {"X": "n"})


def test_the_witness_of_an_unsound_product_is_in_the_modules_operators():
    echo = "variant unify in XOR : i(a * b) * i(c) * X =? 1 ."
    done = run("check", GROUP + echo, reply("\nUnifier 1\nX --> i(a) * i(b * c)\n", END, echo=echo))
    assert done.returncode == 1
    assert "i(a * a * b * b * c * c)" in done.stdout
    assert not any(ours in done.stdout for ours in ("/", "recip", "mult"))


def test_without_a_neutral_element_powers_have_fewer_unifiers():
    text = (
        f"{WITHOUT_NEUTRAL}red p(p(n, i(a)), c * i(b)) .\nvariant unify X * a =? b .\n"
        "variant unify p(X, a) =? p(X, b) .\n"
    )
    reduced, in_the_group, with_powers = solved(text)
    assert reduced["result"] == "p(n, c * i(a * b))"
    assert in_the_group["unifiers"] == [{"X": "b * i(a)"}]
    assert (with_powers["unifiers"], with_powers["algorithm"]) == ([], "narrowing")
    statuses = [verdict["status"] for verdict in checked(text, *transcripts([text]))]
    assert statuses == ["pass"] * 3


@pytest.mark.parametrize("law", [*GROUP_LAWS, *POWER_LAWS])
def test_a_missing_equation_is_named(law):
    """What the message asks for completes the module."""
    rest = [other for other in (NEUTRAL_LAW, *GROUP_LAWS, *POWER_LAWS) if other != law]
    asked = "variant unify p(c, X * a) =? c ."
    with in_the_class_alone() if law in POWER_LAWS else nullcontext():  # The others then converge.
        cause, _, wanted = solved(module(*rest) + asked)[0]["limit"].partition(": add one like ")
    assert cause.endswith("`p` lacks 1 of the 13 equations of Diffie-Hellman")
    assert unifiers(module(*rest, wanted) + asked) == [{"X": "i(a)"}]


def _second_group():
    laws = [law.replace("*", "&").replace("i(", "f(").replace("1", "c") for law in GROUP_LAWS]
    return module(*GROUP_LAWS, *laws, more="op _&_ : Msg Msg -> Msg [assoc comm] .")


_WIDER = "sort Top . subsort Msg < Top . "
REFUSED = [
    (xor_with(BAG.replace("comm", "comm id: c")), "X ; a =? b", "`_;_` has the attribute `id:`"),
    (xor_with(f"{BAG} eq f(X ; a) = X [variant] ."), "f(X) =? b", "`_;_` is associative and"),
    (xor_with(f"{BAG} eq f(< X, Y >) = X ; Y [variant] ."), "f(X) =? b", "`_;_` is associative"),
    (xor_with(BAG.replace("Msg Msg", "Name Name")), "X =? a ; b", "need not join two terms of Msg"),
    (xor_with(_WIDER + BAG.replace("Msg Msg", "Top Top")), "X ; Y =? Z ; a", "`_;_` takes more"),
    (xor_with(f"{BAG} op _;_ : Name Name -> Name [ditto] ."), "N:Name =? X ; a", "both Name and"),
    (module(*GROUP_LAWS[1:]), "X * a =? b", "`_*_` lacks 1 of the 10 equations of an abelian"),
    (module(*GROUP_LAWS, "a * a = 1"), "X * a =? b", "not one of an abelian group"),
    (module(*GROUP_LAWS, "i(a) = a"), "X * a =? b", "not one of an abelian group"),
    (module(*GROUP_LAWS, "f(1) = a"), "f(X * a) =? b", "`1` has the laws of a group"),
    (module(*GROUP_LAWS, "f(i(X)) = X"), "f(X) =? b", "`i` has the laws of a group"),
    (DH.replace("endfm", "eq f(n) = a [variant] . endfm"), "f(p(X, a)) =? b", "`n` has the laws"),
    (DH.replace("endfm", "eq n = a [variant] . endfm"), "p(X, a) =? b", "rewrites a constant"),
    (DH.replace("endfm", "eq p(c, X) = c [variant] . endfm"), "p(X, a) =? b", "not one of Diffie"),
    (DH.replace(NEUTRAL_LAW, "p(1, X) = 1"), "p(X, a) =? b", "not one of Diffie-Hellman"),
    (DH.replace(NEUTRAL_LAW, "p(0, X) = 0"), "p(X, a) =? X + b", "`0` is the zero of `_+_`"),
    (module(*(law.replace("1", "0") for law in GROUP_LAWS)), "X * a =? X + b", "`0` is the zero"),
    (_second_group(), "X * a =? X & a", "a second abelian group"),
    (
        DH.replace("ops 1 n : -> Msg", "op 1 : -> Msg . op n : -> Name"),
        "p(N:Name, X) =? a",
        "sorts",
    ),
    (DH.replace("ops 1 n : -> Msg", "op n : -> Msg . op 1 : -> Name"), "N:Name * X =? X", "sorts"),
    (GROUP.replace("op _*_ : Msg Msg", f"{_WIDER}op _*_ : Top Top"), "X * Y =? a", "takes more"),
]


@pytest.mark.parametrize(("text", "question", "cause"), REFUSED, ids=[case[2] for case in REFUSED])
def test_what_is_not_exactly_our_theory_leaves_the_class(text, question, cause):
    assert_right_or_undecided(text := f"{text}variant unify {question} .\n")
    with in_the_class_alone():
        done = run("solve", text)
    assert (done.returncode, "Unifier" in done.stdout) == (3, False)
    assert cause in done.stderr


def test_explanations_and_proofs_come_with_a_legend(tmp_path):
    text = module(NEUTRAL_LAW, *GROUP_LAWS, *POWER_LAWS, more=BAG)
    text += "variant unify p(c, X) ; Y =? p(c, a * b) ; c ."
    legend = {"mult is _*_", "recip is i", "exp is p", "one is 1", "neutral is n", "op1 is _;_"}
    assert legend <= set(solved(text, "--explain")[0]["explanation"])
    assert run("solve", text, None, "--proof", tmp_path / "proof").returncode == 0
    assert "the set of 2 unifiers is sound" in xorunify("verify", tmp_path / "proof").stdout
