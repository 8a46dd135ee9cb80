import json
import pickle
import random
from contextlib import suppress
from functools import partial
from pathlib import Path

import pytest

from tests import clocks
from tests.support import count
from xorunify import (
    InputError,
    LimitError,
    Theory,
    Var,
    check,
    parse_problem,
    parse_problems,
    parse_term,
    parse_theory,
    unify,
)
from xorunify.model import output
from xorunify.model.problem import nodes
from xorunify.text import answers
from xorunify.text.source import Source
from xorunify_normalize.limits import MAX_NESTING, unlimited

DH = "builtins: diffie-hellman\n"
BAGS = "builtins: multiset\n"
AC = "functions: f/2 [AC]\n"


def tamarin(text):
    return parse_problem(text, syntax="tamarin")


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("<x, ~n, $A, 'c', ~'m'>", "vars x; vars n : fresh; <x, n, A:pub, c:pub, m:fresh>"),
        ("<n:fresh, ~n, A:pub, x:msg, x.0>", "vars x; vars n : fresh; <n, n, A:pub, x, x>"),
        ("X XOR zero ⊕ 'a'XOR'b'", "X + 0 + a:pub + b:pub"),
        ("senc{M, N}K XOR Y", "senc(<M, N>, K) + Y"),
        ("aenc{M}pk(K)", "aenc(M, pk(K))"),
        ("h(A, B, C)", "h(<A, B, C>)"),
        ("functions: h/2, kdf/1, c/0\nh(c, kdf(A, B))", "h(c, kdf(<A, B>))"),
        ("functions: enc/2,\n  f/1 [private],\nenc(M, K)", "{M}K"),
        ("functions: c/0\n<c(), h(c()), zero()>", "<c, h(c), 0>"),
        ("builtins: signing\n<true, verify>", "vars verify_var; <true, verify_var>"),
        (DH + "G^~A^$B", "exp(exp(G, A:fresh), B:pub)"),
        (DH + "G^(~A * inv(~B * inv(~C)))", "exp(root(exp(G, A:fresh), B:fresh), C:fresh)"),
        (DH + "G^inv(~A) XOR G^1 XOR exp(G, h(X))", "root(G, A:fresh) + G + exp(G, h(X))"),
        (DH + "senc{M}K^~A", "exp(senc(M, K), A:fresh)"),
        (DH + "G^(~A XOR h(X))^fst(~B)", "exp(exp(G, A:fresh + h(X)), fst(B:fresh))"),
        (DH + "<A * B^C^D, inv(A), 1>", "<mult(A, exp(exp(B, C), D)), recip(A), one>"),
        (DH + "<DH_neutral, one, one(), G^inv(X)>", "<neutral, one, one, exp(G, recip(X))>"),
        (DH + "<recip(X), 'one', X * Y>", "<recip_fun(X), one_pub_name:pub, mult(X, Y)>"),
        (DH + "functions: DH_neutral/0\nDH_neutral", "neutral"),
        (BAGS + DH + "A + B XOR C * D ++ E", "union(A, B + mult(C, D), E)"),
        (BAGS + "functions: union/2\nunion(A, B) + C", "union(union_fun(A, B), C)"),
        (AC + "<A f B f (C f D), f{A}B>", "ac f; <f(A, B, f(C, D)), f(A, B)>"),
        ("functions: union/2 [private, AC]\nA union B", "union_fun(A, B)"),
        ("let k = h(A)\n    m = <k, k>\nin senc{m}k", "senc(<h(A), h(A)>, h(A))"),
        ("functions: enc/1\n<enc(A, B), enc.2(A, B)>", "<enc_fun(<A, B>), {A}B>"),
        ("functions: enc/0\n<enc, enc_fun>", "vars enc_fun_var; <enc_fun, enc_fun_var>"),
        ("<x.00, x.010, ~y.01, y.1:fresh>", "vars x x_10; vars y_1 : fresh; <x, x_10, y_1, y_1>"),
        ("<' a', '\ta', ~' b', 'c ', 'c'>", "<a:pub, a, b:fresh, c_:pub, c:pub>"),
        ("<'v.01', 'v.1'>", "<v_01:pub, v_1:pub>"),
        ("<<X>, <h(<Y>)>>", "<X, h(Y)>"),
        ("f(A, B,\n)", "f(A, B)"),
        ("<~5G_key, $10, 5G, 3d(A)>", "consts _3d; <_5G_key:fresh, _10:pub, _5G, _3d(A)>"),
        ("let a = A  b = h(a)  a = <a, b>  5G = a  5G = h(5G) in 5G", "h(<A, h(A)>)"),
        ("0XOR A", "0 + A"),
        (DH + "let exp = G^~A  root = h(exp)\nin exp(root, ~A)", "exp(h(exp(G, A:fresh)), A)"),
        ("builtins: signing\nlet pk = pk(K) enc = <pk, pk> in enc", "<pk(K), pk(K)>"),
        ("let 5G = h(A)  k.1 = 5G  m:msg = k.1 in m", "h(A)"),
        (DH + "G\n  ^ A\n  * B\n  XOR C", "mult(exp(G, A), B) + C"),
        (AC + "A\n f B", "f(A, B)"),
        ("functions: f(bitstring, Any):key,\n c():bitstring [private]\nf(c, A)", "f(c, A)"),
        ("functions: kdf(key):key,\nkdf(A, B)", "kdf(<A, B>)"),
        ("functions: fst/1[destructor], pair/2, d/1 [private, destructor]\nd(A, B)", "d(<A, B>)"),
        ("functions: f/1 [constructor, NDC], g/2[NDC-diff,]\nf(A)", "f(A)"),
        ("macros:fresh", "vars macros : fresh; macros"),
        ("/* a /* nested */ comment */ f(A) // more", "f(A)"),
    ],
)
def test_terms_mean_what_they_do_there(theirs, ours):
    assert parse_term(f"syntax tamarin\n{theirs}") == parse_term(ours)


