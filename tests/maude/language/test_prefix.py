"""The shortcut for prefix terms gives what the chart parser gives, or leaves the text to it."""

import random
from unittest import mock

import pytest

from tests.support import count
from xorunify.maude.language import parser
from xorunify.maude.language.grammar import SIGNS, TERM
from xorunify.maude.language.prefix import parse_prefix
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.language.script import commands
from xorunify.maude.language.tokens import tokens
from xorunify_normalize.limits import unlimited

_MODULE = """fmod M is pr NAT . sorts S T . ops a b : -> S . op t : -> T . op n : Nat -> S .
op f : S -> S . op g : S T -> S . ops u v : S S -> S [assoc comm] . var X : S . {} endfm red a ."""
# Each of these gives some text a second reading, or comes close.
_EXTRAS = [
    *["", "", "", "op a : -> T .", "op f : T -> T .", "var b : S .", "op _,_ : S S -> S ."],
    *["op __ : S S -> S .", "op f_ : S -> S .", "op _(_) : S S -> S .", "op _=?_ : S S -> S ."],
    *["op _/\\_ : S S -> S .", "op <_,_> : S S -> S .", "op 1 : -> S .", "op = : -> S ."],
]
_ARITIES = {"f": [1], "g": [2], "u": [1, 2, 2, 3, 5], "v": [2, 3], "n": [1]}


def _term(chance, size):
    if size <= 1:
        return [chance.choice(["a", "a", "b", "X", "Y:S", "Y:S"])]
    symbol = chance.choice(list(_ARITIES))
    arity = chance.choice(_ARITIES[symbol])
    args = [_term(chance, (size - 1) // arity) for _ in range(arity)]
    args[-1] = {"g": ["t"], "n": [chance.choice(["0", "1", "007"])]}.get(symbol, args[-1])
    return [symbol, "(", *[word for arg in args for word in [",", *arg]][1:], ")"]


def _text(chance, goal):
    signs = (SIGNS.get(goal, ()) * 3)[: chance.choice([1, 1, 3])]
    words = _term(chance, chance.randint(1, 60))
    for sign in signs:
        words += [sign, *_term(chance, chance.randint(1, 10))]
    for _ in range(chance.choice([0, 0, 1, 2])):
        at = chance.randrange(len(words) + 1)
        odd = chance.choice([*words, "t", "(", ")", ",", "=?", "<=?", "/\\", "=", "Z:T"])
        words[at : at + chance.randint(0, 1)] = [odd] * chance.randint(0, 1)
    return " ".join(words)


@pytest.mark.scaled
def test_the_shortcut_agrees_with_the_chart():
    chance, taken, left = random.Random(0), set(), set()
    modules = {extra: next(commands(_MODULE.format(extra))).module for extra in _EXTRAS}
    for _ in range(count(1500, 200_000)):
        grammar = modules[extra := chance.choice(_EXTRAS)].grammar(unlimited)
        text = _text(chance, goal := chance.choice([TERM, "[S]", "[T]", *SIGNS]))
        words = list(tokens(text, 0, len(text), unlimited))
        if (trees := parse_prefix(grammar, text.split(), goal, unlimited)) is None:
            left.add((extra, goal, text))
            continue
        taken.add((extra, goal, text))
        with mock.patch.object(parser, "parse_prefix", return_value=None):
            try:
                assert parser._parse(grammar, words, goal, len(text), unlimited) == trees
            except Refusal as refusal:
                pytest.fail(f"{extra} {goal}: {text}: {refusal}")
    print(f"the shortcut took {len(taken):,} distinct texts, and left {len(left):,}")
    assert min(len(taken), len(left)) > count(1500, 200_000) // 10
