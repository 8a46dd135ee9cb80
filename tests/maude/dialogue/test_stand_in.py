"""`xorunify-maude`: the form of its replies, and that they are equivalent to Maude's."""

import json
import re
import sys
from collections import Counter
from pathlib import Path
from unittest import mock

import pytest

from tests.maude.dialogue.samples import (
    MODULE,
    OPENING,
    REDUCE,
    RIGHT,
    UNIFY,
    VARIANTS,
    distinct_commands,
    prompted,
    replayed,
    totals,
)
from tests.maude.real import transcripts
from tests.support import count, run
from xorunify import __version__
from xorunify.maude.dialogue import stand_in
from xorunify.maude.meaning.questions import Question

# What Tamarin can parse. A unifier or a variant is over new variables alone.
_NEW = r"(?:[#%]\d+:(?:Msg|Fresh|Pub)|\w+(?![\w:])|[()]|, )++"
_ANY = r"(?:[#%x]\d+:(?:Msg|Fresh|Pub)|\w+(?![\w:])|[()]|, )++"
_BINDING, _COUNT, _SORT = (
    r"x\d+:(?:Msg|Fresh|Pub) --> {}\n",
    r"rewrites: \d+\n",
    "(?:TOP|Msg|Fresh|Pub)",
)
_LIST = r"(?:\n{} \d+\n(?:empty substitution\n|(?:{})+))+|No {}\.\n"
_FORMS = {
    "unify": _LIST.format("Unifier", _BINDING.format(_NEW), "unifier"),
    "match": _LIST.format("Matcher", _BINDING.format(_ANY), "match"),
    "reduce": rf"result {_SORT}: {_ANY}\n",
    "get": rf"(?:\nVariant \d+\n{_COUNT}{_SORT}: {_NEW}\n(?:{_BINDING.format(_NEW)})*)+"
    rf"\nNo more variants\.\n{_COUNT}",
    "variant": rf"(?:\nUnifier \d+\n{_COUNT}(?:{_BINDING.format(_NEW)})*)*"
    rf"\nNo (?:more )?unifiers\.\n{_COUNT}",
}
_ITEM = re.compile(r"^\n(?:Unifier|Matcher|Variant) \d+\n(?:.+\n)*", re.MULTILINE)


def replies_to(sentences):
    """Each reply is written in one piece that ends with the prompt, and holds no other."""
    written = []
    chunks = (
        f"{sentence}\n".encode(errors="surrogateescape") for sentence in [*OPENING, *sentences]
    )
    stand_in.serve(chunks, written.append, has_prompts=True)
    assert written[: len(OPENING)] + written[-1:] == [*["Maude> "] * len(OPENING), "Bye.\n"]
    replies = [text.removesuffix("Maude> ") for text in written[len(OPENING) : -1]]
    assert "".join(written).count("Maude> ") == len(OPENING) + len(replies)
    assert len(replies) == len(sentences)
    return replies


def test_it_passes_the_tests_with_which_tamarin_starts():
    version, quit_ = run("xorunify-maude", "--version"), run("xorunify-maude", stdin="quit\n")
    assert (version.returncode, version.stdout, version.stderr) == (
        0,
        f"xorunify {__version__}\n",
        "",
    )
    assert (quit_.returncode, quit_.stderr) == (0, "")
    assert run("xorunify-maude", "file.maude").returncode == 2


def test_sentences_on_one_line_get_one_prompt():
    done = run(
        "xorunify-maude",
        "-interactive",
        stdin="fmod A is endfm set show command off . red true .\n",
    )
    assert done.stdout == "Maude> result Bool: true\nMaude> Bye.\n"


def test_a_client_gets_replies_that_pass_the_audit(tmp_path):
    (tmp_path / "said.json").write_text(json.dumps([*OPENING, *RIGHT, "rew one .", REDUCE]))
    client = sys.executable, Path(__file__).with_name("client.py"), "said.json"
    words = "xorunify", "audit", "--maude=xorunify-maude", "--report=r.json", "--", *client
    done = run(*words, cwd=tmp_path)
    assert done.stdout.endswith(f"the command `rew` is not supported\n{RIGHT[REDUCE]}")
    assert totals(json.loads((tmp_path / "r.json").read_text())) == {"passed": 5, "undecided": 1}


