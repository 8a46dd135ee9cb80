"""`unify`, `irredundant unify` and `match`, which work modulo the axioms alone."""

import random
import re
from collections import Counter

import pytest

from tests.maude.agreeing import HEADING, assert_agreement
from tests.maude.commands import checked, run, solved, summary, unifiers
from tests.maude.real import transcripts
from tests.maude.samples import LINE, XOR, reply, xor_with
from tests.support import count

# In the manner of Tamarin: numbered names, and lists in a sort above the messages.
NUMBERED = """fmod MSG is
  protecting NAT .
  sorts Pub Fresh Msg Node TOP . subsorts Pub Fresh < Msg < TOP . subsort Node < TOP .
  op f : Nat -> Fresh . op p : Nat -> Pub . op c : Nat -> Msg . op n : Nat -> Node .
  op list : TOP -> TOP . op cons : TOP TOP -> TOP . op nil : -> TOP .
  ops zero other : -> Msg . ops h fst : Msg -> Msg . op pair : Msg Msg -> Msg .
  ops xor mun : Msg Msg -> Msg [comm assoc] . op em : Msg Msg -> Msg [comm] .
  eq xor(x0:Msg, zero) = x0:Msg [variant] . eq xor(x0:Msg, x0:Msg) = zero [variant] .
  eq xor(x0:Msg, x0:Msg, x1:Msg) = x1:Msg [variant] .
  eq fst(pair(x0:Msg, x1:Msg)) = x0:Msg [variant] .
endfm
"""
# In that of AKISS: one sort, and a module for each command's names.
PLAIN = """mod BASE is sorts Term . op _ + _ : Term Term -> Term [assoc comm] .
  ops zero other : -> Term . ops h fst : Term -> Term . op pair : Term Term -> Term .
  op mun : Term Term -> Term [assoc comm frozen] . eq y0:Term + y0:Term = zero [variant] . endm
mod Current is including BASE . ops nonce1 nonce2 : -> Term . endm
"""


def test_the_equations_do_not_apply():
    assert unifiers(f"{XOR}unify X + a =? b .") == []
    assert unifiers(f"{XOR}irred unify X + X =? a + a + 0 + 0 .") == [{"X": "a + 0"}]
    assert unifiers(f"{XOR}match f(X) <=? f(X + X) .") == [{"X": "X + X"}]
    unsupported = "ceq f(X) = a if X == b . eq f(X + Y) = f(X) + f(Y) ."
    assert unifiers(f"{xor_with(unsupported)}unify f(X) =? f(b) .") == [{"X": "b"}]


def test_the_output_is_worded_as_maudes():
    asked = "unify a =? b .\nmatch a <=? b .\nmatch a <=? a .\nunify [1] X + Y =? a + a + a .\n"
    _, *replies = run("solve", XOR + asked).stdout.split(f"{LINE}\n")
    assert replies[:3] == [
        "unify in XOR : a =? b .\n\nNo unifier.\n",
        "match in XOR : a <=? b .\n\nNo match.\n",
        "match in XOR : a <=? a .\n\nMatcher 1\nempty substitution\n\n"
        "*** 1 matcher: complete, minimal, verified\n",
    ]
    assert replies[3].endswith("*** 1 unifier: cut at the bound, verified\n")


def test_numbered_names_and_lists():
    asked = "unify xor(x0:Fresh, x1:Msg) =? xor(f(1), p(2), c(1)) /\\ x2:Node =? n(01) ."
    assert unifiers(NUMBERED + asked) == [
        {"x0:Fresh": "f(1)", "x1:Msg": "xor(c(1), p(2))", "x2:Node": "n(1)"}
    ]
    asked = (
        "match list(cons(h(x0:Msg), cons(x1:Pub, nil))) <=? list(cons(h(c(0)), cons({}, nil))) ."
    )
    assert unifiers(NUMBERED + asked.format("p(7)")) == [{"x0:Msg": "c(0)", "x1:Pub": "p(7)"}]
    assert unifiers(NUMBERED + asked.format("f(7)")) == []
    assert unifiers(f"{NUMBERED}match cons(x0:Msg, h(x0:Msg)) <=? cons(nil, h(nil)) .") == []