def test_words_with_one_stem_are_different_names():
    words = "x, ~x, $x, 'x', ~'x', x(zero), x.1, x_1, 'x 1', '1', '_1', 'a//b#c/*', consts, enc"
    problem = tamarin(f"<{words}> = y")
    assert sum(1 for term in nodes(problem) if len(term.args) < 2) == 16
    assert f"<{words}> =? y" in str(problem)


@pytest.mark.parametrize(
    "text",
    [
        "let k = h(~k)\nk = x",
        "let unused = ~n\n'n' = x",
        "equations: k(e(m, k)) = m\nk(k) = ~k",
        "equations: d(e(k)) = k, k(e(m)) = m\nk(k) = ~m",
        "let k = h(x) in\nequations: d(e(m, k), k) = m\nd(k, y) = 'a'",
        "functions: enc/1\nequations: d(enc(m, k)) = m\nenc(x, y) = enc.2(x, y)",
        "equations: d(enc.2(m, k)) = m\nfunctions: enc/1\nenc(x, y) = z",
        DH + "'1'^1 = <'zero', zero>",
        DH + "<one:msg, DH_neutral:msg, zero:msg> = <one, DH_neutral, zero>",
        DH + "functions: mult/2, neutral/0, one/0\nmult(neutral, one) * recip(x) = inv(1)",
        DH + "equations: recip(recip(x)) = x\nrecip(x) = inv(y)",
        DH + "let neutral = 'one' in x^inv(y) = <neutral, ~one, $mult>",
        "let k = 'one'\nproblem p\nuse diffie-hellman\nk = 1",
        BAGS + "functions: union/2 [AC], enc/2 [AC]\nunion(x, y, z) + x = enc(x, y, z)",
        "ac union\nx + y = z",
        "let e = k in e(a) = ~in",
        "let a = k\nequations: d(a(x), a) = x\ny = z",
        "equations: d(x, a) = x\nproblem p\na(k) = y",
        "let s = 'k'\nproblem p\n~k = s",
        "functions: a/2\nequations: d(x, a) = x\na = y",
        "y = $a\nequations: d(x, a) = x",
        DH + "let exp = 'g'^~5G in <exp, $10, '10', 2a> = 3des(x)",
        "macros: m(x) = <x, ~k, $A>, n() = 'm'\nm(k) = <~x, n, ~m>",
        "equations: f(x, y) = f(y, x), g(x) = em(x, x), d(e(x)) = x\nd(x) = f",
        f"let k = 'a'\n{AC}x f k = y",
    ],
)
def test_a_word_keeps_its_name_when_the_problem_is_printed(text):
    assert parse_problem(str(tamarin(text))) == tamarin(text)


