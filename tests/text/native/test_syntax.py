import pytest
from hypothesis import given

from tests.support import examples
from xorunify import (
    App,
    InputError,
    Problem,
    Rule,
    Theory,
    Var,
    enc,
    parse_problem,
    parse_problems,
    parse_term,
    parse_theory,
    xor,
)
from xorunify.text import answers
from xorunify.text.problems import as_problem, iter_problems, read_terms_in
from xorunify.text.source import Source
from xorunify.text.theories import read_theory
from xorunify_normalize.limits import unlimited
from xorunify_props import problems, terms


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("X1' ⊕ a XOR 0", "X1' + a + 0"),
        ("xor(a, b, XORed)", "a + b + XORed"),
        ("(a + b) + c", "(a + b) + c"),
        ("k^-1 + k⁻¹⁻¹", "inv(k) + inv(inv(k))"),
        ("⟨a, pair(b, c)⟩", "<a, b, c>"),
        ("<<a, b>, c>", "<<a, b>, c>"),
        ("{m}_k + enc(m, k + n)", "{m}k + {m}(k + n)"),
        ("{m}k^-1", "{m}inv(k)"),
        ("({m}k)^-1", "inv({m}k)"),
        ("{m}{n}k", "{m}({n}k)"),
        ("{m}(_G1)", "{m}(_G1)"),
        ("let s = a + b; f(s, s)", "f(a + b, a + b)"),
        ("{Na, A}Kb", "{<Na, A>}Kb"),
        ("{m}_{k} xor {m}_{k^{-1}}", "{m}k + {m}inv(k)"),
        ("{m}_{n}k", "{m}({n}k)"),
        (r"\langle a, b\rangle \oplus \{m\}_k", "<a, b> + {m}k"),
        ("a xor (b + c)\n  xor d", "a + (b + c) + d"),
        ("a /* + b\n /* + c */ */ + d // + e", "a + d"),
        ("% a note\na # /* opens nothing", "a"),
        (r"cl\xe9 + cle\u0301", "clé + clé"),
        ("vars N : fresh; consts n:pub; <N, n, M:fresh, M>", "<N:fresh, n:pub, M:fresh, M:fresh>"),
        ("f(n:nonce)", "f(n:nonce)"),
        ("use + rule(syntax) XOR no", "use + rule(syntax) + no"),
        ("letter + problems + variable", "letter + problems + variable"),
    ],
)
def test_spellings(text, printed):
    assert str(parse_term(text)) == printed


@pytest.mark.parametrize(
    ("text", "tree", "printed"),
    [
        ("g^a", "exp(g, a)", "g^a"),
        ("g^a^b", "exp(exp(g, a), b)", "g^(a * b)"),
        ("g^{a * b}", "exp(exp(g, a), b)", "g^(a * b)"),
        ("g^(a / b)", "root(exp(g, a), b)", "g^(a / b)"),
        ("g^(1 / (a / b))", "exp(root(g, a), b)", "g^(1 / a * b)"),
        ("g^(a^b)", "exp(g, exp(a, b))", "g^(a^b)"),
        ("g^(a + b) + c", "exp(g, a + b) + c", "g^(a + b) + c"),
        ("(g + h)^f(a)^0", "exp(exp(g + h, f(a)), 0)", "(g + h)^(f(a) * 0)"),
        ("{m}g^a", "{m}exp(g, a)", "{m}(g^a)"),
        ("({m}g)^({a}b)", "exp({m}g, {a}b)", "({m}g)^({a}b)"),
        ("k^-1^a + (g^a)^-1", "exp(inv(k), a) + inv(exp(g, a))", "inv(k)^a + inv(g^a)"),
    ],
)
def test_powers(text, tree, printed):
    problem = parse_problem(f"{text} =? X", theory=Theory(["exponentiation"]))
    assert problem.equations[0][0] == parse_term(tree)
    assert str(problem) == f"use exponentiation\n{printed} =? X"


