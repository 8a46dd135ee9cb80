"""Tamarin's powers are read under exponentiation where that changes no result."""

import json
import pickle
import random
import re
import sys
from contextlib import suppress
from itertools import islice

import pytest

from tests import clocks
from tests.support import count, run
from xorunify import (
    App,
    InputError,
    LimitError,
    Problem,
    Theory,
    Var,
    check,
    equal,
    equivalent,
    exp,
    match,
    normalize,
    parse_problem,
    parse_term,
    parse_theory,
    root,
    subsumes,
    unify,
    verify_proof,
)
from xorunify.model import output
from xorunify.model.problem import sides as sides_in
from xorunify.model.problem import signature_of
from xorunify.solving.algorithms import ALGORITHMS
from xorunify_normalize.terms.term import NEUTRAL, ONE, mult, name_of, recip, subterms
from xorunify_props import assert_covers, assert_sound
from xorunify_props.conform.selection import suite
from xorunify_props.generation.shape import Shape

DH = "builtins: diffie-hellman\n"
NARROW, WIDE = ("projections", "exponentiation"), ("projections", "diffie-hellman")
THEORY = parse_theory(DH, syntax="tamarin")
X, Y, A, B, G = Var("X"), Var("Y"), App("a"), App("b"), App("g")


def tamarin(text, **options):
    return parse_problem(text, syntax="tamarin", **options)


def lines(solution):
    return output.unifier_lines(solution.problem, solution)


@pytest.mark.parametrize(
    "text",
    [
        "x = 'g'^y",
        "x = 'g'^(~a * inv(y))",
        "x = 'g'^(~a XOR y)",
        "x = 'g'^fst(h(y))",
        "x = 'g'^(y^~a)",
        "x = 'g'^exp('g', y)",
        "x = 'g'^d(y)\nequations: d(e(m)) = m",
        "let k = 'g'^d(y)\nproblem p\nequations: d(e(m)) = m\nx = h(k)",
        "x = h(~a * ~b)",
        "x = inv(~a)",
        "x = 1",
        "x = DH_neutral",
        "x^~a = x",
        "x^~a = y & x != y",
        "x^~a^~b = h(y) XOR x^~a",
        "fst(x)^~a = snd(y) & x = y",
        "(x XOR 'a')^~a = x XOR y",
        "use diffie-hellman\nx = y",
        "let k = 'a'\nproblem p\nsyntax xorunify\nuse diffie-hellman\nX =? k",
    ],
)
def test_what_needs_the_full_theory_gets_it(text):
    problem = tamarin(DH + text)
    assert (problem.theory.use, problem.warnings) == (WIDE, ())
    assert json.loads(unify(problem, proof=True).proof)["version"] == 3


@pytest.mark.parametrize(
    "text",
    [
        "x^(~a * ~b) = y^~b",
        "h(x^~a) = x^~a XOR y",
        "h(x)^~a = h(x)^~b & $g^~a = $g^inv(h(y) XOR ~a)^1 XOR y",
        "functions: one/0\nrecip(neutral)^~a = recip(one)^~b",
    ],
)
def test_any_other_problem_keeps_exponentiation(text):
    problem = tamarin(DH + text)
    assert (problem.theory.use, problem.theory.rules, problem.theory.ac) == (NARROW, (), ())
    assert json.loads(unify(problem, proof=True).proof)["version"] == 2
    assert_all_algorithms_agree(problem)


def assert_all_algorithms_agree(problem):
    """`narrowing` solves the problem in the whole theory, unless names would have to make way."""
    for name in ALGORITHMS:
        if name == "narrowing" and re.search("one/0|mult/2", str(problem)):
            with pytest.raises(InputError, match="use diffie-hellman"):
                unify(problem, name)
        else:
            assert equivalent(unify(problem), unify(problem, name), problem)


WITH_BAGS = [
    ("builtins: multiset\n", "{} ++ {}"),
    ("functions: bag/2 [AC]\n", "bag({}, {})"),
    ("functions: mult/2 [AC]\n", "mult({}, {})"),
]


@pytest.mark.parametrize("above", [above for above, _ in WITH_BAGS])
def test_an_ac_symbol_that_does_not_occur_keeps_no_algorithm_out(above):
    text = "h(x^~a) XOR h(y) = h(z) XOR h('g'^~b)"
    model = parse_theory(f"theory T begin\n{DH}{above}end")
    expected = lines(unify(tamarin(DH + text)))
    for problem in tamarin(DH + above + text), tamarin(text, theory=model):
        solution = unify(problem, proof=True)
        assert lines(solution) == expected
        assert [list(proved) for proved in verify_proof(solution.proof)] == [list(solution)]
        assert_all_algorithms_agree(problem)