def test_a_numeral_of_an_imported_equation():
    text = f"{NUMBERED}fmod A is pr MSG . eq h(c(5)) = zero . endfm fmod B is pr A . endfm\n"
    answers = solved(f"{text}red h(c(5)) .\nred h(c(6)) .\nred 6 .")
    assert [(a["sort"], a["result"]) for a in answers] == [
        ("Msg", "zero"),
        ("Msg", "h(c(6))"),
        ("NzNat", "6"),
    ]


def test_a_comparison():
    text = f"{XOR}red f(X + a + X) == f(a) .\nred X == Y .\nred a + b =/= b + a .\n"
    assert [(a["sort"], a["result"]) for a in solved(text)] == [
        ("Bool", "true"),
        ("Bool", "false"),
        ("Bool", "false"),
    ]
    (transcript,) = transcripts([text])
    assert [verdict["ok"] for verdict in checked(text, transcript)] == [True] * 3
    spoiled = transcript.replace("Bool: false", "Bool: true")
    assert [verdict["ok"] for verdict in checked(text, spoiled)] == [True, False, False]


ECHO = "unify in XOR : X + Y =? a + b ."
ONE, TWO = "\nUnifier 1\nX --> a\nY --> b\n", "\nUnifier 2\nX --> b\nY --> a\n"


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([ONE, TWO], ("pass", True, True)),
        (
            [ONE.replace("Unifier", "Solution"), TWO.replace("Unifier", "Solution")],
            ("pass", True, True),
        ),
        ([ONE, "Bye.\n"], ("fail", True, False)),
        ([ONE, "Maude> "], ("fail", True, False)),
        ([ONE, "*** 1 unifier\n"], ("fail", True, False)),
        (["No unifier.\n"], ("fail", True, False)),
        (
            [
                "\nUnifier 1\nempty substitution\nBye.\n",
            ],
            ("undecided", True, None),
        ),
        ([ONE], ("undecided", True, None)),
        ([ONE, "*** undecided, 1 unifier so far: interrupted\n", LINE], ("undecided", True, None)),
        (["Bye.\n"], ("undecided", True, None)),
        ([ONE, TWO, "No unifier.\n"], ("undecided", None, None)),
    ],
)
def test_a_reply_without_a_last_line_is_incomplete_only_if_something_follows(parts, expected):
    assert summary(*checked(XOR + ECHO, reply(*parts, echo=ECHO))) == expected


def test_an_algorithm_refuses_only_the_command_that_it_cannot_solve():
    done = run("solve", f"{XOR}{ECHO}\nvariant unify X + a =? b .", None, "--algorithm", "general")
    assert (done.returncode, "X --> a + b" in done.stdout) == (3, True)
    assert "in.maude:14:1: the algorithm `general` does not solve" in done.stderr