@pytest.mark.parametrize(
    "text",
    [
        "X =? a /\\ Y != b",
        "X = a\n  ∧ Y ≠ b",
        "{X =? a, Y != b}",
        "{\n  X =? a\n  Y\n  != b\n}",
        "/*\nproblem hidden\nZ =? c\n*/ X =? a; Y != b",
    ],
)
def test_ways_to_join_equations(text):
    x, y = (Var("X"), App("a")), (Var("Y"), App("b"))
    assert parse_problems(text) == [Problem([x], disequations=[y])]


@pytest.mark.parametrize("word", ["use", "rule", "syntax"])
@pytest.mark.parametrize("rest", ["", " (a)", " XOR a", " xor a", "\n+ a", " ^-1"])
def test_no_new_word_is_reserved(word, rest):
    renamed = str(parse_problem(f"word{rest} =? X\nxor(a, b) =? Y")).replace("word", word)
    assert str(parse_problem(f"{word}{rest} =? X\nxor(a, b) =? Y")) == renamed
    assert parse_problem(f"vars {word} x; {word} =? x").variables == (Var(word), Var("x"))


def test_a_theory_holds_for_the_file_or_for_one_problem():
    first, second = parse_problems(
        """
        use projections
        vars N : fresh
        problem p
        rule dec(enc(M, K), K) -> M
        consts M
        vars K : pub
        dec(M, K) =? N
        problem q
        use signing, exponentiation
        X =? a
        """,
        theory=Theory(["symmetric-encryption"]),
    )
    rule = Rule(parse_term("dec({M}K, K)"), Var("M"))
    both = "projections symmetric-encryption"
    assert first.theory == Theory(both, rules=[rule], sorts=["fresh", "pub"])
    assert second.theory == Theory(f"{both} signing exponentiation")


def test_rules_need_be_confluent_only_together():
    two = "rule f(g(X)) -> a\nrule g(b) -> c\n"
    assert len(parse_theory(two + "rule f(c) -> a").rules) == 3
    with pytest.raises(InputError, match="<theory>:2:6: the rules are not confluent"):
        parse_theory(two)


def test_the_declarations_of_a_theory_file_hold_in_the_problems():
    preamble = Source("use projections\nvars N : fresh\nconsts c : pub", "theory")
    assert read_theory(preamble) == Theory(["projections"], sorts=["fresh", "pub"])
    (problem,) = list(iter_problems(Source("N =? c", "problem"), preamble=preamble))
    assert problem == parse_problem("use projections; N:fresh =? c:pub")
    with pytest.raises(InputError, match="holds no problem"):
        parse_theory("use projections; X =? a")


@pytest.mark.parametrize("text", ["exp(g)", "root", "sdec(a)", "vars true; true", "true:pub"])
def test_terms_from_python_must_agree_with_the_theory(text):
    theory = Theory("exponentiation signing symmetric-encryption")
    equations = [(Var("X"), parse_term(text))]
    with pytest.raises(InputError, match="is both"):
        Problem(equations, theory=theory)
    with pytest.raises(InputError, match="is both"):
        as_problem(Problem(equations), theory=theory)
    with pytest.raises(InputError, match="is both"):
        read_terms_in(equations[0], theory, unlimited)


def test_a_term_beside_a_text_may_give_a_name_two_meanings():
    twice = App("f", App("f"), Var("f"))
    assert read_terms_in([twice, "a"], Theory(), unlimited)[0] == [twice, App("a")]


def test_a_problem_is_read_when_it_is_asked_for():
    problems = iter_problems(Source("problem p\nX =? a\nproblem q\nX =?\nproblem p", "file"))
    assert next(problems).name == "p"
    with pytest.raises(InputError, match="file:4:5"):
        next(problems)


