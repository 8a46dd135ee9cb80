"""A module and commands in the style of Tamarin, their right and wrong replies, and a generator."""

import json
import random
import re

from tests.commands import xorunify

_OPERATORS = """  protecting NAT .
  sorts Pub Fresh Msg TOP .
  subsorts Pub Fresh < Msg < TOP .
  op f : Nat -> Fresh .
  op c : Nat -> Msg .
  op list : TOP -> TOP .
  op cons : TOP TOP -> TOP .
  op nil : -> TOP .
  ops zero one neutral : -> Msg .
  ops h fst inv : Msg -> Msg .
  ops pair senc sdec exp : Msg Msg -> Msg .
  ops xor mult union : Msg Msg -> Msg [comm assoc] .
"""
_EQUATIONS = """xor(X,zero) = X; xor(X,X) = zero; xor(X,X,Y) = Y; fst(pair(X,Y)) = X;
sdec(senc(X,Y),Y) = X; exp(X,one) = X; exp(neutral,X) = neutral;
exp(exp(X,Y),Z) = exp(X,mult(Y,Z)); mult(X,one) = X; mult(X,inv(X)) = one; mult(X,Y,inv(X)) = Y;
inv(one) = one; inv(inv(X)) = X; inv(mult(X,inv(Y))) = mult(Y,inv(X));
mult(inv(X),inv(Y)) = inv(mult(X,Y)); mult(Z,inv(X),inv(Y)) = mult(Z,inv(mult(X,Y)));
mult(X,inv(mult(X,Y))) = inv(Y); mult(X,Z,inv(mult(X,Y))) = mult(Z,inv(Y))"""
MODULE = "fmod MSG is\n{}{}endfm".format(
    _OPERATORS,
    "".join(
        f"  eq {re.sub('[XYZ]', lambda x: x[0] + ':Msg', law.strip())} [variant] .\n"
        for law in _EQUATIONS.split(";")
    ),
)
OPENING = ["set show command off .", "set show timing off .", "set show stats off .", MODULE]

VARIANTS = "get variants in MSG : list(cons(xor(x0:Fresh,x1:Fresh),nil)) ."
UNIFY = "unify in MSG : xor(x0:Msg,x1:Msg) =? xor(f(1),c(2)) ."
MATCH = "match in MSG : list(cons(union(x0:Msg,c(1)),nil)) <=? list(cons(union(c(2),c(1)),nil)) ."
REDUCE = "reduce xor(x0:Fresh,h(c(1)),x0:Fresh) ."
_IDENTITY = """
Variant 1
rewrites: 0
TOP: list(cons(xor(#1:Fresh, #2:Fresh), nil))
x0:Fresh --> #1:Fresh
x1:Fresh --> #2:Fresh
"""
_CANCELLED = """
Variant 2
rewrites: 1
TOP: list(cons(zero, nil))
x0:Fresh --> %1:Fresh
x1:Fresh --> %1:Fresh
"""
_NO_MORE = "\nNo more variants.\nrewrites: 1\n"
_ONE_WAY = "\nUnifier 1\nx0:Msg --> f(1)\nx1:Msg --> c(2)\n"
RIGHT = {
    VARIANTS: _IDENTITY + _CANCELLED + _NO_MORE,
    UNIFY: _ONE_WAY + "\nUnifier 2\nx0:Msg --> c(2)\nx1:Msg --> f(1)\n",
    MATCH: "\nMatcher 1\nx0:Msg --> c(2)\n",
    REDUCE: "result Msg: h(c(1))\n",
}
# For each command, a wrong reply, and a part of its witness.
WRONG = {
    VARIANTS: (_IDENTITY + _NO_MORE, "no answer covers the variant"),
    UNIFY: (_ONE_WAY, "no answer covers the unifier {x0:Msg --> c(2), x1:Msg --> f(1)}"),
    MATCH: ("\nMatcher 1\nx0:Msg --> c(1)\n", "unifier 1 is {x0:Msg --> c(1)}"),
    REDUCE: ("result Msg: xor(h(c(1)), zero)\n", "the normal form is h(c(1))"),
}


def prompted(commands, replies):
    """The input and the output of a dialogue like Tamarin's."""
    said = "".join(f"{sentence}\n" for sentence in [*OPENING, *commands])
    return said, "".join(f"{reply}Maude> " for reply in [*[""] * (len(OPENING) + 1), *replies])


def replayed(folder, said, printed, *options):
    """The report on one dialogue, with the exit status and the summary added."""
    for suffix, text in ("in", said), ("out", printed):
        (folder / f"one.{suffix}").write_bytes(text if type(text) is bytes else text.encode())
    done = xorunify("audit", "--replay", ".", "--report", "report.json", *options, cwd=folder)
    report = json.loads((folder / "report.json").read_text())
    return report | {"exit": done.returncode, "summary": done.stderr}


def totals(report):
    """The counts over all kinds of command, without those that are zero."""
    keys = "passed", "wrong", "undecided", "not_awaited"
    sums = {key: sum(kind[key] for kind in report["commands"].values()) for key in keys}
    return {key: number for key, number in sums.items() if number}


_ARITIES = {"h": 1, "fst": 1, "inv": 1, "pair": 2, "senc": 2, "sdec": 2, "exp": 2}
_FAMILIES = ["xor h pair", "xor fst pair", "union h pair", "mult inv exp", "sdec senc fst pair xor"]


def distinct_commands(number, seed):
    """So many distinct commands for `MODULE`, of all five kinds, with terms of up to 40 symbols."""
    chance, found = random.Random(seed), {}

    def term(symbols, leaves, size):
        if size <= 1:
            return chance.choice(leaves)
        symbol = chance.choice(symbols)
        arity = _ARITIES.get(symbol) or chance.randint(2, 3)
        args = (term(symbols, leaves, (size - 1) // arity) for _ in range(arity))
        return f"{symbol}({','.join(args)})"

    while len(found) < number:
        symbols = chance.choice(_FAMILIES).split()
        names = ["c(0)", "f(1)", "x0:Fresh", "x1:Fresh", "x2:Pub"]
        leaves = [*chance.sample(names, 3), "x3:Msg", "x4:Msg"]
        s, t = (term(symbols, leaves, chance.randint(3, 9)) for _ in range(2))
        large, top = term(symbols, [*leaves, "zero", "one"], chance.randint(5, 40)), symbols[0]
        ground = re.sub(r"x\d:Msg", lambda _: term(symbols, names, chance.randint(1, 4)), large)  # noqa: B023
        kinds = [
            f"reduce {large} .",
            f"match in MSG : list(cons({large},nil)) <=? list(cons({ground},nil)) .",
            f"unify in MSG : {top}({s},x5:Msg) =? {top}({t},{chance.choice(leaves)}) .",
            f"get variants in MSG : list(cons({s},cons({chance.choice(leaves)},nil))) .",
            f"variant unify in MSG : {s} =? {term(symbols, names, 3)} .",
        ]
        found[kinds[len(found) % len(kinds)]] = None
    return list(found)
