"""How saved dialogues are paired and counted."""

import json
import random
from unittest import mock

import pytest

from tests.commands import xorunify
from tests.maude.dialogue.samples import (
    MATCH,
    MODULE,
    REDUCE,
    RIGHT,
    UNIFY,
    VARIANTS,
    WRONG,
    prompted,
    replayed,
    totals,
)
from tests.maude.samples import LINE
from tests.support import STORED, count
from xorunify.maude.dialogue import exchanges, listening, recordings, tally
from xorunify_normalize.errors import VerificationError

SAID, PRINTED = prompted(RIGHT, RIGHT.values())


def echoed(command, reply):
    return f"{LINE}\n{command.replace('reduce', 'reduce in MSG :')}\n{reply}"


def like_akiss(replies):
    """The module comes before each command, and replies are found by their echo."""
    said = "".join(f"{MODULE}\n\n{command}\n" for command in replies)
    return said, "".join(echoed(*pair) for pair in replies.items()) + "Bye.\n"


def causes(report):
    return [group["cause"] for group in report["undecided"]]


@pytest.mark.parametrize("command", WRONG)
def test_a_wrong_reply_is_caught_among_right_ones_in_both_styles(tmp_path, command):
    replies = RIGHT | {command: WRONG[command][0]}
    for dialogue in prompted(replies, replies.values()), like_akiss(replies):
        report = replayed(tmp_path, *dialogue)
        assert (report["exit"], totals(report)) == (1, {"passed": 3, "wrong": 1})
        assert WRONG[command][1] in report["summary"]


def test_a_repeated_command_is_judged_again_only_for_another_reply_or_module(tmp_path):
    other = MODULE.replace("eq xor(X:Msg,zero)", "eq h(X:Msg) = X:Msg .\n  eq xor(X:Msg,zero)")
    right, wrong = RIGHT[REDUCE], WRONG[REDUCE][0]
    dialogue = prompted([REDUCE] * 3 + [other, REDUCE], [right, right, wrong, "", right])
    with mock.patch.object(tally, "finding_on", wraps=tally.finding_on) as judged:
        report = replayed(tmp_path, *dialogue)
    assert (judged.call_count, totals(report)) == (3, {"passed": 2, "wrong": 2})
    assert report["commands"]["reduce"]["distinct"] == 2


def test_a_repeated_command_follows_the_current_module(tmp_path):
    modules = [
        f"fmod {m} is sort S . ops a b c : -> S . op f : S -> S . eq f(a) = {v} . endfm"
        for m, v in ("Ab", "Bc")
    ]
    commands = [*modules, "red f(a) .", "red in A : a .", "red f(a) .", "select B .", "red f(a) ."]
    replies = ["", "", "result S: c\n", "result S: a\n", "result S: b\n", "", "result S: c\n"]
    assert totals(replayed(tmp_path, *prompted(commands, replies))) == {"passed": 4}


def test_sentences_may_share_a_line_or_span_several(tmp_path):
    commands = [f"*** a.\n\n***( b.\n) set show timing off . {REDUCE}", UNIFY.replace(" ", "\n")]
    said, printed = prompted(commands, [RIGHT[REDUCE], RIGHT[UNIFY]])
    assert totals(replayed(tmp_path, f"{said}quit\n{MATCH}\n", f"{printed}Bye.\n")) == {"passed": 2}


@pytest.mark.parametrize("size", [1, 7, 100])
def test_the_verdicts_do_not_depend_on_how_the_files_arrive(tmp_path, size):
    replies = RIGHT | {MATCH: WRONG[MATCH][0]}
    for said, printed in prompted(replies, replies.values()), like_akiss(replies):
        with mock.patch.object(recordings, "_CHUNK", size):
            report = replayed(tmp_path, f"*** σ\n{said}".replace("\n", "\r\n"), printed)
        assert totals(report) == {"passed": 3, "wrong": 1}