def test_a_whole_file():
    first, second = parse_problems("""
        vars x            # for both problems
        problem step-3    # a comment
        vars y
        consts A, B
        let key = h(<A,
                     B>)
        {<x, y + A>}key ≟
            {<na, nb + B>}K
        x +
        y = Z ; Z
          + a =? Ωmega;

        problem next; x =? y
    """)
    assert str(first).split("\n") == [
        "problem step-3",
        "vars x y",
        "consts A B",
        "{<x, y + A>}h(<A, B>) =? {<na, nb + B>}K",
        "x + y =? Z",
        "Z + a =? Ωmega",
    ]
    assert second == Problem([(Var("x"), App("y"))], "next")


@examples(300, 5000)
@given(terms(max_size=30, signature={"a": 0, "pair": 2, "enc": 2, "h": 3, "é": 1}))
def test_terms_round_trip(term):
    assert parse_term(str(term)) == term


@examples(100, 2000)
@given(problems(signature={"A": 0, "t1": 0, "F": 2, "enc": 2}))
def test_problems_round_trip(problem):
    assert parse_problem(str(problem)) == problem


def test_repr_can_be_pasted():
    for value in enc(Var("x"), App("K", App("xor", xor()))), parse_problem("vars x; x =? a"):
        assert eval(repr(value)) == value