@pytest.mark.parametrize(
    ("text", "unifiers"),
    [
        ("~a XOR ~b = ~'m' XOR ~'n'", ["{~a -> ~'m', ~b -> ~'n'}", "{~a -> ~'n', ~b -> ~'m'}"]),
        ("~n = $A", []),
        ("<~5G, $10, 2a> = <~'n', '1', $10>", ["{~5G -> ~'n', $10 -> '1', 2a -> '1'}"]),
        ("builtins: dest-signing\nverify(x, 'm', pk(~k)) = true", ["{x -> sign('m', ~k)}"]),
        (
            "builtins: dest-pairing, dest-symmetric-encryption\nsdec(x, k) = ~m",
            ["{x -> senc(~m, k)}"],
        ),
        ("builtins: dest-asymmetric-encryption\nadec(x, k) = ~m", ["{x -> aenc(~m, pk(k))}"]),
        (
            "builtins: locations-report, reliable-channel\ncheck_rep(x, l) = ~m",
            ["{x -> rep(~m, l)}"],
        ),
        ("builtins: bilinear-pairing\n'g'^x = 'g'", ["{x -> 1}"]),
        ("~n = 'n'", []),
        ("fst(x) = 'a' & snd(x) = ~n", ["{x -> <'a', ~n>}"]),
        ("builtins: symmetric-encryption\nsdec(x, ~k) = '1'", ["{x -> senc('1', ~k)}"]),
        ("builtins: revealing-signing\ngetMessage(x) = 'm'", ["{x -> revealSign('m', V1)}"]),
        (
            "functions: e/2, d/2\nequations: d(e(m, k), k) = m\nd(m, ~k) = 'a'",
            ["{m -> e('a', ~k)}"],
        ),
        (DH + "x^~'a' = 'g'^~'b'", ["{x -> 'g'^(~'b' * inv(~'a'))}"]),
        (DH + "x^~'a' = x^~'b'", ["{x -> DH_neutral}"]),
        (DH + "'g'^x = 'g'", ["{x -> 1}"]),
        (DH + "'g'^(x * ~'a') = 'g'^~'b'", ["{x -> ~'b' * inv(~'a')}"]),
        (BAGS + "Sqn + '1' = ~'s' + '1' + '1'", ["{Sqn -> ~'s' ++ '1'}"]),
        (BAGS + "x + x = x", []),
        (AC + "x f 'a' = f('a', 'b', 'c')", ["{x -> f('b', 'c')}"]),
    ],
)
def test_answers_are_in_the_same_notation(text, unifiers):
    problem = tamarin(text)
    assert sorted(output.unifier_lines(problem, unify(problem))) == unifiers
    assert check(problem, "\n".join(unifiers) or "no unifier").ok


