"""What a model holds beyond our theories is refused only where a question reaches it."""

import cProfile
import pickle
import re

import pytest
from click.testing import CliRunner

from tests.clocks import count_steps
from tests.support import count
from tests.theories import distinct_problems, rule_set
from xorunify import (
    App,
    InputError,
    LimitError,
    Problem,
    Theory,
    Var,
    check,
    equal,
    match,
    normalize,
    parse_problem,
    parse_problems,
    parse_term,
    parse_theory,
    subsumes,
    unify,
    verify_proof,
)
from xorunify.cli.main import xorunify
from xorunify.model import output
from xorunify_normalize.theory.gaps import GapError
from xorunify_normalize.theory.notes import Notes
from xorunify_normalize.theory.theory import noted
from xorunify_props import assert_conforms

DH = "builtins: diffie-hellman\n"
PAIRING = "builtins: bilinear-pairing\n"
NATURALS = "builtins: natural-numbers\n"
COMMUTES = "equations: com(x, y) = com(y, x)\n"
MANY = "equations: " + ", ".join(f"d{i}(e(x)) = x" for i in range(120)) + "\n"


def tamarin(text):
    return parse_problem(text, syntax="tamarin")


# What stands above, a term that reaches it, the token that is blamed, and the cause.
GAPS = [
    ("", "h(pmult(a, b))", "pmult", "without the line `builtins: bilinear-pairing`"),
    (PAIRING + "equations: g(em(x, y)) = x\n", "g(a)", "g", "at <problem>:2:12 is not supported"),
    (NATURALS, "<a, %n>", "%n", "natural numbers are not supported"),
    (NATURALS, "h(1:nat)", "1:nat", "natural numbers"),
    (NATURALS, "h(n:nat)", "n:nat", "natural numbers"),
    (NATURALS, "h(%'c')", "%'c'", "natural numbers"),
    (NATURALS, "a %+ b", "%+", "natural numbers"),
    (NATURALS + "let c = %n /* next */\n %+ %1 in\n", "c", "c", "natural numbers"),
    (NATURALS + "let %c = %1  d:nat = %c in\n", "h(d:nat)", "d:nat", "natural numbers"),
    (NATURALS + "macros: next(%n, %m) = %n %+ %m\n", "next(a, b)", "next", "natural numbers"),
    ("let side = diff(a, b) in\n", "side", "side", "diff is not supported"),
    (COMMUTES, "h(com(a, b))", "com", "do not terminate"),
    (COMMUTES + "equations: g(x) = com(x, x)\n", "g(a)", "g", "do not terminate"),
    (COMMUTES + "equations: g(com(x, x)) = x\n", "g(a)", "g", "the rules for g bring in com"),
    (COMMUTES + "equations: g(k(x)) = x, k(com(x, x)) = k2(x), g(k2(x)) = com(x, x)\n", "k(a)", "k",
     "com"),
    ("builtins: signing\nequations: sign(x, y) = sign(y, x)\n", "verify(a, b, c)", "verify",
     "the rules for verify bring in sign"),
    ("equations: g(x XOR y) = g(x) XOR g(y)\n", "g(a)", "g", "not confluent"),
    (DH + "equations: g(x^~y) = x\n", "g(a)", "g", "which rules may not"),
    (DH + "equations: g(x * x) = x\n", "g(a)", "g", "which rules may not"),
    (DH + "equations: g(x) = DH_neutral\n", "g(a)", "g", "which rules may not"),
    ("use diffie-hellman\nequations: g(inv(x)) = x\n", "g(a)", "g", "not confluent"),
    (DH + "equations: recip(x, y) = recip(y, x)\n", "recip(a * b, c)", "recip", "do not terminate"),
    ("macros: m(x) = x\nequations: g(m(x)) = x\n", "g(a)", "g", "does not expand there"),
    ("functions: g/1 [idempotent]\n", "g(a)", "g", "the attribute idempotent of g"),
    ("functions: g/2 [data]\n", "g_2(a)", "g_2", "the attribute data of g"),
]  # fmt: skip


@pytest.mark.parametrize(("above", "term", "token", "cause"), GAPS, ids=range(len(GAPS)))
def test_refused_only_where_it_is_reached(above, term, token, cause):
    problem = tamarin(above + "fst(z) XOR h(w) = h(w) XOR 'a'")
    assert output.unifier_lines(problem, unify(problem, proof=True)) == ["{z -> <'a', V1>}"]
    assert problem.warnings == ()
    assert parse_problem(str(problem)) == problem
    for relation in "= ", "!=":
        with pytest.raises(InputError, match=cause) as caught:
            tamarin(f"{above}z {relation} {term}")
        place = above.count("\n") + 1, term.index(token) + 6
        assert (caught.value.line, caught.value.column) == place