def test_an_error_shows_place_cause_and_caret():
    with pytest.raises(InputError) as caught:
        parse_problem("X =? a\nproblem p\n\tY ^ b =? c  # note")
    assert (caught.value.line, caught.value.column) == (3, 4)
    assert str(caught.value).split("\n")[:3] == [
        "<problem>:3:4: unexpected character `^`",
        "     Y ^ b =? c  # note",
        "       ^",
    ]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("X ^ a =? b", "1:3", "XOR is written s + t"),
        ("X * a =? b", "1:3", "XOR is written s + t"),
        ("k^-12 =? b", "1:5", "the only number is 0"),
        ("X == a", "1:3", "s =? t"),
        ("Inv(k) =? X", "1:1", "lower case: inv(...)"),
        ("XOR(a, b) =? X", "1:1", "xor(s, t)"),
        ("Y + XOR(a, b) =? X", "1:5", "xor(s, t)"),
        ("inv(a, b) =? X", "1:1", "inv takes 1 argument, not 2"),
        ("inv =? X", "1:1", "inv takes 1 argument, not 0"),
        ("xor =? X", "1:1", "xor needs arguments"),
        ("pair(a, b, c) =? X", "1:1", "<a, b, c>"),
        ("a =? F(a)", "1:6", "the variable F is applied to arguments"),
        ("f(a =? X", "1:2", "`(` is not closed"),
        ("X =? <a, b\nY =? c", "1:6", "`<` is not closed"),
        ("X =? f(a,\nproblem p\nY =? c", "1:7", "`(` is not closed"),
        ("X =? f(a>", "1:9", "does not close"),
        ("X =? a)", "1:7", "no bracket is open"),
        ("X =? <a>", "1:8", "a pair needs two terms"),
        ("X =? {a}", "1:9", "the key is missing"),
        ("X =? f()", "1:8", "without brackets"),
        ("X =? a +", "1:9", "a term is missing"),
        ("My first problem\nX =? a", "1:4", "starts with #"),
        ("Example\nX =? a", "1:8", "starts with #"),
        ("Example: keys\nX =? a", "1:8", "starts with #"),
        ("X + a", "1:6", "no `=?`"),
        ("X =? a =? b", "1:8", "separate equations with ;"),
        ("X =? a, Y =? b", "1:7", "separate equations with ;"),
        ("f(a) =? f(a, b)", "1:9", "2 arguments here, but a symbol with 1 argument before"),
        ("f(a) =? f", "1:9", "f is a constant here"),
        ("x =? a\nvars x", "2:6", "before its first use"),
        ("vars x; consts x; x =? a", "1:16", "already a variable"),
        ("X =? s\nlet s = a", "2:5", "already in use"),
        ("let s = f(s); X =? s", "1:5", "already in use"),
        ("let s = a; let s = b; X =? s", "1:16", "already names a term"),
        ("let s = a; X =? s(b)", "1:17", "takes no arguments"),
        ("vars inv; X =? a", "1:6", "reserved"),
        ("_ =? f(_)", "1:1", "no anonymous variable"),
        ("X’ =? a", "1:2", "U+2019"),
        ("problem two words\nX =? a", "1:13", "one word"),
        ("problem p\nproblem q\nX =? a", "1:1", "has no equation"),
        ("problem p\nX =? a\nproblem p\nX =? b", "3:9", "a second problem"),
        ("X =? a\x1b[2J", "1:7", "\\x1b"),
        ("X =? a /* b", "1:8", "`/*` is not closed"),
        ("X =? a /\\", "1:10", "a term is missing"),
        ("{X =? a, Y =? b", "1:1", "`{` is not closed"),
        ("X =? \\x28a", "1:6", "unexpected"),
        ("g^x =? Y", "1:2", "`use exponentiation`"),
        ("use exponentiation; g^a^-1 =? X", "1:24", "unclear what this inverts"),
        ("use exponentiation; g^a⁻¹ =? X", "1:24", "^(1 / a)"),
        ("use exponentiation; g^a * b =? X", "1:25", "only as an exponent"),
        ("use exponentiation; g^(a + b * c) =? X", "1:30", "needs brackets"),
        ("use exponentation", "1:5", "write exponentiation"),
        ("use projections; fst(a, b) =? X", "1:18", "1 argument before"),
        ("exp(a) =? X\nuse exponentiation", "2:5", "in this theory"),
        ("rule f(X) = X", "1:11", "left -> right"),
        ("rule f(a) -> a\nrule g(X) -> Y\nrule h(a) -> a", "2:6", "on the right only"),
        ("consts n : fresh; rule n -> a", "1:24", "sorted name"),
        ("vars N : fresh M : pub", "1:16", "at most one sort"),
        ("N =? a; vars N : fresh", "1:14", "before its first use"),
        ("consts n : fresh; n(a) =? X", "1:19", "a constant of the sort fresh before"),
        ("X =? a; syntax tamarin", "1:16", "first statement"),
        ("syntax maude", "1:8", "--syntax maude"),
    ],
)
def test_near_misses(text, place, words):
    with pytest.raises(InputError) as caught:
        parse_problems(text)
    assert str(caught.value).startswith(f"<problems>:{place}: ")
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("X =? a || b", "<a, b>"),
        ("X =? a.b", "<a, b>"),
        ("X =? {|m|}k", "{m}k"),
        ("X =? a & Y =? b", "joined by"),
        ("X =? a & b", None),
        ("X =? a | b", None),
        ("X =? a / b", None),
        ("X:Msg =? a", "written X alone"),
        ("X:bitstring =? a", "written X alone"),
        ("X =? a .", "no full stop"),
        ("X =/= a", "s != t"),
        ("X =? ~n", "syntax tamarin"),
        ("X =? $A", "syntax tamarin"),
        ("X =? 'c'", "syntax tamarin"),
        ("X =? senc{m}k", "syntax tamarin"),
        ("X =? x.1", "syntax tamarin"),
        ("builtins: xor", "syntax tamarin"),
        ("/* A model */\ntheory T\nbegin\nend", "paste only"),
        ("fmod XOR is\n  sort S .\nendfm", "--syntax maude"),
        ("X =? %1:Msg", "--syntax maude"),
    ],
)
def test_a_hint_is_right_or_absent(text, hint):
    with pytest.raises(InputError) as caught:
        parse_problem(text)
    given = str(caught.value).partition("\nhint: ")[2]
    assert hint in given if hint else not given
    assert "XOR is written" not in given
    assert "starts with #" not in given


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("{X |-> a}", "a binding is written X -> a"),
        ("{X/a}", "a binding is written X -> a"),
        ('```json\n[{"X": "a"}]\n[{"Y": "b"}]\n```', "1:1: a Markdown fence"),
        ('My answers:\n[{"X": "a"}]\n[{"Y": "b"}]', "2:1: an answer in JSON starts with"),
    ],
)
def test_hints_for_answers(answer, words):
    problems = parse_problems("problem p\nX =? a\nproblem q\nY =? b")
    with pytest.raises(InputError, match=words):
        answers.from_source(Source(answer, "answer"), problems[: 1 + ("\n" in answer)])[0](
            problems[0], unlimited
        )