def test_the_limit_on_size_holds_for_a_sentence_or_a_reply_and_not_for_a_file(tmp_path):
    replies = [RIGHT[REDUCE]] * 200 + ["x" * 3000 + "\n", RIGHT[REDUCE], "", RIGHT[REDUCE]]
    commands = [*[REDUCE] * 202, f"reduce {'h(' * 2000}", REDUCE]
    with (
        mock.patch.object(listening, "MAX_BYTES", 2000),
        mock.patch.object(exchanges, "MAX_BYTES", 2000),
        mock.patch.object(recordings, "_CHUNK", 500),
    ):
        report = replayed(tmp_path, *prompted(commands, replies))
    assert (report["exit"], totals(report)["passed"]) == (3, 201)
    assert ["larger than the limit" in cause for cause in causes(report)] == [True, True]


@pytest.mark.parametrize(
    ("commands", "replies", "cause"),
    [
        ([UNIFY, REDUCE], ["", RIGHT[UNIFY], RIGHT[REDUCE]], "Maude printed no reply"),
        (["load x", UNIFY], [RIGHT[REDUCE], RIGHT[UNIFY]], "belongs to no command"),
        (["nonsense .", UNIFY], ["", RIGHT[UNIFY]], "no module or command starts with"),
        ([f"debug {REDUCE}", UNIFY], [RIGHT[UNIFY]], "debugger"),
        (["fmod P is sort S . op Maude> : -> S . endfm", UNIFY], ["", ""], "looks like a prompt"),
        ([], [RIGHT[UNIFY]], "belongs to no command"),
    ],
)
def test_after_a_doubt_about_the_count_nothing_is_judged(tmp_path, commands, replies, cause):
    report = replayed(tmp_path, *prompted(commands, replies))
    assert (report["exit"], set(totals(report)) - {"undecided"}) == (3, set())
    assert cause in causes(report)[0]


def test_a_command_that_maude_rejects_leaves_the_count_intact(tmp_path):
    bad, wrong = "reduce h(nothing) .", WRONG[UNIFY][0]
    for dialogue in (
        prompted([bad, UNIFY], ["", wrong]),
        (f"{MODULE}\n{bad}\n{UNIFY}\n", f"{echoed(UNIFY, wrong)}Bye.\n"),
    ):
        report = replayed(tmp_path, *dialogue)
        assert totals(report) == {"wrong": 1, "undecided": 1}
        assert causes(report) == ["`nothing` is not declared"]


def test_an_echo_of_another_command_is_not_judged(tmp_path):
    said, _ = like_akiss({UNIFY: "", UNIFY.replace("c(2)", "c(3)"): ""})
    report = replayed(
        tmp_path, said, echoed(UNIFY.replace("c(2)", "c(3)"), RIGHT[UNIFY]) + "Bye.\n"
    )
    assert totals(report) == {"undecided": 2}
    assert "echo differs" in causes(report)[0]


def test_replies_without_prompts_and_echoes_are_undecided(tmp_path):
    report = replayed(tmp_path, SAID, PRINTED.replace("Maude> ", ""))
    assert (report["exit"], totals(report)) == (3, {"undecided": 4})
    assert "cannot be told apart" in causes(report)[0]


def test_only_the_last_saved_command_may_lack_its_reply(tmp_path):
    def ending_before(text, more=""):
        report = replayed(tmp_path, SAID, PRINTED[: PRINTED.index(text)] + more)
        return report["exit"], totals(report)

    assert ending_before("(1))\nMaude") == (0, {"passed": 3, "not_awaited": 1})
    assert ending_before("result", "Bye.\n") == (3, {"passed": 3, "undecided": 1})
    assert ending_before("\nUnifier 2") == (3, {"passed": 1, "undecided": 2, "not_awaited": 1})


def test_what_the_client_got_of_an_unfinished_reply_is_judged(tmp_path):
    unsound = (
        RIGHT[VARIANTS]
        .replace("x1:Fresh --> #2", "x1:Fresh --> #1")
        .partition("TOP: list(cons(z")[0]
    )
    for command, reply, status in (VARIANTS, unsound, 1), (REDUCE, WRONG[REDUCE][0], 3):
        replies = {UNIFY: RIGHT[UNIFY], command: reply}
        for said, printed in prompted(replies, replies.values()), like_akiss(replies):
            cut = printed.removesuffix("Maude> ").removesuffix("Bye.\n")
            assert replayed(tmp_path, said, cut)["exit"] == status


