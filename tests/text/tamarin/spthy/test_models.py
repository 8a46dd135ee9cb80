"""Macros, and whole models as a theory."""

import json
import pickle
from pathlib import Path

import pytest

from tests.support import EXAMPLES, STORED, run
from xorunify import InputError, LimitError, check, parse_problem, parse_term, parse_theory, unify
from xorunify.model import output

DH = "builtins: diffie-hellman\n"
MODEL = EXAMPLES / "tag.spthy"
MODELS = Path(__file__).with_name("models")


def tamarin(text):
    return parse_problem(text, syntax="tamarin")


@pytest.mark.parametrize(
    ("macros", "written", "expanded"),
    [
        ("m(x, y) = <y, h(x)>", "m(y, x)", "<x, h(y)>"),
        ("m(x) = h(x)", "m(a, b)", "h(<a, b>)"),
        ("m(x, y) = <y, x>", "m{a, b}c", "<c, a, b>"),
        ("m(x) = x XOR 'a'", "m(m(b))^~c", "((b XOR 'a') XOR 'a')^~c"),
        ("m(x) = 'g'^x", "m(~a * ~b)", "'g'^(~a * ~b)"),
        ("m(x) = inv(x) * y", "m(a)", "inv(a) * y"),
        ("m() = <$A, k>", "<m(), m, $A, ~k>", "<<$A, k>, <$A, k>, $A, ~k>"),
        ("m(~x, $x, x.1) = <x:fresh, $x, x.01, x>", "m(a, b, c)", "<a, b, c, x>"),
        ("m(x) = <x, y>,\n  n(y) = m(m(y)),\n", "n(a)", "<<a, y>, y>"),
        ("m(x) = h(x),\n", "m(a)", "h(a)"),
        ("m(x, y) = x", "m(a, em(b, %n))", "a"),
        ("m(m) = h(m)", "m(m)", "h(m)"),
    ],
)
def test_a_macro_stands_for_its_body(macros, written, expanded):
    ours = tamarin(f"{DH}macros: {macros}\n{written} = z")
    theirs = tamarin(f"{DH}{expanded} = z")
    assert str(ours).splitlines()[-1] == str(theirs).splitlines()[-1]
    assert parse_problem(str(ours)) == ours


def test_answers_may_use_macros():
    problem = pickle.loads(pickle.dumps(tamarin("macros:m(x) = h(x), n() = 'a'\nz = h('a')")))
    assert check(problem, "{z -> m(n)}").ok
    assert check(problem, [{"z": "m(n())"}]).ok
    assert not check(problem, "{z -> m(m(n))}").ok
    with pytest.raises(InputError, match="m is a macro"):
        check(problem, [{"z": ["m", "'a'"]}])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("macros: m(x, x) = x", "1:14: the parameter x stands twice"),
        ("macros: m('a') = x", "1:11: 'a' is no variable"),
        ("macros: m(x) = m(x)", "1:9: m is already a symbol"),
        ("macros: m(x) = n(x), n(x) = x", "1:22: n is already a symbol"),
        ("macros: m(x) = x, m(x) = h(x)", "1:19: m is already a symbol"),
        ("builtins: hashing\nmacros: h(x) = x", "2:9: h is already a symbol"),
        ("macros: m(x) = <x,\nz = 'a'", "1:16: this `<` is not closed"),
        ("macros: m(x, y) = x\nm(a) = z", "2:1: m is a symbol with 1 argument here"),
        ("macros: m() = k\nlet k = 'a' in m = z", "k is a variable of this macro"),
        ("macros: m(x) = x\nproblem p\nsyntax xorunify\nm(a) = Z", "m is a macro"),
    ],
)
def test_refused_macros(text, words):
    with pytest.raises(InputError, match=words):
        tamarin(text)