@pytest.mark.parametrize(("above", "bag"), WITH_BAGS)
def test_one_that_occurs_gets_the_full_theory(above, bag):
    left, right = bag.format("'g'^~a", "x"), bag.format("'b'", "y")
    solution = unify(tamarin(f"{DH}{above}{left} = {right}"))
    assert ("diffie-hellman" in solution.problem.theory.use, len(solution)) == (True, 2)
    problem = tamarin(f"{DH}{above}x = y")
    for other, sound in (bag.format("u^(~b * v)", "w"), True), (bag.format("u^v", "w"), False):
        answer = f"{{x -> {bag.format('w', 'u^(v * ~b)')}, y -> {other}}}"
        assert check(problem, answer).sound is sound


def test_problems_generated_for_a_theory_with_bags_have_products():
    theory = parse_theory(DH + "builtins: multiset", syntax="tamarin")
    nodes = (t for problem in suite(Shape(theory=theory)) for t in subterms(sides_in(problem)))
    assert {"mult", "union"} <= set(map(name_of, nodes))


@pytest.mark.parametrize(
    "ask",
    [
        lambda text: tamarin(DH + text),
        lambda text: tamarin("use exponentiation\n" + text),
        lambda text: tamarin(text, theory=Theory("exponentiation")),
        lambda text: tamarin(DH + text, theory=Theory("diffie-hellman")),
        lambda text: tamarin(text, theory=pickle.loads(pickle.dumps(THEORY))),
        lambda text: unify([(DH + text).split("=")], syntax="tamarin").problem,
    ],
)
def test_the_neutral_element_is_found_however_powers_are_declared(ask):
    solution = unify(ask("x^~'a' = x^~'b'"), proof=True)
    assert list(solution) == [{Var("x"): NEUTRAL}]
    assert output.unifier_fields(solution.problem, solution) == {"unifiers": [{"x": "DH_neutral"}]}
    assert [list(proved) for proved in verify_proof(solution.proof)] == [list(solution)]


def test_a_pickle_that_does_not_say_whose_powers_it_has():
    a, b = App("a", sort="fresh"), App("b", sort="fresh")
    signature = signature_of(tamarin(DH + "X^~'a' = 'one'^~'b'")).stored()
    problem = object.__new__(Problem)
    problem.__setstate__(
        {"equations": [(exp(X, a), exp(X, b))], "disequations": [], "name": None, "lets": {}}
        | {"theory": Theory(NARROW), "signature": signature}
    )
    assert lines(unify(problem)) == ["{X -> DH_neutral}"]


def test_a_theory_from_tamarin_stays_tamarins():
    assert THEORY.use == WIDE
    assert Theory(WIDE) == THEORY | Theory("diffie-hellman") == Theory("diffie-hellman") | THEORY
    for theory in THEORY, THEORY | Theory("signing"), Theory(NARROW) | THEORY:
        assert list(unify("g^X =? g^(a * b)", theory=theory)) == [{X: mult(A, B)}]
        assert list(unify("X * a =? 1", theory=theory)) == [{X: recip(A)}]
        assert list(unify(exp(X, A), exp(X, B), theory=theory)) == [{X: NEUTRAL}]
        assert list(unify(mult(X, A), mult(A, B, G), theory=theory)) == [{X: mult(B, G)}]
        assert list(unify(parse_problem("exp(g, X) =? g"), theory=theory)) == [{X: ONE}]
        assert list(unify("X^a =? g", theory=theory)) == [{X: root(G, A)}]
    assert not unify("g^X =? g^(a * b)", theory=Theory(NARROW))
    with pytest.raises(InputError, match="<problem>:1:1: one is a symbol of diffie-hellman"):
        unify("vars one; g^one =? g", theory=THEORY)


def test_a_models_own_symbols_stay_its_own():
    problem = tamarin(DH + "<recip(x), 'one'> = <recip(y), z>")
    assert not equal(recip(recip(X)), X, theory=problem.theory)
    assert equal(recip(recip(X)), X, theory=THEORY)
    wide = unify(problem, theory=Theory("diffie-hellman"))
    assert (wide.problem.theory.use, lines(wide)) == (WIDE, lines(unify(problem)))
    rules = parse_theory(DH + "equations: recip(e(m)) = m", syntax="tamarin")
    assert lines(unify(tamarin("recip(x) = inv('a')", theory=rules))) == ["{x -> e(inv('a'))}"]


