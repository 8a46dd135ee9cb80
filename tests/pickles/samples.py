"""One value of each public kind, built by whichever release is on the path.

Run as a script, it writes their pickles to a new file. The files here stand for what users have
stored, so never regenerate one: `bc00880.pickle` (1.0), `75410df.pickle` (1.1) and `e0d2dd8.pickle`
(1.2) were written by those commits, and `public-names.pickle` by the first commit that pickled by
public names alone. `variants.pickle` holds only the samples of `with_variants`, and was written by
the first commit that read variants.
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
# The builtin brings Diffie-Hellman and the pairing, which 1.2 had as gaps. The equation for
# `merge` is a gap, the macro and the constants make a preamble, and `loop` draws a warning.
MODEL = """theory Sample
begin
builtins: hashing, bilinear-pairing
functions: ok/0, merge/2, open/1, box/1, loop/1
equations: merge(x, y) = merge(y, x), open(box(x)) = x, loop(x) = h(loop(x))
macros: mac(k, m) = h(k, m)
end
"""
DH = "builtins: diffie-hellman\n"
OWN = DH + "functions: one/0, mult/2\n"  # A model's own symbols, named like those of the group.
OWN_RULE = OWN + "equations: mult(x, one) = x\n"
# Each of these is read under exponentiation if its name says "narrow", or else diffie-hellman.
POWERS = {
    "narrow": DH + "'g'^(~a * inv(~b)) = x^~c",
    "wide": DH + "x^~a = x^~b",
    "narrow with namesakes": OWN + "<'g'^~a, mult(x, one)> = <'g'^~b, mult(one, neutral)>",
    "wide with namesakes": OWN + "<x^~a, mult(y, one)> = <x^~b, mult(1, neutral)>",
    "narrow with a rule": OWN_RULE + "mult('g'^~a, y) = 'g'^~b",
    "wide with a rule": OWN_RULE + "mult('g'^x, y) = 'g'",
}
BAGS = "use multisets\nac bag\nX ++ Y =? a ++ bag(Z, b)\nbag(Z, c) != bag(c, c)"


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


def theories_since_1_2():
    dh, model = (xu.parse_theory(text, syntax="tamarin") for text in (DH, MODEL))
    return {
        "ac theory": xu.Theory("multisets", ac=["bag"]),
        "group theory": xu.Theory("diffie-hellman"),
        "builtin theory": dh,
        "joined theory": dh | xu.Theory("signing"),
        "bag builtin theory": xu.parse_theory(DH + "builtins: multiset", syntax="tamarin"),
        "namesake theory": xu.parse_theory(OWN, syntax="tamarin"),
        "namesake rule theory": xu.parse_theory(OWN_RULE, syntax="tamarin"),
        "model theory": model,
        "narrowed theory": xu.parse_problem(POWERS["narrow"], syntax="tamarin").theory,
        "widened theory": xu.parse_problem(POWERS["wide with a rule"], syntax="tamarin").theory,
    }


def since_1_2():
    x, a, b = xu.Var("X"), xu.App("a"), xu.App("b")
    theories = theories_since_1_2()
    dh, model = theories["builtin theory"], theories["model theory"]
    problems = {name: xu.parse_problem(text, syntax="tamarin") for name, text in POWERS.items()}
    problems |= {
        "narrow from terms": xu.Problem([(xu.exp(x, a), b)], theory=dh),
        "wide from terms": xu.Problem([(xu.exp(x, a), xu.exp(x, b))], theory=dh),
        "narrow in a model": xu.parse_problem(
            "mac(~k, ok) = open(x)", syntax="tamarin", theory=model
        ),
        "group": xu.parse_problem("use diffie-hellman\ng^(X * a) =? g^(b / c)"),
        "bags": xu.parse_problem(BAGS),
        "warned": xu.parse_problem("x = 0", syntax="tamarin"),
    }
    narrow, wide = problems["narrow with namesakes"], problems["wide with namesakes"]
    annotated = xu.unify(TWO, proof=True).proof.replace('{"name"', '{"unknown":0,"name"')
    return {
        **theories,
        **{f"{name} problem": problem for name, problem in problems.items()},
        **{f"{name} solution": xu.unify(problem, proof=True) for name, problem in problems.items()},
        "group term": xu.exp(xu.NEUTRAL, xu.mult(a, xu.recip(x), xu.ONE)),
        "remarked solution": xu.verify_proof(annotated)[0],
        "narrow pass": xu.check(narrow, xu.unify(narrow), certify=True),
        "wide pass": xu.check(wide, xu.unify(wide), certify=True),
        "wide missed": xu.check(problems["wide"], "{~a -> ~b}"),
        "widened unsound": xu.check(narrow, "{~a -> ~b, x -> y * one, neutral -> one}"),
        "bags missed": xu.check(BAGS, "no unifier"),
        "gap error": raised(xu.parse_problem, "merge(x, y) = z", syntax="tamarin", theory=model),
        "term gap error": raised(xu.Problem, [(xu.App("merge", a, b), x)], theory=model),
        "naming error": raised(xu.parse_problem, "f(a) =? f(a, b)"),
        "exclusion error": raised(xu.Theory, "exponentiation diffie-hellman"),
    }


def with_variants():
    x, v, a = xu.Var("X"), xu.Var("V1"), xu.App("a")
    deep = x
    for _ in range(1200):
        deep = xu.pair(deep, deep)
    right = ["{} gives inv(X)", "{X -> inv(Y)} gives Y"]
    power = "syntax tamarin\n" + OWN + "mult(x^~a, one)"
    return {
        "variant": xu.Variant(v, xu.Substitution({x: v ^ a})),
        "deep variant": xu.Variant(deep, xu.Substitution({v: deep})),
        "variant names": [xu.variants, xu.check_variants, xu.NoVariant],
        "variants pass": xu.check_variants(power, xu.variants(power)),
        "variant missed": xu.check_variants("inv(X)", right[0]),
        "variant redundant": xu.check_variants("inv(X)", ";".join(right * 2), require_minimal=True),
        "no variant": xu.check_variants("X + a", "{X -> a + a} gives a"),
    }


def samples():
    return {
        **since_1_0(),
        **(since_1_1() if hasattr(xu, "Theory") else {}),
        **(since_1_2() if hasattr(xu, "mult") else {}),
        **(with_variants() if hasattr(xu, "variants") else {}),
    }


if __name__ == "__main__":
    with open(sys.argv[1], "xb") as file:
        pickle.dump({name: pickle.dumps(value) for name, value in samples().items()}, file)