@pytest.mark.parametrize(
    ("answer", "status"),
    [
        ("{~k -> ~k.1, ~n -> ~k.1, x -> z XOR 'a', k -> z}", "pass"),
        ("{~k -> ~n, x -> k XOR 'a'}", "pass"),
        ("{~k -> ~'n', ~n -> ~'n', x -> k XOR 'a'}", "fail"),
        ("{~k -> n, ~n -> n, x -> k XOR 'a'}", "fail"),
        ("{~k -> ~n, x -> k XOR a}", "fail"),
    ],
)
def test_answers_in_text_and_in_json(answer, status):
    problem = tamarin("<~k, x XOR k> = <~n, 'a'>")
    as_json = [dict(binding.split(" -> ") for binding in answer[1:-1].split(", "))]
    assert check(problem, answer).status == check(problem, as_json).status == status


def test_an_answer_in_the_other_syntax_or_in_trees():
    problem = tamarin("<~k, x XOR k> = <~n, 'a'>")
    assert check(problem, "syntax xorunify\n{k_fresh -> n, x -> k + a}").ok
    assert check(problem, [{"k_fresh": {"var": "n"}, "x": ["xor", {"var": "k"}, ["a"]]}]).ok
    assert check("X + Y =? a", "syntax tamarin\n{X -> z XOR a, Y -> z}").ok


def test_a_key_in_either_unicode_form():
    assert check(tamarin("~\u00c5 = ~'n'"), [{"~\u212b": "~'n'"}]).ok