# What stands above, an equation that reaches beyond the class, and its unifiers.
ANSWERED = [
    (PAIRING, "em(x, pmult(~a, 'p')) = em('q', 'p')", ["{x -> pmult(inv(~a), 'q')}"]),
    (PAIRING + "macros: key(a) = em(a, 'p')\n", "key(x) = em('p', 'q')", ["{x -> 'q'}"]),
    ("functions: c/0, d/0\nequations: c = d, g(x) = c\n", "g(a) = x", ["{x -> d}"]),
    ("functions: g/2 [AC]\nequations: g(x, x) = x\n", "('a' g x) = 'a'", ["{x -> 'a'}"]),
    ("builtins: multiset\nequations: g(x + x) = x\n", "g(x) = 'a'", ["{x -> 'a' ++ 'a'}"]),
    (MANY, "d119(x) = 'a'", ["{x -> e('a')}"]),
    (
        "functions: plus/2 [AC], nil/0\n"
        "equations: plus(plus(x, y), x) = y, plus(x, x) = nil, plus(x, nil) = x\n",
        "plus(x, 'a') = 'b'",
        ["{x -> plus('a', 'b')}"],
    ),
    (
        "functions: mix/2 [AC]\nequations: mask(box(m, r), s) = box(m, mix(r, s))\n",
        "mask(y, 'b') = box(v, mix('a', 'b'))",
        ["{y -> box(v, 'a')}"],
    ),
    ("equations: open(seal(~k, m)) = m\n", "open(y) = 'a'", ["{y -> seal(~V1, 'a')}"]),
    (
        f"equations: get({'w(' * 60}x{')' * 61} = x\n",
        f"get({'w(' * 60}y{')' * 61} = 'a'",
        ["{y -> 'a'}"],
    ),
]


@pytest.mark.parametrize(("above", "asked", "lines"), ANSWERED, ids=range(len(ANSWERED)))
def test_equations_that_converge_are_answered_and_cost_other_problems_no_proof(above, asked, lines):
    problem = tamarin(above + asked)
    assert (output.unifier_lines(problem, unify(problem)), problem.warnings) == (lines, ())
    assert check(problem, str(unify(problem)), require_minimal=True).ok
    with pytest.raises(InputError, match="a proof does not reach beyond the class"):
        unify(problem, proof=True)
    other = tamarin(above + "fst(z) XOR h(w) = h(w) XOR 'a'")
    assert len(verify_proof(unify(other, proof=True).proof)[0]) == 1
    assert [parse_problem(str(p)) for p in (problem, other)] == [problem, other]


def test_the_order_of_statements_and_problems_does_not_matter():
    with pytest.raises(InputError, match="1:5: the equation for com"):
        tamarin("z = com(a, b)\n" + COMMUTES)
    with pytest.raises(InputError, match="4:1: the equation for com at <problems>:2:12"):
        parse_problems(f"syntax tamarin\n{COMMUTES}problem p\ncom(a, b) = z")
    with pytest.raises(InputError, match="the equation for com"):
        parse_problems(f"syntax tamarin\n{COMMUTES}problem p\nsyntax xorunify\ncom(a, b) = Z")
    first, second = parse_problems(
        f"problem p\n{COMMUTES}z = 'a'\nproblem q\ncom(a, b) = z", syntax="tamarin"
    )
    assert len(unify(first)) == len(unify(second)) == 1


def test_the_pairing_is_free_where_the_model_declares_it():
    assert len(unify(tamarin("functions: em/2\nem(a, b) = em(b, 'c')"))) == 1
    (unifier,) = unify(tamarin(PAIRING + "functions: em/2\nem(a, b) = em(b, 'c')"))
    assert len(unifier) == 1


def test_of_two_rules_that_overlap_the_inner_one_stays():
    for equations in "g(k(x)) = x, k(e(x)) = x", "k(e(x)) = x, g(k(x)) = x":
        problem = tamarin(f"equations: {equations}\nk(z) = 'a'")
        assert output.unifier_lines(problem, unify(problem)) == ["{z -> e('a')}"]
        with pytest.raises(InputError, match="not confluent"):
            tamarin(f"equations: {equations}\ng(z) = 'a'")


