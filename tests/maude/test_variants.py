"""`get variants`: our answers, the verdicts on Maude's, and modules with other variants."""

import re

import pytest

from tests.maude.agreeing import assert_agreement, assert_right_or_undecided
from tests.maude.commands import checked, in_the_class_alone, run, solved, summary
from tests.maude.real import transcripts
from tests.maude.samples import (
    END,
    FILE,
    FIRST,
    KEYS,
    LINE,
    PARTIAL,
    POWERS,
    SECOND,
    XOR,
    reply,
    xor_with,
)
from tests.support import EXAMPLES

GROUP = (EXAMPLES / "diffie-hellman.maude").read_text().partition("endfm")[0] + "endfm\n"
MASKED = [("a + #1:Msg", "#1:Msg"), ("a", "0"), ("0", "a"), ("%1:Msg", "a + %1:Msg")]
LAST = "\nNo more variants.\n"


def _asked(variants, verb="get variants", term="X + a", module=XOR, last=LAST):
    """A file and its transcript. Each variant is a term and the value of X."""
    echo = f"{verb} in {re.search(r'fmod (.*) is', module)[1]} : {term} ."
    parts = [f"\nVariant {n}\nMsg: {u}\nX --> {x}\n" for n, (u, x) in enumerate(variants, 1)]
    return f"{module}{echo}\n", reply(*parts, last, echo=echo)


def test_solve_binds_every_variable_and_gives_the_least_sort():
    done = run("solve", f"{XOR}get variants N:Name + Y + Y + a + P:Name + P:Name .")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.split("\n\n")[1:] == [
        "Variant 1\nMsg: #1:Name + a\nN:Name --> #1:Name\nY --> #2:Msg\nP:Name --> #3:Name",
        "Variant 2\nMsg: 0\nN:Name --> a\nY --> #1:Msg\nP:Name --> #2:Name",
        "No more variants.\n"
        "*** 2 variants: complete (by cases, without a proof), minimal, verified\n",
    ]
    assert "\nName: a\nX --> 0\n" in run("solve", f"{XOR}get variants X + a .").stdout


@pytest.mark.parametrize(("bound", "size", "complete"), [(2, 2, False), (4, 4, True), (9, 4, True)])
def test_a_bound_cuts_the_answer(bound, size, complete):
    text = f"{XOR}get irred variants [{bound}] X + a ."
    (answer,) = solved(text)
    assert (len(answer["variants"]), answer["complete"]) == (size, complete)
    assert answer["variants"][1] == {"term": "a", "substitution": {"X": "0"}}
    assert summary(*checked(text, run("solve", text).stdout)) == ("pass", True, complete or None)


def test_both_forms_of_reply_are_read():
    text, new = _asked(MASKED)
    old = re.sub(r"Variant (\d)", r"Variant #\1\nrewrites: 3 in 0ms cpu (0ms real)", new)
    for transcript in new, f"{old}rewrites: 3\n":
        assert summary(*checked(text, transcript)) == ("pass", True, True)


def test_only_irredundant_asks_for_minimality():
    more = [*MASKED, ("b", "a + b")]
    assert checked(*_asked(more))[0]["ok"]
    assert not checked(*_asked(more), "--require-minimal")[0]["ok"]
    (verdict,) = checked(*_asked(more, "get irredundant variants"))
    assert verdict["status"] == "fail"
    assert verdict["redundant"] == {"index": 4, "general": 3, "matcher": {"%1:Msg": "b"}}


def test_a_missed_variant_has_one_name_for_each_variable():
    done = run("check", *_asked(MASKED[:3]))
    assert done.returncode == 1
    assert "no answer covers the variant {X --> #2:Msg + a} gives #2:Msg\n" in done.stdout
    assert summary(*checked(*_asked([], last="No variants.\n"))) == ("fail", True, False)


