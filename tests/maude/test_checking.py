import pytest

from tests.maude.commands import checked, run, summary
from tests.maude.real import transcripts
from tests.maude.samples import END, FILE, FIRST, LINE, POWERS, SECOND, SWAP, XOR, reply, xor_with


def test_a_right_reply_passes():
    done = run("check", FILE, reply(FIRST, SECOND, END), "--certify")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith(
        f"variant unify in XOR : {SWAP} .\nsound:    yes\ncomplete: yes ("
    )


def test_witnesses_are_in_the_modules_operators():
    text = FILE.replace("+", "*")
    wrong = reply(FIRST, "\nUnifier 2\nX --> #1:Msg * a\nY --> #1:Msg\n", END).replace("+", "*")
    (verdict,) = checked(text, wrong)
    assert summary(verdict) == ("fail", False, False)
    assert verdict["unsound"]["answer"] == {"X": "#1:Msg * a", "Y": "#1:Msg"}
    assert verdict["unsound"]["right"] == "f(a) * f(b)"
    done = run("check", text, wrong)
    assert done.returncode == 1
    assert "no answer covers the unifier {X --> b, Y --> a}" in done.stdout


def test_no_unifiers_is_a_claim():
    assert summary(*checked(FILE, reply("\nNo unifiers.\n"))) == ("fail", True, False)


def test_a_name_bound_to_a_sum_is_unsound():
    echo = "variant unify in XOR : N:Name =? X + a ."
    given = reply("\nUnifier 1\nN:Name --> #1:Msg + a\nX --> #1:Msg\n", END, echo=echo)
    assert checked(XOR + echo, given)[0]["sound"] is False


def test_a_fresh_name_covers_less_than_a_fresh_message():
    echo = "variant unify in XOR : X =? Y ."
    given = reply("\nUnifier 1\nX --> %1:Name\nY --> %1:Name\n", END, echo=echo)
    assert summary(*checked(XOR + echo, given)) == ("fail", True, False)


def test_a_matcher_may_not_rename_the_subject():
    echo = "variant match in XOR : f(X) <=? f(X) ."
    right, wrong = (
        reply(f"\nMatcher 1\nX --> {value}\n\nNo more matchers.\n", echo=echo)
        for value in ("X", "#1:Msg")
    )
    assert [checked(XOR + echo, given)[0]["sound"] for given in (right, wrong)] == [True, False]


def test_minimality_is_asked_only_on_request():
    twice = reply(FIRST, SECOND, FIRST.replace("Unifier 1", "Unifier 3"), END)
    assert [checked(FILE, twice, *more)[0]["ok"] for more in ([], ["--require-minimal"])] == [
        True,
        False,
    ]


def test_a_reply_cut_by_its_bound_is_not_incomplete():
    echo = f"variant unify [1] in XOR : {SWAP} ."
    assert summary(*checked(XOR + echo, reply(FIRST, echo=echo))) == ("pass", True, None)
    assert summary(*checked(XOR + echo, reply(FIRST, SECOND, END, echo=echo))) == (
        "pass",
        True,
        True,
    )
    unsound = reply(FIRST.replace("> b", "> c"), echo=echo)
    assert summary(*checked(XOR + echo, unsound)) == ("fail", False, None)
    echo = echo.replace("[1]", "[2]")
    assert summary(*checked(XOR + echo, reply(FIRST, END, echo=echo))) == ("fail", True, False)


def test_a_transcript_that_breaks_off_is_undecided():
    (verdict,) = checked(FILE, reply(FIRST, "\nUnifier 2\nX --> b\n"))
    assert summary(verdict) == ("undecided", True, None)
    assert "breaks off" in verdict["limit"]


@pytest.mark.parametrize(("result", "ok"), [("c + b", True), ("b", False), ("b + c + 0", False)])
def test_a_result_must_be_the_normal_form(result, ok):
    given = reply(
        f"rewrites: 1\nresult Msg: {result}\nBye.\n", echo="reduce in XOR : a + a + b + c ."
    )
    (verdict,) = checked(f"{XOR}red a + b + a + c .", given)
    assert (verdict["ok"], verdict["result"]) == (ok, "b + c")


