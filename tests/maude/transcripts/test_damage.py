"""Damage to one line of a real transcript changes no verdict to one that is not deserved."""

import random
import re
from collections import Counter

import pytest

from tests.maude.commands import checked
from tests.maude.real import transcripts
from tests.maude.transcripts.deserving import MODULE, Asked
from tests.support import count

pytestmark = pytest.mark.scaled
_ECHO = re.compile(r"^[a-z ]+(?:\[\d\] )?in M :(?s:.*?) \.\n", re.M)
_STRAY = [
    *["Unifier 1", "Unifier 2", "Unifier #3", "Matcher 2", "No unifiers.", "No more unifiers."],
    *["X --> c", "Z --> a", "+ b", "    + c", "key: b", "result Msg: a", "rewrites: 7", "Bye."],
    *["=" * 42, "Maude> ", "*********** equation", "Warning: look out", "*** a note", "junk", ""],
    *["/tmp", "Msg: a", "op d : -> Msg .", "[Msg] (error free):", "reduce in M : a .", "--->"],
    *["No unifier.", "No match.", "Solution 2", "empty substitution", "Decision time: 0ms cpu"],
    *["Variant 1", "Variant #2", "No more variants.", "No variants.", "Y --> #1:Msg", "Msg: c"],
]
_UNIFYING = ["variant unify", "filtered variant unify", "variant match", "reduce"]
_UNIFYING += ["unify", "irredundant unify", "match"]
_VARIANTS = ["get variants", "get irredundant variants"]
_PREFIXES = ["Maude> ", "*** ", "    ", "> ", "/", "Msg: ", "rewrites: 1 ", "Warning: "]


def _asked(generator, verb):
    # Of two lengths, since equal sums would cancel and leave a unifier that is not ground.
    one, other = (" + ".join(generator.sample("abc", n)) for n in generator.sample([1, 2, 3], 2))
    if verb == "reduce":
        return Asked(verb, f"h({one} + a) + key: b + {other} + c")
    if verb in _VARIANTS:
        return Asked(verb, f"h(X) + h(Y) + h({one}) + c", "", generator.choice([None, None, 1, 3]))
    right = generator.choice([*[f"h({one}) + h({other})"] * 4, "h(a) + key: b"])
    return Asked(verb, "h(X) + h(Y) + c", f"{right} + c", generator.choice([None, None, 1, 2]))


def _file(generator, verbs):
    pick = generator.choice
    asked = [_asked(generator, verb) for verb in generator.sample(verbs, 2)]
    plus = pick(["", "format (d n d d)", "format (d nssss d d)", "format (d d n d)"])
    lines = [pick(["", "", "set show breakdown on .", "set trace on ."])]
    for command in asked:
        lines += [str(command), pick(["", "", "", "pwd", "show kinds ."])]
    return MODULE.format(key=pick(["", "format (n d d)"]), plus=plus) + "\n".join(
        lines
    ) + "\n", asked


def _as_solutions(reply):
    return re.sub("Unifier|Matcher", "Solution", reply[0])


def _restyled(generator, transcript):
    """As an old Maude or a terminal shows it, and now and then with a wrong term."""
    transcript = re.sub(r"\x1b\[\d+m", "", transcript)
    if generator.random() < 0.3:
        transcript = re.sub(
            r"(?s)(?<=\n)(?:irredundant )?(?:unify|match) [^\n]*\n[^=]*", _as_solutions, transcript
        )
        transcript = re.sub("(?m)^(Unifier|Variant) ", r"\1 #", transcript)
    if generator.random() < 0.3:
        transcript = transcript.replace("=" * 42, "Maude> what was typed .")
    if generator.random() < 0.4:
        ends = r"(?<=[abcz)])(?=\n(?:Y -->.*\n)?(?:\n[UMNV]|=|Maude|/|\[|\Z))"
        transcript = re.sub(ends, "\n+ b", transcript, count=generator.choice([1, 9]))
    return transcript