@pytest.mark.parametrize(
    ("module", "term", "value", "kind", "normal_form"),
    [
        (XOR, "f(b)", "b + 0", "substitution", "b"),
        (XOR, "f(b + a + a)", "b", "term", "f(b)"),
        (XOR, "f(%1:Name)", "%1:Msg", "term", "f(%1:Msg)"),
        (GROUP, "f(inv(a * b))", "inv(a) * inv(b)", "substitution", "inv(a * b)"),
        (GROUP, "f(inv(a) * inv(b))", "inv(a * b)", "term", "f(inv(a * b))"),
    ],
)
def test_a_claim_is_judged_and_shown_as_it_was_written(module, term, value, kind, normal_form):
    module = module if module is XOR else module.replace("endfm", "op f : Msg -> Msg . endfm")
    (verdict,) = checked(*_asked([(term, value)], "get variants [1]", "f(X)", module, last=""))
    assert verdict["status"] == "fail"
    assert verdict["unsound"]["answer"] == {"term": term, "substitution": {"X": value}}
    assert (verdict["unsound"]["kind"], verdict["unsound"]["normal_form"]) == (kind, normal_form)


def test_a_name_cannot_stand_for_a_message():
    text, transcript = _asked([("f(#1:Msg)", "#1:Msg")], term="f(N:Name)")
    assert checked(text, transcript.replace("X -->", "N:Name -->"))[0]["unsound"]["kind"] == "sort"


@pytest.mark.parametrize(
    ("module", "term"),
    [(XOR, "X + N:Name"), (GROUP, "inv(X)"), (PARTIAL, "< dec(X, L:Key), fst(Y) >")],
)
def test_no_whole_variant_can_be_lost_or_changed_in_a_real_reply(module, term):
    text = f"{module}get irredundant variants {term} .\n"
    (real,) = transcripts([text], wrapped=True)
    assert_agreement(text, real)
    head, *variants = re.split(r"Variant \d+\n", real.partition("No more")[0])
    assert len(variants) >= 4

    def status(bodies, numbers=None, last=LAST):
        parts = (f"Variant {n}\n{b}" for n, b in zip(numbers or range(1, 99), bodies, strict=False))
        return checked(text, f"{head}{''.join(parts)}{last}")[0]["status"]

    assert status(variants[::-1]) == "pass"
    for n, variant in enumerate(variants):
        others = variants[:n] + variants[n + 1 :]
        own, _, bindings = variant.partition("\n")
        foreign = next(line for v in others if (line := v.partition("\n")[0]) != own)
        assert status(others) == status([*others, f"{foreign}\n{bindings}"]) == "fail"
        assert status([*others, bindings]) == status(variants[: n + 1], last="") == "undecided"
    assert status(variants[1:], numbers=range(2, 99)) == "undecided"


def test_a_reply_that_is_cut_before_the_end_of_its_last_variant_is_undecided():
    text, transcript = _asked(MASKED[:2], "get variants [2]", last="")
    assert summary(*checked(text, transcript)) == ("pass", True, None)
    lines = transcript.splitlines(keepends=True)
    for length in range(2, len(lines)):
        assert "breaks off" in checked(text, "".join(lines[:length]))[0]["limit"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Msg: a\n", "", "`X --> 0` stands where the term of a variant was expected"),
        ("Msg: a\n", "Mug: a\n", "`Mug: a` is not understood"),
        ("Msg: a\n", "Msg: a\nMsg: b\n", "`Msg: b` is not understood"),
        ("Variant 2", "Unifier 2", "`Unifier 2` is not understood"),
    ],
)
def test_a_line_out_of_place_is_named(old, new, cause):
    text, transcript = _asked(MASKED)
    assert cause in checked(text, transcript.replace(old, new))[0]["limit"]


def test_certify_goes_on_and_says_what_it_certified():
    text, transcript = _asked(MASKED)
    text, transcript = text + FILE.removeprefix(XOR), transcript + reply(FIRST, SECOND, END)
    variants, unifiers = checked(text, transcript, "--certify")
    assert [(v["status"], v["certified"]) for v in (variants, unifiers)] == [
        ("pass", False),
        ("pass", True),
    ]
    assert variants["notes"] == ["not certified, since variants have no proof of completeness"]
    done = run("check", text, transcript, "--certify")
    assert done.returncode == 0
    assert re.search("(?s)note: not certified.*a proof of this answer was checked", done.stdout)
    assert "no reply to `get variants` is certified" in done.stderr
    plain = run("check", text, transcript)
    assert "certified" not in plain.stdout + plain.stderr