class _Asker:
    """Commands whose sides are often two views of one term, so that they have solutions."""

    def __init__(self, generator):
        self._random, self._numbered = generator, generator.random() < 0.6
        self._names = ["f(1)", "f(2)", "p(1)", "c(1)"] if self._numbered else ["nonce1", "nonce2"]

    def file(self, verb):
        terms = [self._term(2) for _ in range(self._random.choice([1, 1, 2]))]
        if verb.startswith("match"):
            patterns, subjects = ([self._view(t, share) for t in terms] for share in (0.5, 0.1))
            body = f"{self._joined(patterns)} <=? {self._joined(subjects)}"
        else:
            pairs = [f"{self._view(t, 0.4)} =? {self._view(t, 0.25)}" for t in terms]
            body = " /\\ ".join(pairs + ["x9:Node =? n(1)"] * (self._numbered and len(terms) > 1))
        return f"{NUMBERED if self._numbered else PLAIN}{verb} {body} .\n"

    def _joined(self, texts):
        if not self._numbered:
            return texts[0] if len(texts) == 1 else f"pair({', '.join(texts)})"
        return f"list({''.join(f'cons({text}, ' for text in texts)}nil{')' * len(texts)})"

    def _term(self, depth):
        pick = self._random.choice
        if not depth or (depth < 2 and self._random.random() < 0.6):
            return pick([*self._names, "zero"])
        symbol, arity = pick(
            [("xor", 2), ("xor", 3), ("xor", 3), ("mun", 3), ("pair", 2), ("fst", 1)]
        )
        return symbol, [self._term(depth - 1) for _ in range(arity)]

    def _view(self, term, share):
        """Some of its proper parts are replaced by variables."""
        if isinstance(term, str):
            return term
        symbol, args = term
        texts = [
            self._variable(arg) if self._random.random() < share else self._view(arg, share)
            for arg in args
        ]
        if symbol in ("xor", "mun"):
            texts = self._random.sample(texts, len(texts))
            if len(texts) > 2 and self._random.random() < share:
                texts[:2] = [self._variable(term)]
        if symbol == "xor" and not self._numbered:
            return f"({' + '.join(texts)})"
        return f"{symbol}({', '.join(texts)})"

    def _variable(self, term):
        sorts = ["Msg", {"f": "Fresh", "p": "Pub"}.get(term[0], "Msg")]
        sort = self._random.choice(sorts) if self._numbered else "Term"
        return f"x{self._random.randrange(9)}:{sort}"


def _has_few_solutions(text):
    """A small problem can have billions, and Maude would list them all."""
    (answer,) = solved(text.replace(" [2] ", " "), "--max-unifiers", "100", "--no-verify")
    assert answer["complete"] or "--max-unifiers" in answer["limit"], text
    return answer["complete"]


def _spoiled(generator, transcript):
    """Each way to make a minimal reply wrong, and the one to make it redundant."""
    echo, *bodies = HEADING.split(transcript)
    noun, at = HEADING.search(transcript)[0].split()[0], generator.randrange(len(bodies))

    def written(bodies):
        listed = "".join(f"{noun} {n}{body}" for n, body in enumerate(bodies, start=1))
        return echo + (listed or ("No match.\n" if noun == "Matcher" else "No unifier.\n"))

    others = bodies[:at] + bodies[at + 1 :]
    yield "dropped", written(others)
    yield "doubled", written([*bodies, bodies[at]])
    if "-->" in bodies[at]:
        yield (
            "changed",
            written([*others, re.sub(r"-->.*(\n .*)*", "--> other", bodies[at], count=1)]),
        )


@pytest.mark.scaled
def test_generated_commands_agree_with_maude_and_spoiled_replies_fail():
    generator, seen, texts = random.Random(22), Counter(), {}
    verbs = [
        "unify",
        "irredundant unify",
        "match",
        "unify [2]",
        "irredundant unify [2]",
        "match [2]",
    ]
    while len(texts) < count(30, 2000):
        verb = generator.choice(verbs[:3] * 3 + verbs)
        text = _Asker(generator).file(verb)
        if _has_few_solutions(text):
            texts[text] = verb
    for (text, verb), printed in zip(texts.items(), transcripts(list(texts)), strict=True):
        transcript = f"{printed}Bye.\n"
        assert_agreement(text, transcript)
        found = len(HEADING.findall(transcript))
        seen[["none", "one", "several"][min(found, 2)]] += 1
        if not found or "[" in verb:
            continue
        for how, spoiled in _spoiled(generator, printed):
            if verb == "unify" and how != "doubled":
                continue  # Another of its unifiers may cover the one that is lost.
            expected = "pass" if how == "doubled" and verb != "irredundant unify" else "fail"
            assert checked(text, f"{spoiled}Bye.\n")[0]["status"] == expected, f"{text}\n{spoiled}"
            seen[f"{how}: {expected}"] += 1
    print(f"{len(texts)} distinct commands, by their solutions, and spoiled replies: {dict(seen)}")
    assert len(seen) == 7
    assert min(seen.values()) >= len(texts) // 15