def test_without_prompts_it_echoes_as_maude_does(tmp_path):
    bounded = [UNIFY.replace("unify", "unify [1]"), VARIANTS.replace("variants", "variants [1]")]
    said = "".join(f"{sentence}\n" for sentence in [MODULE, *RIGHT, *bounded])
    printed = run("xorunify-maude", stdin=said).stdout
    assert totals(replayed(tmp_path, said, printed)) == {"passed": 6}
    assert (printed.count("Unifier 2"), printed.count("No more variants.")) == (1, 1)


@pytest.mark.parametrize(
    ("sentence", "cause"),
    [
        ("reduce h(nothing) .", "`nothing` is not declared"),
        ("reduce h(Maude> ) .", "is not declared"),
        ("reduce h(\udcff) .", "U+DCFF is invisible"),
        ("reduce in OTHER : one .", "the module `OTHER` is not defined"),
        ("xmatch one <=? one .", "the command `xmatch` is not supported"),
        ("show module .", "`show` is not supported"),
        ("what now .", "no module or command starts with `what`"),
        (f"get variants xor({','.join(f'x{n}:Msg' for n in range(7))}) .", "exceed the limit"),
    ],
)
def test_what_it_cannot_answer_gets_a_reply_with_the_cause_and_it_goes_on(sentence, cause):
    refusal, _, later = replies_to([sentence, "select MSG .", REDUCE])
    assert re.fullmatch(r"\*\*\* undecided: xorunify-maude cannot answer: .*\n", refusal)
    assert (cause in refusal, later) == (True, RIGHT[REDUCE])


@pytest.mark.parametrize(
    "error", [RecursionError, MemoryError, type("Panic", (BaseException,), {})]
)
def test_it_outlives_a_fault_of_its_own(error):
    command = f"reduce c({len(error.__name__)}) ."
    with mock.patch.object(Question, "normal_form", side_effect=error):
        assert "cannot answer" in replies_to([command])[0]
    assert replies_to([command])[0].startswith("result Msg: c(")


@pytest.mark.parametrize(
    ("command", "stage"),
    [
        ("unify xor(x7:Msg,c(7)) =? xor(c(7),c(8)) .", "guided_search.GuidedSearch.finish"),
        ("get variants xor(x7:Msg,c(7)) .", "variants.computing.Computation._multiplied"),
    ],
)
def test_a_wrong_answer_of_the_solver_is_never_handed_out(command, stage):
    from xorunify import App, Substitution, Variant

    wrong = Substitution() if command.startswith("unify") else Variant(App("c"), Substitution())
    with mock.patch(f"xorunify.solving.{stage}", return_value=[wrong]):
        assert "cannot answer: internal error" in replies_to([command])[0]


def _without_last_item(reply):
    *_, last = _ITEM.finditer(reply)
    return reply[: last.start()] + reply[last.end() :]


@pytest.mark.scaled
@pytest.mark.parametrize("seed", range(count(1, 10)))
def test_its_replies_and_those_of_maude_pass_and_ours_cannot_spare_a_member(tmp_path, seed):
    commands = distinct_commands(count(40, 500), seed)
    ours = dict(zip(commands, replies_to(commands), strict=True))
    for command, reply in ours.items():
        assert re.fullmatch(_FORMS[command.split()[0]], reply), (command, reply)
        asked = (
            set() if command.startswith(("match", "red")) else set(re.findall(r"x\d:\w+", command))
        )
        assert all(asked <= set(re.findall(r"(\S+) -->", item)) for item in _ITEM.findall(reply))
    assert totals(replayed(tmp_path, *prompted(ours, ours.values()))) == {"passed": len(ours)}

    short = {c: _without_last_item(reply) for c, reply in ours.items() if _ITEM.findall(reply)[1:]}
    assert totals(replayed(tmp_path, *prompted(short, short.values()))) == {"wrong": len(short)}

    texts = ["\n".join([*OPENING, command, ""]) for command in commands]
    theirs = {c: r for c, r in zip(commands, transcripts(texts, 1), strict=True) if r is not None}
    assert totals(replayed(tmp_path, *prompted(theirs, theirs.values()))) == {"passed": len(theirs)}
    kinds = Counter(command.split()[0] for command in theirs)
    print(f"{len(ours)} distinct commands, {len(short)} shortened; Maude answered {dict(kinds)}")
    assert min(kinds[kind] for kind in _FORMS) >= len(commands) // 10 <= len(short)