def _garbled(generator, line):
    at = generator.randrange(len(line) + 1)
    character = generator.choice("abcXYZ+->#:./*( 12\xa0")
    return generator.choice(
        [
            line[:at],
            line[at:],
            line[:at] + line[at + 1 :],
            line[:at] + character + line[at:],
            line[:at] + character + line[at + 1 :],
            generator.choice(_PREFIXES) + line,
            generator.choice(_STRAY),
        ]
    )


def _damaged(generator, transcript):
    lines = transcript.splitlines()
    at = generator.randrange(len(lines))
    inserted = generator.choice(generator.choice([_STRAY, _STRAY, lines]))
    lines[at : at + 1] = generator.choice(
        [[], [inserted, lines[at]], [lines[at], inserted], *[[_garbled(generator, lines[at])]] * 2]
    )
    return "\n".join([*lines, ""])


def _deserved(asked, transcript, echoes):
    """For each command, by the text between its undamaged echo and the next.

    A pasted echo is no reply, so a command with two may not get a new verdict from either.
    """
    _, *parts = re.split(f"^({'|'.join(map(re.escape, echoes))})", transcript, flags=re.M)
    found = parts[::2]
    replies = {e: reply for e, reply in zip(found, parts[1::2], strict=True) if found.count(e) == 1}
    return [
        command.deserves(replies.get(echo, "")) for command, echo in zip(asked, echoes, strict=True)
    ]


def _statuses(text, transcript):
    return [verdict["status"] for verdict in checked(text, transcript)]


def test_an_echo_pasted_into_another_reply_leaves_its_own_verdict():
    one = Asked("irredundant unify", "h(X) + h(Y) + c", "h(a) + key: b + c")
    other = Asked("unify", "h(X) + h(Y) + c", "h(a + c) + h(a) + c", 1)
    text = f"{MODULE.format(key='', plus='')}{one}\n{other}\n"
    (real,) = transcripts([text])
    echoes = _ECHO.findall(real)
    damaged = real.replace(echoes[1], echoes[1] + echoes[0])
    assert _deserved([one, other], damaged, echoes) == [None, None]
    assert _statuses(text, damaged) == ["pass", "undecided"]


def test_a_line_of_a_trace_that_is_pasted_into_a_unifier_spoils_it():
    asked = Asked("variant unify", "h(X) + h(Y) + c", "h(a) + h(b) + c", 1)
    text = f"{MODULE.format(key='', plus='')}{asked}\n"
    (real,) = transcripts([text])
    damaged = real.replace("\nY -->", "\n    + h(#1:Msg)\nY -->")
    assert _deserved([asked], damaged, _ECHO.findall(real)) == _statuses(text, damaged) == ["fail"]


@pytest.mark.parametrize(
    ("verbs", "number"),
    [(_UNIFYING, count(12, 200)), (_VARIANTS, count(5, 60))],
    ids=["unifiers", "variants"],
)
def test_a_damaged_line_gives_no_verdict_that_is_not_deserved(verbs, number):
    generator, seen, cases = random.Random(3), Counter(), set()
    files = [_file(generator, verbs) for _ in range(number)]
    for (text, asked), real in zip(files, transcripts([text for text, _ in files]), strict=True):
        transcript = _restyled(generator, real)
        echoes = _ECHO.findall(transcript)
        before = _deserved(asked, transcript, echoes)
        assert _statuses(text, transcript) == before, f"{text}\n{transcript}"
        goal = len(cases) + count(20, 50)
        while len(cases) < goal:
            damaged = _damaged(generator, transcript)
            if damaged == transcript or (text, damaged) in cases:
                continue
            cases.add((text, damaged))
            after = _statuses(text, damaged), _deserved(asked, damaged, echoes)
            for old, new, deserved in zip(before, *after, strict=True):
                assert new in (deserved or old, "undecided"), f"{text}\n{damaged}"
                seen[old, new] += 1
    print(f"{len(cases)} distinct damaged transcripts; verdicts before and after: {dict(seen)}")
    assert seen["pass", "fail"] >= len(cases) // 100
    assert seen["pass", "pass"] >= len(cases) // 2
    assert min(seen["pass", "undecided"], seen["fail", "undecided"]) >= len(cases) // 50