def test_terms():
    options = {"syntax": "tamarin", "theory": THEORY}
    assert normalize("X^inv(Y) XOR X^inv(Y) XOR DH_neutral^Y", **options) is NEUTRAL
    assert normalize("X^inv($a)", **options) == root(X, Var("a", "pub"))
    assert equal(DH + "'g'^(~a * ~b)", "'g'^fst(<~b * ~a, x>)", syntax="tamarin")
    assert equal(mult(Y, X), DH + "X * Y", syntax="tamarin")
    assert not equal(DH + "recip(x)", "inv(x)", syntax="tamarin")
    assert not equal(DH + "'one'", "1", syntax="tamarin")
    assert match("'g'^X", "'g'", **options) == {X: ONE}
    assert match("X^'a' XOR X^'b'", "zero", **options) == {X: NEUTRAL}
    assert match("<X^a, X>", "<g, g^(1 / a)>", theory=THEORY) == {X: root(G, A)}
    assert parse_term("a * b", theory=THEORY) == mult(A, B)


@pytest.mark.parametrize(
    ("text", "answer", "judged"),
    [
        ("x = y", ["x -> u * v, y -> v * u"], (True, True, True)),
        ("x = y", ["x -> u^v, y -> u^v"], (True, True, True)),
        ("x = y", ["x -> inv(u), y -> inv(u) * 1"], (True, True, True)),
        ("x = y", ["x -> 1, y -> one"], (True, False, True)),
        ("x = y", ["x -> recip(u), y -> recip(u)"], (True, False, True)),
        ("x = y", ["x -> neutral, y -> neutral"], (True, True, True)),
        ("x = y", ["x -> u * v, y -> u * v * v"], (False, True, True)),
        ("x = zero", ["x -> u^'a' XOR u^'b'"], (False, True, True)),
        ("x^~'a' = y", ["x -> DH_neutral, y -> DH_neutral", "y -> x^~'a'"], (True, True, False)),
        ("x = 'g'^(~a * ~b)", ["x -> 'g'^fst(<~b * ~a,u>)"], (True, True, True)),
        ("recip(neutral) = x", ["x -> recip(neutral * 1) * u * inv(u)"], (True, True, True)),
        ("recip(neutral) = x", ["x -> inv(neutral)"], (False, False, True)),
        ("let mult = 'one' in x = mult", ["x -> mult * 'one' * inv(mult)"], (True, True, True)),
    ],
)
def test_an_answer_is_judged_in_the_full_theory(text, answer, judged):
    problem = tamarin(DH + text)
    assert problem.theory.use == NARROW
    as_text = "\n".join(f"{{{unifier}}}" for unifier in answer)
    as_json = [dict(b.split(" -> ") for b in u.split(", ")) for u in answer]
    for verdict in check(problem, as_text, certify=True), check(problem, as_json):
        assert (verdict.sound, verdict.complete, verdict.minimal) == judged
        assert verdict.problem is problem or False in judged
        assert "DH'" not in str(verdict)


def test_answers_as_trees_and_terms():
    problem = tamarin(DH + "<X, 'one'> = <Y, Z>")
    u, v, one = {"var": "U"}, {"var": "V"}, {"const": "one", "sort": "pub"}
    assert check(problem, [{"X": ["mult", u, v], "Y": ["mult", v, u, "1"], "Z": one}]).ok
    assert check(problem, "syntax xorunify\n{X -> U / V, Y -> mult(recip(V), U), Z -> one}").ok
    general = {X: mult(Y, A, recip(A), ONE), Var("Z"): App("one", sort="pub")}
    assert check(problem, [general]).ok
    assert equivalent(general, unify(problem), problem)
    assert subsumes({X: exp(G, Y)}, {X: G}, [X], theory=problem.theory)
    assert not subsumes({X: exp(G, Y)}, {X: G}, [X], theory=Theory(NARROW))
    assert_sound(lambda _: [{"X": "U * V", "Y": "V * U", "Z": "'one'"}], problem)
    assert_covers(lambda _: [general], problem, {X: A, Y: A, Var("Z"): App("one", sort="pub")})


def test_an_answer_in_tamarins_notation_does_not_widen_our_exponentiation():
    problem = "use exponentiation\nX =? g"
    assert not check(problem, "syntax tamarin\n{X -> g^v}").complete
    with pytest.raises(InputError, match="only as an exponent"):
        check(problem, "syntax tamarin\n{X -> g * 1}")


