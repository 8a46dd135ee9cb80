"""In a model whose names are keywords, the reader finds exactly the equations that were planted."""

import random
import re

import pytest

from tests.support import count
from xorunify import InputError, parse_theory

# Tamarin reserves none of these, so each may name a variable, a rule, a lemma or a case.
NAMES = """end functions equations builtins macros lemma restriction process options heuristic
tactic export predicates test theory begin x k""".split()  # noqa: SIM905
FLAGS = "A", "B", "C"
LAYOUT = [" ", " ", "\n", "\n\n\t", " /* end ] ' \" */ ", " // equations: ) '\n", "/*/**/*/"]
# N is a name, TERM a term, and PROCESS a process. Layout may stand for each blank, but not for ␣.
TERMS = ["N", "~N", "$N", "N.1", "N:fresh", "'end␣]␣\"'", "< TERM , TERM >", "h( TERM )",
         "senc{ TERM } N", "TERM XOR N", "( TERM ) ^ N"]  # fmt: skip
PROCESSES = ["0", "out( TERM )", "new N ; PROCESS", "in( N ) ; PROCESS", "! ( PROCESS )",
             "if N = TERM then PROCESS else PROCESS", "let N = TERM in PROCESS", "lock TERM",
             "insert N , TERM ; PROCESS", "lookup N as N in PROCESS", "event E( N ) ; PROCESS",
             "( PROCESS ) | ( PROCESS )", "delete TERM"]  # fmt: skip
ITEMS = [
    "rule N : [ In( TERM ) ] --> [ ]",
    "rule N [ color=#ffffff ] : let N = TERM N = TERM in [ ] --[ A( TERM ) ]-> [ Out( TERM ) ]",
    'lemma N : exists-trace " Ex N #i . A( TERM ) @ #i "',
    'lemma N [ reuse ] : " F " simplify solve( A( TERM ) @ #i ) case N by sorry qed',
    'restriction N : " All N #i #j . A( N ) @ #i ==> #i < #j "',
    "diffLemma N :",
    "predicates : P( N ) <=> N = TERM",
    "let P( N , N ) = PROCESS",
    "process : PROCESS",
    'tactic : t prio : regex "\\(//" | isFactName "/*" deprio : regex "end"',
    'heuristic:␣o␣"a//b"\n',
    'export queries : "␣\\"␣end␣/*␣"',
    "text{*␣end␣'␣\"␣equations:␣*}",
    "options : translation-progress",
]


class Writer:
    def __init__(self, seed, folder):
        self.random, self.folder = random.Random(seed), folder
        self.flags = set(self.random.sample(FLAGS, self.random.randrange(3)))
        self.given, self.planted, self.written = sorted(self.flags), set(), 0

    def filled(self, template, depth=0):
        def part(found):
            if found[0] == "N":
                return self.random.choice(NAMES)
            forms = TERMS if found[0] == "TERM" else PROCESSES
            return self.filled(self.random.choice(forms[: 2 if depth > 3 else None]), depth + 1)

        return re.sub(r"\b(?:N|TERM|PROCESS)\b", part, template)

    def laid_out(self, text):
        return re.sub(" ", lambda _: self.random.choice(LAYOUT), text).replace("␣", " ")

    def condition(self, depth=0):
        """Its text, and its value."""
        if depth > 2 or self.random.random() < 0.4:
            flag = self.random.choice(FLAGS)
            return flag, flag in self.flags
        (s, a), (t, b) = self.condition(depth + 1), self.condition(depth + 1)
        forms = (f"not ( {s} )", not a), (f"( {s} ) & ( {t} )", a and b), (f"{s} | {t}", a or b)
        return self.random.choice(forms)

    def items(self, counts, depth=0):
        size = self.random.randrange(12 >> depth)
        return "\n".join(self.item(counts, depth) for _ in range(size))

    def item(self, counts, depth):
        kind, self.written = self.random.randrange(10), self.written + 1
        number = self.written
        if kind < 2:
            self.planted |= {f"d{number}"} if counts else set()
            name = self.random.choice(NAMES)
            return self.laid_out(f"equations : d{number}( e( {name} ) ) = {name}")
        if kind == 2 and depth < 3:
            text, holds = self.condition()
            then = self.items(counts and holds, depth + 1)
            otherwise = self.items(counts and not holds, depth + 1)
            return self.laid_out(f"#ifdef {text}") + f"\n{then}\n#else\n{otherwise}\n#endif"
        if kind == 3 and depth < 3:
            (self.folder / f"f{number}").write_text(self.items(counts, depth + 1))
            return f'#include "f{number}"'
        if kind == 4:
            flag = self.random.choice(FLAGS)
            self.flags |= {flag} if counts else set()
            return f"#define {flag}"
        return self.laid_out(self.filled(self.random.choice(ITEMS)))


@pytest.mark.scaled
def test_the_planted_equations_are_read_and_no_others(tmp_path):
    texts, path = set(), tmp_path / "main.spthy"
    for seed in range(count(400, 20_000)):
        writer = Writer(seed, tmp_path)
        path.write_text(text := f"theory T begin\n{writer.items(True)}\nend")
        rules = parse_theory(path, flags=writer.given).rules
        assert {rule.left.symbol for rule in rules} == writer.planted, seed
        texts |= {text} if writer.planted else set()
    assert len(texts) >= count(200, 10_000)


@pytest.mark.scaled
def test_a_model_that_is_cut_off_is_refused(tmp_path):
    """Unless the cut leaves an `end` where an item is due, which no template starts with."""
    texts, path = set(), tmp_path / "main.spthy"
    for seed in range(count(300, 10_000)):
        writer = Writer(seed, tmp_path)
        items = writer.items(True)
        path.write_text(text := f"theory T begin\n{items[: writer.random.randint(0, len(items))]}")
        with pytest.raises(InputError):
            parse_theory(path, flags=writer.given)
        texts.add(text)
    assert len(texts) >= count(200, 7000)