@pytest.mark.parametrize(
    "option",
    ["--proof p", "--graph g", "--max-unifiers 9", "--algorithm general", "--algorithm optimized"],
)
def test_an_option_that_cannot_follow_is_refused_by_name(option):
    done = run("solve", f"{FILE}get variants X + a .", None, *option.split())
    _, unifiers, variants = done.stdout.split(LINE)
    assert (done.returncode, "No more unifiers." in unifiers) == (3, True)
    assert option.split()[0] in variants
    assert "Variant" not in variants


def test_the_other_options_follow():
    def answer(verb, *options):
        return solved(f"{XOR}get {verb} X + Y + a .", *options)[0]

    assert "21 kept" in answer("variants", "--explain")["explanation"][-1]
    assert len(answer("variants", "--no-minimize")["variants"]) > 21
    assert len(answer("irredundant variants", "--no-minimize")["variants"]) == 21
    printed = run("solve", f"{XOR}get variants X + a .", None, "--no-verify").stdout
    assert printed.endswith("*** 4 variants: complete (by cases, without a proof), minimal\n")


def test_a_limit_leaves_the_command_undecided():
    deep = f"{XOR}get variants a + {'f(' * 200}X{')' * 200} .\nget variants a ."
    assert [(a["complete"], len(a["variants"])) for a in solved(deep)] == [(False, 0), (True, 1)]
    assert run("solve", deep).returncode == 3
    huge = _asked([], term="X + Y + Z + U:Msg + V:Msg + W:Msg", last="No variants.\n")
    assert not solved(huge[0], "--timeout", "0.2")[0]["complete"]
    assert checked(*huge, "--timeout", "0.2")[0]["status"] == "undecided"


_WIDE_SUM = xor_with("sort Top . subsort Msg < Top .").replace("_+_ : Msg Msg", "_+_ : Top Top")
_DISTRIBUTED = GROUP.replace("endfm", "eq inv(X * Y) = inv(X) * inv(Y) [variant] . endfm")


@pytest.mark.parametrize(
    ("module", "term", "cause"),
    [
        (XOR.replace("eq X + X + Y = Y [variant] .", ""), "X + a", "not coherent"),
        (XOR.replace("= 0 [variant]", "= 0"), "X + a", "lacks the attribute `variant`"),
        (XOR.replace("assoc comm", "assoc comm id: 0"), "X + a", "the attribute `id:`"),
        (xor_with(POWERS), "X ^ e(a)", "exponents have a kind of their own"),
        (_DISTRIBUTED, "inv(X)", "is not one of an abelian group"),
        (re.sub(r"eq exp\(neutral.*", "", GROUP), "exp(X, a)", "only with a neutral element"),
        (_WIDE_SUM, "X + Y", "`_+_` takes more than the command's variables range over"),
        (KEYS, "dec(X, Y)", "the sort of K:Key cannot be expressed"),
        # In these two, only a later variant shows that the sorts matter.
        (PARTIAL, "dec(X, k) + dec(Y, k)", "reduce _+_(dec(X, k), dec(X, k)) if"),
        (PARTIAL, "X + dec(a, k)", "reduce _+_(0, dec(a, k)) if"),
    ],
)
def test_a_module_whose_variants_may_differ_leaves_the_class(module, term, cause):
    assert_right_or_undecided(text := f"{module}get irredundant variants {term} .\n")
    with in_the_class_alone():
        assert cause in solved(text)[0]["limit"]


def test_a_sum_that_takes_more_than_messages_has_more_variants_in_maude():
    (real,) = transcripts([f"{_WIDE_SUM}get irredundant variants X + Y ."])
    assert real.count("Variant ") > len(solved(f"{XOR}get variants X + Y .")[0]["variants"])


def test_the_free_operators_on_top_may_have_any_sorts():
    module = xor_with(
        "sorts Node Top . subsorts Node Msg < Top . op list : Top Top -> Top . op g : Top -> Msg ."
    )
    text = f"{module}get irredundant variants list(I:Node, g(list(X + N:Name, X))) .\n"
    assert "4 variants" in assert_agreement(text, *transcripts([text]))