def test_the_commands(tmp_path):
    (tmp_path / "t.xu").write_text("syntax tamarin\n" + DH)
    (tmp_path / "p.xu").write_text("X^a =? Y")
    theory = "--theory=t.xu"
    solved = run("xorunify", "solve", theory, "-e", "X^a =? X^b", cwd=tmp_path)
    assert (solved.stderr, solved.stdout.splitlines()[1]) == ("", "{X -> neutral}")
    normal = run("xorunify", "normalize", theory, "--syntax=tamarin", "x * inv(x)", cwd=tmp_path)
    assert normal.stdout == "1\n"
    for y, status in ("U^(V * a)", 0), ("U^V", 1):
        reply = json.dumps({"id": 1, "unifiers": [{"X": "U^V * 1", "Y": y}]})
        checked = run("xorunify", "check", theory, "p.xu", "-", stdin=reply, cwd=tmp_path)
        client = "--", sys.executable, "-S", "-c", f"input(); print({reply!r})"
        conformed = run("xorunify-conform", theory, "--problems=p.xu", *client, cwd=tmp_path)
        assert (checked.returncode, conformed.returncode) == (status, status)


ABOVE = "builtins: symmetric-encryption, hashing\n"


def term(chance, depth):
    """Mostly within what exponentiation solves, and at times just outside."""
    if depth == 0 or chance.random() < 0.15:
        return chance.choice(["x", "y", "z", "u", "v", "~a", "~b", "'g'", "$p"])
    s, t = term(chance, depth - 1), term(chance, depth - 1)
    factors = ["~a", "~b", "~'c'", "inv(~a)", "inv(~'c')", f"h({t})", f"(h({t}) XOR ~a)", t]
    first, second = chance.choice(factors), chance.choice(factors)
    powers = [f"({s}^{first})", f"({s}^({first} * {second}))", f"(h({s})^{first})"]
    others = [f"({s} XOR {t})"] * 2 + [f"<{s}, {t}>", f"sdec({s}, {t})", f"fst({s})", f"h({s})"]
    return chance.choice(powers * 2 + others)


def sides(chance):
    """Sums of instances of one shape can be paired off in several ways."""
    if chance.random() < 0.4:
        return [f"{term(chance, 2)} XOR {term(chance, chance.randrange(3))}" for _ in range(2)]
    shape = chance.choice(["h(@)", "'g'^h(@)", "h(@)^~a", "$p^(h(@) * ~b)", "<@, ~a>^inv(~b)"])
    parts = [shape.replace("@", term(chance, chance.randrange(2))) for _ in range(4)]
    return " XOR ".join(parts[:2]), " XOR ".join(parts[2:])


def narrow_problems(seed):
    """Distinct ones with a power that are read under exponentiation, and the same read in full."""
    chance, seen = random.Random(seed), set()
    while True:
        text = " = ".join(sides(chance))
        text += f" & {term(chance, 1)} != {term(chance, 1)}" * (chance.random() < 0.2)
        above = ABOVE + "builtins: multiset\n" * (len(seen) % 3 == 0)
        problem = tamarin(DH + above + text)
        asked = problem.equations, problem.disequations
        if "^" in text and "exponentiation" in problem.theory.use and asked not in seen:
            seen.add(asked)
            yield problem, tamarin("use diffie-hellman\n" + above + text)


@pytest.mark.scaled
def test_an_answer_under_exponentiation_is_right_in_the_full_theory(monkeypatch):
    clocks.count_steps(monkeypatch.setattr, per_second=20_000)
    sizes = []
    for problem, full in islice(narrow_problems(0), wanted := count(120, 5000)):
        with suppress(LimitError):
            solution = unify(problem, timeout=5)
            verdict = check(full, solution, require_minimal=True, timeout=10)
            assert verdict.status != "fail", f"{problem}\n{verdict}"
            sizes += [len(solution)] * verdict.ok
    assert len(sizes) > 0.9 * wanted
    assert min(sizes.count(0), sizes.count(1), sum(size > 1 for size in sizes)) > wanted / 20


@pytest.mark.scaled
def test_patterns_match_as_in_the_full_theory(monkeypatch):
    clocks.count_steps(monkeypatch.setattr, per_second=20_000)
    chance, results = random.Random(1), {}
    narrow = parse_theory(DH + ABOVE, syntax="tamarin")
    theories = narrow, narrow | Theory("diffie-hellman")
    while len(results) < count(150, 5000):
        texts = f"{term(chance, 2)} XOR {term(chance, 1)}", term(chance, chance.randrange(3))
        with suppress(LimitError):
            one, other = (match(*texts, theory=t, syntax="tamarin", timeout=5) for t in theories)
            assert (one is None) == (other is None), texts
            results[texts] = one is None
    assert 0.1 < sum(results.values()) / len(results) < 0.9