def test_the_statement_holds_for_the_file_or_for_one_problem():
    file = "// a model\nsyntax tamarin\nfunctions: c/0\nproblem p\nx = c\nproblem q\ny = c"
    assert [p.variables for p in parse_problems(file)] == [(Var("x"),), (Var("y"),)]
    file = "problem p\nsyntax tamarin\nx = y\nproblem q\nX = y"
    assert [len(p.variables) for p in parse_problems(file)] == [2, 1]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("x + y = z", "1:3", "needs the line `builtins: multiset`"),
        ("x ++ y = z", "1:3", "are not XOR"),
        ("x = mun(y, z)", "1:5", "written with + or ++"),
        (BAGS + "x = union(y, z)", "2:5", "`functions: union/2`"),
        ("functions: union/2\n" + BAGS, "2:11", "union is in use above"),
        (BAGS + "x = y +", "2:8", "a term is missing after `+`"),
        (BAGS + "equations: x + x = x", "2:12", "which rules may not"),
        ("builtins: hashng", "1:11", "hashng is not supported"),
        ("x = em(y, z)", "1:5", "bilinear pairing"),
        ("x = %n", "1:5", "natural numbers"),
        ("x = diff(y, z)", "1:5", "diff is not supported"),
        ("functions: f/2 [AC,,]", "1:20", "unexpected"),
        ("functions: f(a, b)", "1:19", ""),
        ("let a = x in\nlet a = y in", "2:5", "already names a term"),
        ("x = 1st", "1:5", ""),
        ("x = y\nnames: z = x", "2:8", "x has a name already"),
        ("names: z = x, z = ~x", "1:15", "z is not free"),
        ("names: pair = f()", "1:8", "pair is not free"),
        ("x = <>", "1:6", "unexpected `>`"),
        ("x\n* y = z", "2:1", "builtins: diffie-hellman"),
        ("functions: f/3 [AC]", "1:12", "is binary"),
        ("functions: f/2 [AC], f/2", "1:22", "both with [AC] and without"),
        ("builtins: diffie-hellman\nfunctions: inv/2 [AC]", "2:12", "reserved"),
        ("f(x) = y\nfunctions: f/2 [AC]", "2:12", "with 1 argument before"),
        (AC + "f(x) = y", "2:1", "two or more arguments"),
        (AC + "x f y XOR z = w", "2:7", "needs brackets"),
        (AC + "x XOR y f z = w", "2:9", "needs brackets"),
        (AC + "functions: g/2 [AC]\nx f y g z = w", "3:7", "needs brackets"),
        (AC + DH + "x^y f z = w", "3:5", "needs brackets"),
        (AC + DH + "x f y^z = w", "3:6", "needs brackets"),
        ("functions: f/2\nx f y = z", "2:3", "unexpected `f`"),
        ("builtins: diffie-hellman\nfunctions: inv/1", "2:12", "reserved"),
        ("functions: inv/1\nbuiltins: diffie-hellman", "2:11", "inv is declared above"),
        ("functions: zero/0\nbuiltins: xor", "2:11", "zero is declared above"),
        ("builtins: xor\nfunctions: xor/2", "2:12", "reserved"),
        ("x = zero\nfunctions: zero/0", "2:12", "zero is read as that of XOR above"),
        ("equations: f(zero, x) = x\nfunctions: zero/0", "2:12", "read as that of XOR above"),
        ("functions: Xor/2", "1:12", "reserved"),
        ("functions: f/", "1:14", "arity is missing"),
        ("functions: f/2\nf(x) = y", "2:1", "with 1 argument here"),
        ("equations: f(x) = y", "1:12", "on the right only"),
        ("x = 'g'^~a", "1:8", "builtins: diffie-hellman"),
        ("x = inv(k)", "1:5", "inv needs the line `builtins: diffie-hellman`"),
        ("x = DH_neutral", "1:5", "builtins: diffie-hellman"),
        ("x = y * z", "1:7", "builtins: diffie-hellman"),
        ("x = 1", "1:5", "builtins: diffie-hellman"),
        (DH + "x = mult(y, z)", "2:5", "written with *"),
        (DH + "x = y *", "2:8", "a term is missing after `*`"),
        (DH + "equations: x * x = x", "2:12", "which rules may not"),
        (DH + "equations: x^x = x", "2:12", "which rules may not"),
        ("equations: x = f(x)", "1:12", "needs a left side"),
        (DH + "let one = '1' in x = one", "2:22", "one is a constant of diffie-hellman"),
        ("functions: enc/3\nenc(x, y) = z", "2:1", "with 2 arguments here"),
        ("functions: enc/2\nenc(x) = z", "2:1", "enc takes 2 arguments"),
        ("enc(x, y) = z\nfunctions: enc/1", "2:12", "already a symbol with 2 arguments"),
        ("equations: d(enc(m, k)) = m\nproblem p\nfunctions: enc/1", "3:12", "already a symbol"),
        ("x = ' '", "1:5", "is empty"),
        ("x = '/*c*/a'", "1:5", "start of a comment"),
        ("x = ' //a'", "1:5", "start of a comment"),
        ("x = c()", "1:5", "functions: c/0"),
        ("x = h(y, )", "1:10", "unexpected `)`"),
        ("x = {m}k", "1:5", "senc{m}k"),
        ("x = 2", "1:5", "in quotes"),
        ("x = 'a", "1:5", "not closed"),
        ("x = ~f(y)", "1:5", "takes no arguments"),
        ("x:bitstring = y", "1:1", "no sort bitstring"),
        ("x = inv(y, z)", "1:5", "1 argument"),
        ("x = ~n:pub", "1:5", "two sorts"),
        ("consts n : fresh", "1:10", "~'x'"),
        ("let s = ~k\nproblem p\nk = s", "3:1", "needs another name"),
        ("theory T\nbegin\nrule R: [Fr(~k)] --> []\nend", "1:8", "paste only its builtins:"),
        ("rule R: [Fr(~k)] --> [Out(~k)]", "1:7", "paste only its builtins:"),
    ],
)
def test_refusals(text, place, words):
    with pytest.raises(InputError) as caught:
        parse_problems(text, syntax="tamarin")
    assert str(caught.value).startswith(f"<problems>:{place}: ")
    assert words in str(caught.value)


def sample(name):
    return parse_problems((Path(__file__).with_name("inputs") / f"{name}.xu").read_bytes())


def lines(problem):
    return output.unifier_lines(problem, unify(problem))