@pytest.mark.parametrize(
    ("equations", "follows"),
    [
        ("eq(x, x) = yes, eq(x, y) = no", "(yes = no|no = yes)"),
        ("g(<x, y>) = x, g(<x, y>) = y", "x = y"),
        ("g(x) = h(g(x))", r"g\(x\) = h\(g\(x\)\)"),
    ],
)
def test_equations_that_are_not_convergent_draw_a_warning(equations, follows):
    above = f"functions: yes/0, no/0\nequations: {equations}\n"
    (warning,) = tamarin(above + "z = yes").warnings
    assert re.search(f"not convergent, and give {follows}", warning)


@pytest.mark.parametrize(
    "equations",
    [
        "p(p(x, y), x) = y, p(x, x) = yes, p(x, yes) = x",
        "f(x, y) = p(x, y), f(x, y) = p(y, x)",
        "f(x, y) = p(x, p(y, yes)), f(x, y) = p(x, y, yes)",
        "f(x, y) = h(x XOR y), f(x, y) = h(y XOR x)",
        "f(x, y) = x XOR x, f(x, y) = zero",
        "f(x, y) = x ++ y, f(x, y) = y ++ x",
        "f(x, y) = 'g'^x^y, f(x, y) = 'g'^y^x",
        "f(x, y) = g(p(x, y), p(y, x)), f(x, y) = yes, g(x, x) = yes",
        "f(~x, y) = yes, f($x, y) = no",
        "f(~x, y) = yes, f(h(x), y) = no",
        "f(x, y) = g(x, y), f(x, y) = yes, g(x, y) = fst(<yes, x * y>)",
        "f(x, y) = yes, f(x, y) = g0(x), g9(x) = yes, "
        + ", ".join(f"g{i}(x) = g{i + 1}(x)" for i in range(9)),
    ],
)
def test_pairs_that_may_join_by_a_law_or_later_draw_none(equations):
    above = "builtins: xor, multiset, diffie-hellman\nfunctions: yes/0, no/0, p/2 [AC]\n"
    assert tamarin(f"{above}equations: {equations}\n<yes, z> = <no, z>").warnings == ()


def test_a_rule_that_ends_only_by_its_sort_is_not_said_to_loop():
    (warning,) = tamarin("equations: f(~x, y) = h(f(h(~x), y))\nz = 'a'").warnings
    assert warning.startswith("the rules are assumed to terminate")


@pytest.mark.parametrize(
    "equations",
    [
        "f(x, y) = <p(x, y), yes>, f(x, y) = <p(y, x), no>",
        "f(p(x, y), z) = yes, f(x, y) = no",
        "f(~x, y) = yes, f(x, y) = no",
        "f($x, y) = yes, f('a', y) = no",
    ],
)
def test_a_clash_that_no_law_can_mend_is_still_found(equations):
    with pytest.raises(InputError, match="not convergent"):
        tamarin(f"functions: yes/0, no/0, p/2 [AC]\nequations: {equations}\nyes = no")


def test_a_symbol_that_a_builtin_declares_anew_is_refused_only_if_it_is_reached():
    above = "functions: h/2\nbuiltins: hashing\n"
    assert len(unify(tamarin(above + "x = 'a'"))) == 1
    for asked in "h(x, y) = z", "h(x) = z":
        with pytest.raises(InputError, match=r"3:1: h is (declared with another|a symbol with 1)"):
            tamarin(above + asked)


def many(template, size):
    return "equations: " + ", ".join(template.format(i=i) for i in range(size)) + "\n"


def test_any_number_of_equations_may_go_unreached():
    theory = parse_theory(many("d{i}(e{i}(x)) = x", 1100), syntax="tamarin")
    assert len(unify("d3(y) = 'a'", theory=theory, syntax="tamarin")) == 1
    with pytest.raises(InputError, match=r"d1099 at .* more than the limit of 1,000 rules"):
        unify("d1099(y) = 'a'", theory=theory, syntax="tamarin")


def test_a_clash_is_found_after_a_thousand_harmless_equations():
    above = "functions: yes/0, no/0\n" + many("d{i}(e{i}(x)) = x", 1100)
    with pytest.raises(InputError, match="not convergent"):
        tamarin(above + "equations: eq(x, x) = yes, eq(x, y) = no\nyes = no")