def test_declarations_above_the_first_answer_hold_for_all():
    problems = parse_problems("problem p\nX =? Y\nproblem q\nY =? X")
    text = "// both\nvars v\nproblem q\n{Y -> v, X -> v}\nproblem p\n{X -> v, Y -> v}"
    given = answers.from_source(Source(text, "answer"), problems)
    for problem, answer in zip(problems, given, strict=True):
        assert answer(problem, unlimited) == [dict.fromkeys(problem.variables, Var("v"))]


@pytest.mark.parametrize(
    ("text", "words", "declaration"),
    [
        ("X XOR X =? zero", "is written 0", "consts zero"),
        ("X =? mt", "is written 0", "consts mt"),
        ("X =? null", "is written 0", "consts null"),
        ("plus(X, a) =? b", "s + t", "consts plus"),
        ("invk(k) =? X", "inv(k)", "consts invk"),
        ("fst(X) =? a", "`use projections`", "consts fst"),
        ("snd(X) =? a", "`use projections`", "consts snd"),
        ("dec(X, k) =? a", "`rule dec(", "consts dec"),
        ("sdec(X, k) =? a", "`use symmetric-encryption`", "consts sdec"),
        ("adec(X, k) =? a", "`use asymmetric-encryption`", "consts adec"),
        ("verify(X, m, k) =? a", "`use signing`", "consts verify"),
        ("exp(g, X) =? a", "`use exponentiation`", "consts exp"),
        ("root(X, a) =? g", "`use exponentiation`", "consts root"),
        ("f(x) + Y =? f(a) + b", "`vars x`", "consts x"),
        ("X =? a + а", "\\u0430 may look like", "consts а"),
        ("syntax tamarin; sdec(x, k) = y", "`builtins: symmetric-enc", "functions: sdec/2"),
    ],
)
def test_likely_misreadings_draw_a_warning_unless_declared(text, words, declaration):
    (warning,) = parse_problem(text).warnings
    assert words in warning
    assert f"`{declaration}`" in warning or not declaration.isascii()
    *first, equation = text.split("; ")
    assert parse_problem("; ".join([*first, declaration, equation])).warnings == ()


@pytest.mark.parametrize(
    ("rule", "names"),
    [
        ("dec(enc(m, k), k) -> m", "m k"),
        ("dec(enc(M, k), k) -> M", "k"),
        ("open(<m, K>) -> m", "m"),
        ("f(x, Y) -> Y", "x"),
        ("f(a) -> b", "a"),
    ],
)
def test_a_rule_in_lower_case_draws_a_warning(rule, names):
    (warning,) = parse_problem(f"rule {rule}; X =? b").warnings
    assert f"`rule vars {names} : ...`" in warning
    for remedy in f"consts {names}; rule", f"rule vars {names} :":
        assert parse_problem(f"{remedy} {rule}; X =? b").warnings == ()


def test_a_sort_named_as_all_messages_draws_a_warning():
    (warning,) = parse_problem("vars X : Msg; X =? f(a)").warnings
    assert "Msg is read as a sort of names" in warning
    assert parse_problem("vars X : nonce; rule f(Y, a) -> ok; X =? f(a, a)").warnings == ()


def test_no_warning_where_the_theory_gives_the_meaning():
    text = "rule dec(enc(M, K), K) -> M; dec(fst(X), exp(g, a)) =? plus"
    assert parse_problem(text, theory=Theory("projections exponentiation")).warnings == ()
    (warning,) = parse_problem("use exponentiation; g^inv(a) =? X").warnings
    assert "g^(1 / a)" in warning


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "is empty"), ("# a\nvars x", "no equation"), ("X =? a\nproblem p\nX =? b", "found 2")],
)
def test_not_one_problem(text, words):
    with pytest.raises(InputError, match=words):
        parse_problem(text)
