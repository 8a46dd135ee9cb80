"""Maude breaks its lines at 80 columns, and not only at spaces."""

import re

import pytest

from tests.maude.commands import checked
from tests.maude.real import transcripts
from tests.support import count

PAIRS = """fmod M is sort Message . op pair : Message Message -> Message . endfm
unify V:[Message] =? pair(A:[Message], pair(B:[Message], pair(C:[Message], D:[Message]))) .
"""
FROM_MAUDE_3_2 = """==========================================
unify in M : V:[Message] =? pair(A:[Message], pair(B:[Message], pair(C:[
    Message], D:[Message]))) .
Decision time: 0ms cpu (0ms real)

Unifier 1
V:[Message] --> pair(#1:[Message], pair(#2:[Message], pair(#3:[Message], #4:[
    Message])))
A:[Message] --> #1:[Message]
B:[Message] --> #2:[Message]
C:[Message] --> #3:[Message]
D:[Message] --> #4:[Message]
Bye.
"""


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [
        ("", "", "pass"),
        ("0ms cpu (", "0ms cpu (\n    ", "pass"),
        ("#4:[\n", "#3:[\n", "fail"),
        ("    Message])))\n", "", "undecided"),
        ("    Message])))\n", "    Other])))\n", "undecided"),
    ],
)
def test_a_line_may_break_inside_a_kind(old, new, status):
    (verdict,) = checked(PAIRS, FROM_MAUDE_3_2.replace(old, new))
    assert verdict["status"] == status


def test_a_message_keeps_its_place_after_a_wrapped_kind():
    (verdict,) = checked(PAIRS, FROM_MAUDE_3_2.replace("#2:[Message]\n", "nil\n"))
    assert "out.txt:10:17: `nil` is not declared" in verdict["limit"]


def padded(width):
    """The long names push each token after them across the end of a line."""
    name, kind = "n" * width, "[Left,Right]"
    return f"""fmod M is sorts Low Left Right . subsort Low < Left Right .
      ops a b {name} : -> Low . op p : [Low] [Low] -> [Low] . op [_,_] : [Low] [Low] -> [Low] .
      op {{_}}_ : [Low] [Low] -> [Low] . endfm
    unify V:{kind} =? p({name}, [A:{kind}, {{B:{kind}}} b]) .
    set print mixfix off .
    match p({name}, V{name}:{kind}) <=? p({name}, [b, {{b}} C:{kind}]) .
    red p({name}, [A:{kind}, b]) .
    """


@pytest.mark.scaled
def test_a_verdict_does_not_depend_on_where_maude_wraps():
    texts = [padded(width) for width in range(1, 90, count(4, 1))]
    replies = transcripts(texts, wrapped=True)
    for text, reply in zip(texts, replies, strict=True):
        assert [verdict["status"] for verdict in checked(text, reply)] == ["pass"] * 3, reply
        spoiled = re.sub(r"(-->|\]:)\s+", r"\g<0>{ a } ", reply)
        assert [verdict["status"] for verdict in checked(text, spoiled)] == ["fail"] * 3, spoiled
    for broken in ":[\n", ":[Left,\n", "(\n", "{\n":
        assert any(broken in reply for reply in replies), broken