@pytest.mark.parametrize("template", ["d{i}(e{i}(x)) = x", "d{i}(x XOR y) = x", "d{i}(%x) = %x"])
def test_reading_equations_takes_linear_work(template):
    def calls(size):
        profile = cProfile.Profile()
        profile.runcall(parse_theory, many(template, size), syntax="tamarin")
        return sum(entry.callcount for entry in profile.getstats())

    assert calls(800) < 6 * calls(200)


@pytest.mark.parametrize("steps", [100, 3000, 20_000, 60_000])
def test_a_timeout_holds_while_a_model_is_read(steps, monkeypatch, tmp_path):
    (model := tmp_path / "m.spthy").write_text(f"theory T begin {many('f(c{i}(x)) = x', 250)} end")
    count_steps(monkeypatch.setattr, steps)
    words = ["solve", "--theory", str(model), "--timeout", "1", "-e", "y = z"]
    try:
        done = CliRunner().invoke(xorunify, words, standalone_mode=False, catch_exceptions=False)
        message = done.output
        assert done.return_value == 3
    except LimitError as error:
        message = str(error)
    assert "the time limit of 1 s ran out while reading" in message


def test_what_they_equate_without_rewriting_is_refused():
    with pytest.raises(InputError, match="not convergent"):
        tamarin("functions: yes/0, no/0\nequations: eq(x, x) = yes, eq(x, y) = no\nyes = no")


def test_every_question_keeps_out_of_a_gap():
    above, symbol = COMMUTES, "com"
    theory = pickle.loads(pickle.dumps(parse_theory(above, syntax="tamarin")))
    x, y, a, b = Var("X"), Var("Y"), App("a"), App("b")
    one, other = App(symbol, a, b), App(symbol, b, a)
    problem = pickle.loads(pickle.dumps(tamarin(above + "X = Y")))
    wider = Theory("multisets diffie-hellman")
    questions = [
        lambda: unify(one, other, theory=theory),
        lambda: unify(Problem([(one, other)]), theory=theory),
        lambda: unify([(one, other)], theory=wider | theory),
        lambda: unify(f"{one} =? {other}", theory=problem.theory),
        lambda: unify(f"rule g({symbol}(X, Y)) -> X; g(Z) =? a", theory=theory),
        lambda: equal(one, other, theory=theory),
        lambda: normalize(str(one), theory=theory),
        lambda: match(one, other, theory=theory),
        lambda: parse_term(f"{above}{one}", syntax="tamarin"),
        lambda: subsumes({x: one}, {x: other}, [x], theory=theory),
        lambda: check(problem, [{x: one, y: other}]),
        lambda: check(problem, [{"X": [symbol, ["a"], ["b"]]}]),
        lambda: check(problem, f"{{X -> {one}, Y -> {other}}}"),
        lambda: check(problem, f"let t = {one}\n{{X -> t}}"),
        lambda: check(problem, [{"X": str(one), "Y": str(other)}]),
    ]
    for question in questions:
        with pytest.raises(InputError, match=r"is not supported"):
            question()
    assert check(problem, "{X -> Y}").ok


def test_a_conformance_run_keeps_out_of_a_gap_or_says_that_it_cannot():
    above = PAIRING + "equations: g(x, y) = g(y, x)"
    assert_conforms(unify, examples=40, theory=parse_theory(above, syntax="tamarin"))
    theory = parse_theory(above + ", d(g(x, x)) = x", syntax="tamarin")
    with pytest.raises(InputError, match="the equation for g"):
        assert_conforms(unify, examples=40, theory=theory)


@pytest.mark.scaled
def test_rules_that_are_not_reached_change_no_answer():
    """With the rules of one head as a gap, each answer is right in the whole theory."""
    answered, refused = set(), set()
    for seed in range(count(40, 1500)):
        whole = rule_set(seed)
        heads = list(dict.fromkeys(rule.left.symbol for rule in whole.rules))
        head = heads[seed % len(heads)]
        try:
            part = Theory(rules=[rule for rule in whole.rules if rule.left.symbol != head])
        except InputError:  # The others are confluent only with it.
            continue
        part = noted(part, Notes((((head,), "a gap"),)))
        for problem in distinct_problems(whole, 12, seed, disequations=True, max_size=10):
            try:
                asked = Problem(problem.equations, theory=part, disequations=problem.disequations)
            except GapError:
                refused.add(problem)
                continue
            answered.add(problem)
            assert check(problem, unify(asked), require_minimal=True).ok, problem
    assert min(len(answered), len(refused)) > count(60, 2500)
