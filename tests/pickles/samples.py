"""One value of each public kind, built by whichever release is on the path.

Run as a script, it writes their pickles to a new file. The files here stand for what users have
stored, so never regenerate one: `bc00880.pickle` and `75410df.pickle` were written by those
commits, and `public-names.pickle` by the first that pickled by public names alone.
"""

import pickle
import sys
from functools import partial

import xorunify as xu
import xorunify_props

TWO = "problem two\nvars x\nf(x) + f(Y) =? f(a) + f(inv(b))"
DECLARED = """problem declared
use exponentiation projections
rule dec({M}K, K) -> M
vars N : fresh
consts na : fresh
consts zero Unused
let key = h(zero)
dec(X, key) =? <g^N, na>
N != na
"""
TAMARIN = """syntax tamarin
builtins: hashing, diffie-hellman
functions: c/0
let k = h(~x, c) in
<x, ~x, y.1> = <'x 1' XOR k, ~'n', 'g'^~x>
"""


def raised(function, *arguments, **options):
    try:
        function(*arguments, **options)
    except xu.XorunifyError as error:
        return error
    raise AssertionError("nothing was raised")


def since_1_0():
    x, a = xu.Var("X"), xu.App("a")
    deep = x
    for _ in range(1200):
        deep = xu.pair(deep, deep)
    right = [{"x": "a", "Y": "inv(b)"}, {"x": "inv(b)", "Y": "a"}]
    return {
        "variable": x,
        "term": xu.enc(xu.pair(x ^ a, xu.ZERO), xu.inv(xu.App("pk", a))),
        "deep": deep,
        "substitution": xu.Substitution({x: a ^ xu.Var("Y"), xu.Var("Z"): xu.ZERO}),
        "problem": xu.parse_problem(TWO),
        "names": [xu.Var, xu.Problem, xu.inv, xu.parse_term, xu.verify_proof, xu.unify, xu.check],
        "solution": xu.unify(TWO, proof=True),
        "unsound": xu.check(TWO, [{"x": "a", "Y": "a"}]),
        "missed": xu.check(TWO, right[:1]),
        "redundant": xu.check(TWO, [*right, right[0]], require_minimal=True),
        "pass": xu.check(TWO, right, certify=True),
        "input error": raised(xu.parse_term, "f(a"),
        "errors": [kind("why") for kind in (xu.LimitError, xu.ProofError, xu.VerificationError)],
        "conformance error": raised(xorunify_props.assert_conforms, lambda _: [], examples=0),
    }


def since_1_1():
    n, m = xu.Var("N", "fresh"), xu.Var("M")
    rule = xu.Rule(xu.App("open", xu.App("box", m)), m)
    return {
        "sorted term": xu.exp(xu.App("g", sort="pub"), n),
        "rule": rule,
        "theory": xu.Theory("signing", rules=[rule], sorts=["fresh"]),
        "declared problem": xu.parse_problem(DECLARED),
        "tamarin problem": xu.parse_problem(TAMARIN),
        "call": partial(xu.unify, theory=xu.Theory("projections")),
        "declared solution": xu.unify(DECLARED),
        "tamarin solution": xu.unify(TAMARIN),
        "stopped solution": xu.unify(TWO, max_unifiers=1),
        "ill-sorted": xu.check("N:fresh =? X", [{"N": "a", "X": "a"}]),
        "rule error": raised(xu.Theory, rules=[xu.Rule(xu.App("f", m), xu.Var("K"))]),
    }


def samples():
    return {**since_1_0(), **(since_1_1() if hasattr(xu, "Theory") else {})}


if __name__ == "__main__":
    with open(sys.argv[1], "xb") as file:
        pickle.dump({name: pickle.dumps(value) for name, value in samples().items()}, file)