@pytest.mark.parametrize(("body", "levels"), [("m{0}(m{0}(x))", 40), ("m{0}(x)", 2000)])
def test_macros_that_expand_without_measure(body, levels):
    chain = ", ".join(f"m{i + 1}(x) = {body.format(i)}" for i in range(levels))
    with pytest.raises(LimitError, match="macros expand past the limit"):
        tamarin(f"macros: m0(x) = h(x), {chain}\nm{levels}(a) = z")


def under(items, text="d(z) = c"):
    problem = parse_problem(text, theory=model(items), syntax="tamarin")
    return output.unifier_lines(problem, unify(problem)), problem.warnings


def model(items):
    return pickle.loads(pickle.dumps(parse_theory(f"theory T begin\n{items}\nend")))


RIGHT = "functions: c/0, d/1, e/1 equations: d(e(x)) = x"
WRONG = "equations: d(wrong(x)) = x"


@pytest.mark.parametrize(
    "items",
    [
        RIGHT,
        "functions\n : c\n/0\n[private],\nd(a):b,\n\nequations [convergent]:\nd\n(e(x))\n=\nx,",
        "function: c/0 /* , /* nested */ */ , // no\n test/1, end/0 equations: d(e(x)) = x",
        f"/* {WRONG} */ // {WRONG}\n{RIGHT}\ntext{{* it's {WRONG} \" /* *}}",
        f"rule equations: [In('end')] --[A(end)]-> [Out('{WRONG}')]\n{RIGHT}",
        f'lemma end: "All end #i. A(end) @ #i /* " */ ==> x = end\n" {RIGHT}',
        f'tactic: t\nprio: regex "/*" | regex "\\(//"\n{RIGHT}\nheuristic: {{t}}',
        f'export queries: "(* \\" {WRONG} *)"\n{RIGHT} options: translation-progress',
        f"{RIGHT}\nlet P = new end; out(end)\nprocess: !P",
        f"let P(functions, end) = in(equations); insert functions, end\n{RIGHT}",
        f"let P(macros:bitstring) = let end = macros in lock end\n{RIGHT}",
        f"predicates: Same(functions, end) <=> functions = end\n{RIGHT}",
        f'heuristic: o "./a//oracle"\n{RIGHT}',
        f'lemma l [heuristic=O "a//b/*"]: "F" {RIGHT}',
        f'lemma l: "F" simplify solve( A(end) @ #i ) case end by sorry qed {RIGHT}',
        f"{RIGHT}\nrule (modulo E) R: [] --> []\nend\n{WRONG} it's junk /*",
        f'{RIGHT}\n#ifdef SLOW\nlemma l: "F"\n#else\nrule R: [] --> []\n#endif',
        "functions: c/0 equations: d(e(x)) = x macros: m(x) = d(x), n() = c",
        "functions: c/0, d/1[destructor], e/1[private,constructor], fst/1[destructor], pair/2\n"
        "equations:\n d(e(x.1)) = x.1,\n fst(<x.1, x.2>) = x.1\n"
        "function: d (Any) : Any [destructor]",
    ],
)
def test_a_model_gives_its_declarations_and_nothing_else(items):
    assert under(items) == (["{z -> e(c)}"], ())


@pytest.mark.parametrize(
    "items",
    [
        f"#ifdef A\n{WRONG}\n#endif\n{RIGHT}",
        f"#define test\n#ifdef test\n{RIGHT}\n#endif",
        f"#ifdef A\n{WRONG}\n#else\n{RIGHT}\n#endif",
        f"#ifdef not A // or so\n{RIGHT}\n#else\n{WRONG}\n#endif",
        f"#define A\n#ifdef B | A & not C\n{RIGHT}\n#endif",
        f"#define A\n#ifdef not (B | A) & A\n{WRONG}\n#endif\n{RIGHT}",
        f"#ifdef A\n#define B\n#endif\n#ifdef B {WRONG} #endif {RIGHT}",
    ],
)
def test_an_ifdef_is_read_without_flags_and_draws_a_warning(items):
    lines, (warning,) = under(items)
    assert lines == ["{z -> e(c)}"]
    assert "this #ifdef could change the theory" in warning


