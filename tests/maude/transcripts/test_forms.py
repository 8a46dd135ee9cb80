"""The forms that a transcript comes in, and lines that have no place in one."""

import pytest

from tests.maude.commands import checked, run
from tests.maude.real import transcripts
from tests.maude.samples import END, FILE, FIRST, LINE, SECOND, SWAP, XOR, reply, xor_with
from xorunify import LimitError
from xorunify.maude.transcripts.echoes import Transcript
from xorunify.text.source import Source
from xorunify_normalize.limits import unlimited

BOUNDED = f"variant unify [1] in XOR : {SWAP} ."
# The first two have no closing line, so that what follows could be taken for more of a term.
ASKED = [
    BOUNDED,
    "red a + b + a + c .",
    f"variant unify {SWAP} .",
    "variant match f(X) <=? f(a + a) .",
]


def statuses(text, transcript):
    return [
        verdict["status"] for verdict in checked(text, transcript) if verdict["command"] != "parse"
    ]


def test_unifiers_are_numbered_with_a_sign_up_to_maude_3_0():
    module = "fmod M is sort Msg . ops a b : -> Msg . op h : Msg -> Msg . endfm\n"
    echoes = [f"variant unify in M : {sides} ." for sides in ("X:Msg =? a", "h(X:Msg) =? b")]
    given = "".join(reply("\nUnifier #1\nX:Msg --> a\n", END, echo=echo) for echo in echoes)
    assert statuses(module + "\n".join(echoes), given) == ["pass", "fail"]


def test_a_format_attribute_breaks_a_term_over_lines():
    text = """fmod M is sort Msg . ops a b : -> Msg . op key:_ : Msg -> Msg .
      op __ : Msg Msg -> Msg [gather (e E) format (d n d)] . endfm
    variant unify X:Msg =? a key: b .
    red a key: b .
    parse a .
    """
    (transcript,) = transcripts([text.replace("parse a .", "")])
    assert "X:Msg --> a\nkey: b\n" in transcript
    assert statuses(text.replace("parse a .", ""), transcript) == ["pass", "pass"]
    # After `parse`, the same line could be a sort and a term.
    assert statuses(text, transcript) == ["pass", "undecided"]


def test_a_term_that_looks_like_another_line_is_not_cut_short():
    more = "op __ : Msg Msg -> Msg [format (d n d)] . op rewrites:_ : Msg -> Msg . op 1 : -> Msg ."
    text = xor_with(more) + "variant unify X =? a rewrites: 1 ."
    (verdict,) = checked(text, *transcripts([text]))
    assert "out.txt:8:1: `rewrites: 1` may or may not be more of the term" in verdict["limit"]


def test_an_arrow_may_be_an_operator():
    echo = "variant unify in XOR : X =? f(a --> b) ."
    given = reply("\nUnifier 1\nX --> f(\n    a --> b)\n", END, echo=echo)
    assert statuses(xor_with("op _-->_ : Msg Msg -> Msg .") + echo, given) == ["pass"]


TERMINAL = """Maude> variant unify [1] X + a =? b .
variant unify [1] in XOR : X + a =? b .

Unifier 1
rewrites: 3 in 4ms cpu (1ms real) (750 rewrites/second)
X --> a + b
Maude> red a + a .
reduce in XOR : a + a .
rewrites: 1 in 0ms cpu (0ms real) (~ rewrites/second)
result Msg: 0
Maude> q
Bye.
"""


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", ["pass", "pass"]),
        ("\n", "\r\n\r", ["pass", "pass"]),
        ("a + a .\nreduce", "a\n> + a .\nreduce", ["pass", "pass"]),
        ("Maude> q", "Maude> show sorts .\nsort Msg .\nMaude> q", ["pass", "pass"]),
        ("Bye.", "Bye.\nme@here:~$ exit", ["pass", "pass"]),
        ("Maude> red", "Maude> cont 1 .\n\nNo more unifiers.\nMaude> red", ["pass", "pass"]),
        ("Maude> red", "Maude> cont 1 .\n\nUnifier 2\nX --> c\nMaude> red", ["fail", "pass"]),
        ("Msg: 0", "Msg: a", ["pass", "fail"]),
    ],
)
def test_a_terminal_shows_prompts_and_no_separators(old, new, expected):
    text = xor_with("op q : -> Msg .") + "variant unify [1] X + a =? b .\nred a + a .\n"
    assert statuses(text, TERMINAL.replace(old, new)) == expected