def test_a_module_is_cut_only_where_it_may_end():
    """Cutting it at each line that holds `end` would take quadratic time."""
    lines = [
        "***(",
        ") fmod M is",
        "sort S . endfm",
        "fmod N is sort S .",
        *["op send : -> S ."] * 300,
        "endfm",
    ]
    with mock.patch.object(listening, "sentences", wraps=listening.sentences) as cut:
        heard = list(listening.listen(f"{line}\n" for line in lines))
    assert (len(heard), cut.call_count < 10) == (2, True)


@pytest.mark.scaled
def test_no_cut_of_a_right_dialogue_is_called_wrong(tmp_path):
    wrapped = RIGHT | {REDUCE: "result Msg: h(c(\n    1))\n"}
    for said, printed in (SAID, PRINTED), like_akiss(wrapped):
        ends = [at for at in range(len(printed)) if count(printed[at - 1] == "\n", True)]
        for end in random.Random(0).sample(ends, count(12, len(ends))):
            assert replayed(tmp_path, said, printed[:end])["exit"] in (0, 3), printed[:end]


def test_an_equation_with_an_undeclared_name_is_dropped_as_maude_drops_it(tmp_path):
    """Tamarin sends such equations for a model with a private function."""
    module = MODULE.replace("endfm", "  eq h(private(X:Msg)) = X:Msg [variant] .\nendfm")
    report = replayed(tmp_path, *prompted([module, *RIGHT], ["", *RIGHT.values()]))
    assert (report["exit"], totals(report)) == (0, {"passed": 4})
    assert "`private` is not declared" in report["summary"]


def test_undecided_commands_are_grouped_by_cause(tmp_path):
    module = MODULE.replace("endfm", "  op em : Msg Msg -> Msg [assoc] .\nendfm")
    commands = [f"reduce em(c({n}),one) ." for n in range(50)]
    replies = [f"result Msg: em(c({n}), one)\n" for n in range(50)]
    report = replayed(tmp_path, *prompted([module, *commands], ["", *replies]))
    ((cause, example, number),) = [
        (g["cause"], g["example"], g["count"]) for g in report["undecided"]
    ]
    assert ("`em` is `assoc` without `comm`" in cause, example, number) == (True, commands[0], 50)
    assert len(report["summary"].splitlines()) == 6


def test_what_is_remembered_is_bounded_and_the_summary_says_when_it_forgot(tmp_path):
    commands = [f"reduce c({n}) ." for n in range(1, 6)] * 2
    replies = [f"result Msg: {command[7:-2]}\n" for command in commands]
    with mock.patch.object(tally, "MAX_REMEMBERED", 3):
        report = replayed(tmp_path, *prompted(commands, replies))
    assert (report["exit"], report["distinct_is_exact"], totals(report)) == (
        0,
        False,
        {"passed": 10},
    )
    assert "some count more than once" in report["summary"]


def test_a_fault_of_ours_is_reported_and_the_other_replies_are_judged(tmp_path):
    with mock.patch("xorunify.maude.findings._check_result", side_effect=VerificationError("odd")):
        report = replayed(tmp_path, SAID, PRINTED)
    assert (report["exit"], totals(report)) == (4, {"passed": 3, "undecided": 1})


def test_a_timeout_holds_for_each_reply(tmp_path):
    report = replayed(tmp_path, *prompted([VARIANTS], [RIGHT[VARIANTS]]), "--timeout=1e-9")
    assert (report["exit"], "time limit" in causes(report)[0]) == (3, True)


def test_half_a_dialogue_is_bad_input(tmp_path):
    (tmp_path / "one.in").write_text(SAID)
    done = xorunify("audit", "--replay", tmp_path)
    assert (done.returncode, "one.in: one.out is missing" in done.stderr) == (2, True)


def test_dialogues_that_a_release_saved_are_still_judged(tmp_path):
    done = xorunify("audit", "--replay", STORED / "dialogues", "--report=r.json", cwd=tmp_path)
    assert (done.returncode, totals(json.loads((tmp_path / "r.json").read_text()))) == (
        3,
        {"passed": 6, "undecided": 1},
    )
    assert "undecided, 1 command: Maude was ended by signal 9" in done.stderr