def test_a_let_does_not_reach_into_equations():
    assert list(map(lines, sample("let"))) == [["{y -> 'a'}"]]
    above = "let k = h(x) in\nproblem p\nequations: d(e(m, k), k) = m\n"
    assert lines(tamarin(above + "d(e(y, ~j), ~j) = k")) == ["{y -> h(x)}"]
    assert lines(tamarin("let k = 'a'\nequations: k(e(m, k)) = m\nk(e(y, z)) = k")) == [
        "{y -> 'a'}"
    ]
    # `rule` is our own statement, and sees what stands above it in either syntax.
    above = "functions: c/0\nlet k = c\nrule d(e(m, k)) -> m\n"
    assert lines(tamarin(above + "d(e(y, z)) = y")) == ["{z -> c}"]


def test_a_later_builtin_may_turn_an_exponent_into_a_product():
    assert list(map(lines, sample("late-builtin"))) == [["{x -> senc(~a * ~b, y)}"]]
    power, later = "'g'^sdec(x, y)", "builtins: symmetric-encryption\n"
    problem = tamarin(f"{DH}{power} = 'g'")
    assert len(unify(problem, theory=Theory("signing"))) == 0
    for solution in (
        unify(problem, theory=Theory("symmetric-encryption")),
        unify([(DH + power, later + "'g'")], syntax="tamarin"),
    ):
        assert output.unifier_lines(solution.problem, solution) == ["{x -> senc(1, y)}"]
    assert lines(tamarin(f"{DH}let k = {power}\nproblem p\n{later}z = 'a'")) == ["{z -> 'a'}"]


@pytest.mark.parametrize(
    ("text", "theory", "unifier"),
    [
        ("x + 'a' = 'b' + 'a'", Theory("multisets"), "{x -> 'b'}"),
        ("x + 'a' = 'b' + 'a'", Theory(ac=["union"]), "{x -> 'b'}"),
        ("x f 'a' = f('a', 'b', 'c')", Theory(ac=["f"]), "{x -> f('b', 'c')}"),
        ("functions: f/2\nf(x, 'a') = f('a', 'b', 'c')", Theory(ac=["f"]), "{x -> f('b', 'c')}"),
        ("union(x, 'a') = union('a', 'b')", "functions: union/2 [AC]", "{x -> 'b'}"),
        ("root(x) = 'a'", "equations: root(square(m)) = m", "{x -> square('a')}"),
        ("recip(x) = 1", f"{DH}{BAGS}equations: recip(e(m)) = m", "{x -> e(1)}"),
    ],
)
def test_a_theory_from_elsewhere(text, theory, unifier):
    theory = parse_theory(theory, syntax="tamarin") if isinstance(theory, str) else theory
    problem = parse_problem(text, theory=theory, syntax="tamarin")
    assert lines(problem) == [unifier]
    assert parse_problem(str(problem)) == problem


def test_enc_has_the_arity_that_the_model_declares():
    (problem,) = sample("unary-enc")
    assert lines(problem) == ["{x -> 'a', y -> 'b'}"]
    assert check("syntax tamarin; functions: enc/1; z = enc(<x, y>)", [{"z": "enc(x, y)"}]).ok
    theory = parse_theory("rule dec({M}K, K) -> M")
    mixed = parse_problem("functions: enc/1; dec(x, ~k) = enc(y)", theory=theory, syntax="tamarin")
    assert lines(mixed) == ["{x -> enc.2(enc(y), ~k)}"]
    assert check(mixed, str(unify(mixed))).ok


