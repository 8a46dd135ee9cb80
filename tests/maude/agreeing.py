"""What it means that we and the real Maude agree on a file with one command."""

import re

import pytest

from tests.maude.commands import checked, run, solved
from tests.maude.real import transcripts
from tests.support import count

HEADING = re.compile(r"^(?:Unifier|Matcher|Variant) \d+$", re.MULTILINE)
_SORT = re.compile(r"^Variant \d+\n(\S+): ", re.MULTILINE)
_PATIENCE = count(0.15, 1)  # Seconds of Maude's for one file.


def agreements(texts, enough):
    """Our answers where Maude has one. A slower machine gives it longer, until they are enough."""
    assert len(set(texts)) == len(texts) > 0
    answers = []
    for seconds in (_PATIENCE * 4**n for n in range(6)):
        replies = list(zip(texts, transcripts(texts, seconds), strict=True))
        answers += [assert_agreement(text, reply) for text, reply in replies if reply is not None]
        texts = [text for text, reply in replies if reply is None]
        if enough(answers):
            return answers
    pytest.fail(f"Maude answered too few: {len(answers)}")


def assert_agreement(text, transcript):
    """Maude's answer passes, and so does ours when it is read back. Returns ours."""
    assert "Warning" not in transcript, f"{text}\n{transcript}"
    (verdict,) = checked(text, transcript)
    assert verdict["status"] == "pass", f"{text}\n{transcript}\n{verdict}"
    printed = run("solve", text).stdout
    (verdict,) = checked(text, printed, "--require-minimal")
    assert verdict["status"] == "pass", f"{text}\n{printed}\n{verdict}"
    for sort in re.findall(r"^result \S+:", printed, re.MULTILINE):
        assert sort in transcript, f"{text}\n{printed}\n{transcript}"
    if verdict["command"] in ("irredundant unify", "match"):  # Minimal sets have one size.
        assert len(HEADING.findall(printed)) == len(HEADING.findall(transcript)), text
    if verdict["command"] == "get irredundant variants" and verdict["bound"] is None:
        ours, theirs = (sorted(_SORT.findall(reply)) for reply in (printed, transcript))
        assert ours == theirs != [], f"{text}\n{printed}\n{transcript}"
    return printed


def assert_right_or_undecided(text):
    """For a command that leaves the class. If we answer it, and Maude does too, the two agree."""
    answer = solved(text)[0]
    if answer["complete"]:
        assert answer["confirmed_by"] == "rewriting", text
        (transcript,) = transcripts([text], count(0.3, 5))
        if transcript is not None and "Warning" not in transcript:
            assert_agreement(text, transcript)