TERMINAL = f"""\t\t     \\||||||||||||||||||/
\t\t   --- Welcome to Maude ---
\x1b[31mWarning: \x1b[0m"in.maude", line 2: something that goes on
    for two lines.
Maude> variant unify {SWAP} .
Maude> > > {LINE}
variant unify in XOR : f(Y) + f(X) =? f(b) +
    f(a) .

Unifier 1
rewrites: 1 in 0ms cpu (0ms real) (~
    rewrites/second)
X
    --> b + c +
    c
Y --> a + b
+ b

Unifier 2
X --> \x1b[35ma\x1b[0m
Y --> b
Advisory: An arrow --> in an aside.

No more unifiers.
Maude> Bye.
"""


@pytest.mark.parametrize("margin", ["", "    "])
def test_what_a_terminal_shows(margin):
    given = "".join(margin + line for line in TERMINAL.splitlines(keepends=True))
    assert summary(*checked(FILE, given.encode("utf-16"))) == ("pass", True, True)


def test_blank_lines_hide_no_binding():
    assert checked(FILE, reply(FIRST, SECOND, END).replace("\n", "\r\r\n"))[0]["ok"]


def test_replies_are_found_by_their_echo():
    text = f"{XOR}red d .\nunify X =? a .\nred a + a .\nred b .\nred c .\nred b ."
    results = [("b", "b"), ("a + a", "0"), ("b", "a")]
    given = "".join(reply(f"result Msg: {r}\n", echo=f"reduce in XOR : {t} .") for t, r in results)
    statuses = ["undecided", "undecided", "pass", "pass", "undecided", "fail"]
    assert [verdict["status"] for verdict in checked(text, given)] == statuses


def test_one_text_in_two_definitions_of_a_module():
    asked = "red f(a) .\n"
    text = xor_with("ceq f(X) = b if true .") + asked + XOR + asked
    (transcript,) = transcripts([text])
    assert [verdict["status"] for verdict in checked(text, transcript)] == ["undecided", "pass"]
    first_only = transcript[: transcript.rindex(LINE)]
    assert "more than once" in checked(text, first_only)[1]["limit"]


def test_a_reply_without_echo_is_not_taken_for_part_of_another():
    text = f"{XOR}variant unify [1] {SWAP} .\nset show command off .\nvariant unify X =? c .\n"
    bounded, silent = checked(text, *transcripts([text]))
    assert bounded["ok"]
    assert "set show command off" in silent["limit"]


def test_variables_for_whole_exponents():
    echo = "variant unify in XOR : X ^ e(a) =? Y ^ e(b) ."

    def verdict(x, y):
        given = reply(f"\nUnifier 1\nX --> {x}\nY --> {y}\n", END, echo=echo)
        return summary(*checked(xor_with(POWERS) + echo, given))

    with_a, with_b = (f"%1:Msg ^ (%2:Exp * e({name}))" for name in "ab")
    assert verdict(with_b, with_a) == ("pass", True, True)
    assert verdict(with_b, "%1:Msg ^ e(a)") == ("fail", False, None)
    assert verdict(*(t.replace("%1:Msg", "c") for t in (with_b, with_a))) == (
        "fail",
        True,
        False,
    )


@pytest.mark.parametrize(
    ("binding", "error"),
    [
        ("X --> d", "out.txt:5:7: `d` is not declared"),
        ("a --> b", "out.txt:5:1: only a variable"),
        ("X --> a\nX --> b", "out.txt:6:1: this variable is bound twice"),
        ("X -> a", "out.txt:5:1: expected a binding"),
    ],
)
def test_errors_point_into_the_transcript(binding, error):
    done = run("check", FILE, reply(f"\nUnifier 1\n{binding}\n", END))
    assert (done.returncode, error in done.stderr) == (2, True)


def test_something_else_is_no_transcript():
    done = run("check", FILE, '[{"X": "a"}]')
    assert (done.returncode, "no transcript of Maude" in done.stderr) == (2, True)