def test_names_are_told_apart_as_tamarin_does():
    space, index, zero = sample("lexical")
    assert list(map(lines, (space, index, zero))) == [["{}"], [], ["{x -> 'a'}"]]
    assert space.warnings == index.warnings == ()
    assert check(tamarin("x.1 = 'a'"), [{"x.01": "' a'"}]).ok


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x XOR 0 = 'a'", "0 is read as the zero of XOR, but in Tamarin it is a variable"),
        ("let k = 0\nproblem p\nx = k", "0 is read as the zero"),
        ("let zero = '0' in x = zero", "zero is read as its `let` says"),
        ("#ifdef A\nequations: f(x) = x\n#endif\nx = y", "#ifdef is read as a comment"),
    ],
)
def test_a_warning_where_the_text_is_in_doubt(text, words):
    (warning,) = tamarin(text).warnings
    assert words in warning


def test_a_warning_about_zero_stays_with_its_problem():
    first, second = parse_problems("problem p\nx = 0\nproblem q\nx = <zero, '0'>", syntax="tamarin")
    assert (len(first.warnings), second.warnings) == (1, ())


def test_limits_and_encodings():
    with pytest.raises(LimitError, match="nested deeper"):
        tamarin("'#' = " + "h(" * (MAX_NESTING + 1))
    assert tamarin("x = '" + "(" * (MAX_NESTING + 1) + "'").variables == (Var("x"),)
    text = "syntax tamarin\r\nx ⊕ 'clé' = ~n\r\n"
    assert parse_problems(text.encode("utf-16")) == parse_problems(text)


LEAVES = [
    *["x", "~x", "$x", "'x'", "~'x'", "x.1", "x_1", "~V1", "V1"],
    *[
        "'one'",
        "neutral",
        "~mult",
        "union",
        "'1'",
        "'а'",
        "'a'",
        "pk",
        "c",
        "zero",
        "vars",
        "t1",
        "enc",
    ],
]
EXPONENTS = ["~x", "$x", "'x'", "h(x)", "inv(~y)", "(~x*~y)"]


def written(chance, depth=2, *, wide=False):
    if depth == 0 or chance.random() < 0.3:
        return chance.choice(LEAVES + ["1", "DH_neutral"] * wide)
    s, t = written(chance, depth - 1, wide=wide), written(chance, depth - 1, wide=wide)
    if wide and chance.random() < 0.5:
        infix = [f"({s} {sign} {t})" for sign in "*^+"]
        return chance.choice([*infix, f"(({s}) f ({t}))", f"inv({s})"])
    forms = f"({s} XOR {t})", f"<{s}, {t}>", f"h({s}, {t})", f"pk({s})", f"enc{{{s}}}{t}"
    rare = f"x({s})", f"root({s}, {t})", f"dec({s}, {t})", f"fst({s})", f"recip({s})"
    return chance.choice([*forms, chance.choice(rare), f"({s}^{chance.choice(EXPONENTS)})"])


@pytest.mark.scaled
@pytest.mark.parametrize("wide", [False, True])
def test_problems_and_their_solutions_read_back(wide, monkeypatch):
    clocks.count_steps(monkeypatch.setattr, per_second=20_000)
    chance, seen, solved = random.Random(0), set(), 0
    above = DH + "functions: c/0, enc/2, dec/2\nequations: dec(enc(x, k), k) = x\n"
    above, term = (BAGS + AC) * wide + above, partial(written, chance, wide=wide)
    while len(seen) < count(80, 5000):
        problem = tamarin(f"{above}{term()} = y XOR {term()}\ny != {term(1)}")
        seen.add(problem)
        assert parse_problem(str(problem)) == problem
        assert str(pickle.loads(pickle.dumps(problem))) == str(problem)
        narrower = tamarin(f"{above}{term()} = {term()}")
        for asked in problem, narrower:
            with suppress(LimitError):
                solution = unify(asked, verify=False, timeout=5)
                solved += bool(solution)
                for text in str(solution), json.dumps(output.unifier_fields(asked, solution)):
                    (answer,) = answers.from_source(Source(text, "answer"), [asked])
                    assert answer(asked, unlimited) == list(map(dict, solution))
    assert solved > len(seen) / 2