@pytest.mark.parametrize(
    ("file", "asked", "answer"),
    [
        ("variable-named-end", "unwrap(y) = 'a'", ["{y -> wrap('a')}"]),
        ("include", "unwrap(y) = 'a'", ["{y -> wrap('a')}"]),
        ("text-after-end", "unwrap(y) = 'a'", ["{y -> wrap('a')}"]),
        ("tactic-string", "unwrap(y) = 'a'", ["{y -> wrap('a')}"]),
        ("empty-difflemma", "unwrap(y) = 'a'", ["{y -> wrap('a')}"]),
        ("keyword-in-tuple", "hello(a, b) = c", ["{c -> <a, b>}"]),
        ("own-zero", "s(x) = s(zero)", ["{x -> zero}"]),
        ("ac-xor-warning", "h(x) = h('a')", ["{x -> 'a'}"]),
        ("600-equations", "d7(y) = 'a'", ["{y -> e7('a')}"]),
    ],
)
def test_a_model_that_is_easy_to_misread(file, asked, answer):
    problem = parse_problem(asked, theory=parse_theory(MODELS / f"{file}.spthy"), syntax="tamarin")
    assert (output.unifier_lines(problem, unify(problem)), problem.warnings) == (answer, ())


def test_a_comment_in_a_condition_is_no_flag():
    for flags, size in [((), 0), (["off"], 0), (["LEAK"], 1)]:
        theory = parse_theory(MODELS / "ifdef-comment.spthy", flags=flags)
        assert len(unify("unwrap(y) = 'a'", theory=theory, syntax="tamarin")) == size


def test_a_models_own_zero_is_not_that_of_xor():
    theory = parse_theory(MODELS / "own-zero.spthy")
    problem = parse_problem("<x, y> = <zero, z XOR z>", theory=theory, syntax="tamarin")
    assert output.unifier_lines(problem, unify(problem)) == ["{x -> zero, y -> 0}"]
    assert parse_problem(str(problem)) == problem
    assert not check(problem, "{x -> zero, y -> zero}").ok
    assert not unify("x XOR zero = x", theory=theory, syntax="tamarin")


@pytest.mark.parametrize("symbol", ["xor/2", "inv/2"])
def test_a_models_own_xor_and_inv_are_free(symbol):
    word = symbol[:3]
    problem = tamarin(f"functions: {symbol}\n{word}(x, 'a') = {word}('b', y)")
    assert output.unifier_lines(problem, unify(problem)) == ["{x -> 'b', y -> 'a'}"]
    assert parse_problem(str(problem)) == problem


def test_a_let_does_not_reach_back_into_its_block():
    text = (MODELS / "let-before-definition.xu").read_text()
    problem = parse_problem(f"{text}y = b")
    assert output.unifier_lines(problem, unify(problem)) == ["{z -> h(b), y -> 'c'}"]
    assert check(problem, "{z -> h(b), y -> 'c'}").ok