def test_settings_and_the_output_of_other_commands():
    settings = ["show breakdown on", "trace on", "trace on .\nset trace whole on", "show stats off"]
    others = ["show kinds .", "show components .", "pwd", "pwd\npwd\nshow kinds .", "show ops ."]
    others += ["show module .", "show summary .", "parse a + b .", "pushd /\npopd"]
    others += ["fmod B is op a : -> S . endfm\nselect XOR ."]
    texts = [f"{XOR}set {setting} .\n" + "\n".join([*ASKED, ""]) for setting in settings]
    texts += [XOR + "".join(f"{asked}\n{other}\n" for asked in ASKED) for other in others]
    for text, transcript in zip(texts, transcripts(texts), strict=True):
        assert statuses(text, transcript) == ["pass"] * 4, transcript
        spoiled = transcript.replace("X --> ", "X --> c + ").replace(
            "result Msg:", "result Msg: a +"
        )
        assert statuses(text, spoiled) == ["fail"] * 4, spoiled


def test_terms_printed_as_graphs_are_undecided():
    text = f"{XOR}set print graph on .\n" + "\n".join([*ASKED, ""])
    done = run("check", text, *transcripts([text]))
    assert (done.returncode, done.stderr) == (3, "")
    assert done.stdout.count("`set print graph on` are not read") == 4


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ("Y --> a", "Y --> a\xa0+ 0", "out.txt:11:8"),
        ("Y --> a", "Y --> a\n    +\xa00", "out.txt:12:6"),
        ("f(X) +", "f(X)\xa0+", "out.txt:2:28"),
        (" ", "\xa0", "out.txt:2:"),
    ],
)
def test_a_no_break_space_is_named(old, new, place):
    (verdict,) = checked(FILE, reply(FIRST, SECOND, END).replace(old, new))
    assert place in verdict["limit"]
    assert "U+00A0 is invisible (no-break space)" in verdict["limit"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Unifier 2", "Solution 2", "9:1: `Solution 2` is not understood"),
        ("Unifier 2", "Matcher 2", "9:1: `Matcher 2` is not understood"),
        ("Unifier 2", "Unifier 3", "9:1: `Unifier 3` stands where unifier 2 was expected"),
        ("Unifier 1\n", "", "5:1: `X --> a` is not understood"),
        ("Y --> b", "Y: b", "7:1: `Y: b` is not understood"),
        ("Y --> b", "Z --> b", "7:1: the command does not ask for this variable"),
        ("Y --> b", "rewrites: 1 Y --> b", "7:1: `rewrites: 1 Y --> b` is not understood"),
        ("Y --> b", "*********** equation\nY --> b", "7:1: `*********** equation` is not followed"),
        ("Y --> b", f"{LINE}\nY --> b", "8:1: `Y --> b` comes after the end of the reply"),
        ("Y --> b", "Y --> a\nWarning: no.\n    + a + b", "9:5: `+ a + b` may or may not be more"),
        ("Unifier 2", "No more unifiers.\nUnifier 2", "10:1: `Unifier 2` comes after the end"),
        ("No more", "No", "13:1: `No unifiers.` contradicts the lines above"),
        ("f(b) .", "f(b)", "2:1: this echo lacks its final period"),
    ],
)
def test_a_line_out_of_place_is_named(old, new, cause):
    done = run("check", FILE, reply(FIRST, SECOND, END).replace(old, new))
    assert (done.returncode, done.stderr) == (3, "")
    assert f"out.txt:{cause}" in done.stdout


def test_a_reply_may_break_off_in_the_unifier_at_its_bound():
    (verdict,) = checked(XOR + BOUNDED, reply("\nUnifier 1\nX --> a\n", echo=BOUNDED))
    assert (verdict["status"], "breaks off" in verdict["limit"]) == ("undecided", True)


def test_cutting_a_transcript_stops_at_a_tick_and_loses_nothing():
    def stop():
        raise LimitError("time")

    transcript = Transcript(Source(reply(END) + reply(END, echo=BOUNDED), "out"))
    bounds = []
    for _ in range(2):
        with pytest.raises(LimitError):
            transcript.next_block(stop)
        bounds.append(transcript.next_block(unlimited).head.bound)
    assert (bounds, transcript.next_block(unlimited)) == ([None, 1], None)


def test_a_timeout_stops_the_reading_of_the_file():
    text = f"{XOR}red {'a + ' * 5000} a .\nred a .\n"
    (verdict,) = checked(text, reply(END), "--timeout", "1e-9")
    assert verdict["limit"].startswith("in.maude:14:1: the time limit")
    assert verdict["limit"].endswith("the rest of the file is not read")