def test_such_a_let_moves_with_its_problem_to_diffie_hellman():
    problem = tamarin(f"{DH}let a = h(b)  b = x * y  in\n<z, w> = <a, b>")
    assert output.unifier_lines(problem, unify(problem)) == ["{z -> h(b), w -> x * y}"]
    assert list(problem._signature.shadows.values()) == [problem.equations[0][1].args[1]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("theory T begin\nfunctions: f/1", "2:15: the model has no `end`"),
        ("theory T begin\nrule R: [ --> []\nend", "2:9: this `\\[` is not closed"),
        ("theory T begin\nrule R: [] []\nend", "2:12: unexpected `\\[`"),
        ("theory T begin\nprocess: out(x);\nend", "3:1: unexpected `end`: a process"),
        ("theory T begin\n#ifdef A &\n", "the text ends where a flag is due"),
        ("theory T begin\n#ifdef A\nx // #else\n#endif\nend", "3:6: .*versions of Tamarin differ"),
        ("theory T begin\n#ifdef A\n#else\n#else\n#endif\nend", "4:1: unexpected `#else`"),
        ("theory T begin\n#include more\nend", "2:10: .*a path in quotes"),
        ("theory T begin\n#ifdef not A\nend", "2:1: this `#ifdef` is not closed"),
        ("theory T begin\n#endif\nend", "2:1: this `#endif` has no `#ifdef`"),
        ("theory T begin\n/* end", "2:1: this `/\\*` is not closed"),
        ("theory T begin\nfunctions: f/1\n  g/1\nend", "3:3: unexpected `g`"),
        ("theory T begin\nequations: f(x) = x\n  g(x) = x\nend", "3:3: unexpected `g`"),
        ("theory T begin\nbuiltins: xor\nfunktions: c/0\nend", "3:1: unexpected `funktions`"),
    ],
)
def test_a_model_that_cannot_be_read(text, words):
    with pytest.raises(InputError, match=words):
        parse_theory(text)


def test_a_later_constant_does_not_capture_the_variable_of_a_macro():
    items = "macros: m() = h(c), n() = m functions: c/0 equations: d(c, x) = x"
    assert under(items, "z = c") == (["{z -> c}"], ())
    assert str(tamarin("macros: p(c) = h(c)\nfunctions: c/0\np(z) = c")).endswith("h(z) =? c")
    assert under("functions: c/0 macros: m() = c functions: c/0", "z = m") == (["{z -> c}"], ())
    for asked in "z = m", "z = n":
        with pytest.raises(InputError, match="c is a variable in the macro m, and a constant"):
            under(items, asked)


def test_a_theory_keeps_the_macros_of_its_text():
    theory = parse_theory("functions: c/0\nmacros: m() = h(c)", syntax="tamarin")
    assert parse_term("m", theory=theory, syntax="tamarin") == parse_term("h(c)")


def test_the_commands_take_a_model(tmp_path):
    text = "problem p\nmac(~k, x) = h(~k, ~'r' XOR ok)\n"
    solved = run("xorunify", "solve", "--theory", MODEL, "--json", "-", stdin=text)
    assert json.loads(solved.stdout)["unifiers"] == [{"x": "~'r' XOR ok"}]
    (answer := tmp_path / "answer").write_text(solved.stdout)
    assert run("xorunify", "check", "--theory", MODEL, "-", answer, stdin=text).returncode == 0
    assert run("xorunify", "normalize", "--theory", MODEL, "mac(k, ok)").stdout == "h(<k, ok>)\n"
    ours = run("xorunify", "solve", "--theory", MODEL, "--syntax", "xorunify", "-e", "X + a =? ok")
    assert "{X -> a + ok}" in ours.stdout


def test_a_stored_model_keeps_its_macros_gaps_and_warnings():
    folder = STORED / "version_3"
    theory, problem = pickle.loads((folder / "model.pickle").read_bytes())
    assert parse_problem((folder / "pinned.xu").read_text()) == problem
    assert check(problem, "{z -> ~5G, y -> mac(~k, ok)}").ok
    assert "#include" in problem.warnings[0]
    assert parse_term("mac(K, ok)", theory=theory, syntax="tamarin") == parse_term("h(<K, ok>)")
    with pytest.raises(InputError, match="the equation for merge"):
        parse_problem("merge(X, a) =? Y", theory=problem.theory)


@pytest.mark.parametrize("declaration", ["functions: m/2 [AC]", "ac m"])
def test_a_macro_cannot_become_an_ac_symbol(declaration):
    with pytest.raises(InputError, match="m is already a macro"):
        parse_problem(f"macros: m(x, y) = x\n{declaration}\nm(a, b, c) = z", syntax="tamarin")
