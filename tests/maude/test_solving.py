import json
from unittest import mock

import pytest

from tests.commands import xorunify
from tests.maude.agreeing import assert_right_or_undecided
from tests.maude.commands import checked, in_the_class_alone, run, solved, unifiers
from tests.maude.real import transcripts
from tests.maude.samples import POWERS, SWAP, XOR, xor_with
from tests.support import PATIENCE
from xorunify import LimitError
from xorunify.maude.language.grammar import TERM
from xorunify.maude.language.parser import parse
from xorunify.maude.language.printer import Printer
from xorunify.maude.language.script import commands
from xorunify.maude.language.tokens import Token
from xorunify_normalize.limits import MAX_NESTING, MAX_NODES, unlimited

ASK = "variant unify X + a =? b .\n"
DECRYPTION = "op i : Msg -> Msg . op d : Msg Msg -> Msg . eq i(i(X)) = X [variant] ."


def test_text_is_a_transcript_in_the_modules_operators():
    done = run("solve", f"{XOR}variant unify < X, Y > =? < a + Y, f(b) > .\nred a + b + a .")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.split("=" * 42 + "\n") == [
        "",
        "variant unify in XOR : < X, Y > =? < a + Y, f(b) > .\n\nUnifier 1\nX --> a + f(b)\n"
        "Y --> f(b)\n\nNo more unifiers.\n*** 1 unifier: complete, minimal, verified\n",
        "reduce in XOR : a + b + a .\nresult Name: b\n",
    ]


def test_json_has_an_object_for_each_command():
    text = f"{XOR}set trace off .\nvariant unify W:Msg =? a /\\ X =? b .\nshow ops .\nred X + 0 ."
    shared = {"file": "in.maude", "module": "XOR", "bound": None, "complete": True}
    assert solved(text) == [
        shared
        | {"name": "line-15", "line": 15, "command": "variant unify"}
        | {"variables": ["W:Msg", "X"], "unifiers": [{"W:Msg": "a", "X": "b"}]},
        shared | {"name": "line-17", "line": 17, "command": "reduce", "sort": "Msg", "result": "X"},
    ]


def test_the_notation_can_be_named():
    done = xorunify("solve", "--syntax", "maude", "--json", stdin=XOR + ASK)
    assert json.loads(done.stdout)["unifiers"] == [{"X": "a + b"}]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_encodings_and_line_ends(encoding):
    text = (XOR + ASK).replace("+", "⊕").replace("\n", "\r\n")
    assert unifiers(text.encode(encoding)) == [{"X": "a ⊕ b"}]


def test_a_subsort_of_constants_is_a_sort_of_names():
    assert unifiers(f"{XOR}variant unify N:Name =? f(X) .") == []
    assert unifiers(f"{XOR}variant unify N:Name + P:Name =? a + b .") == [
        {"N:Name": "a", "P:Name": "b"},
        {"N:Name": "b", "P:Name": "a"},
    ]


def test_a_narrow_argument_may_hold_names():
    text = xor_with("op pk : Name -> Msg .") + "variant unify pk(N:Name) + X =? pk(a) + f(X) + X ."
    assert unifiers(text) == []


def test_matchers_are_complete_and_keep_the_subjects_variables_apart():
    assert unifiers(f"{XOR}variant match f(X) + f(Y) <=? f(Y) + f(a) .") == [
        {"X": "Y", "Y": "a"},
        {"X": "a", "Y": "Y"},
    ]
    assert unifiers(f"{XOR}variant match f(a) <=? f(X) .") == []
    assert unifiers(f"{XOR}variant match N:Name <=? X .") == []
    (matcher,) = unifiers(f"{XOR}variant match X + Y <=? #1:Msg .")
    assert sorted(matcher.values(), key=len)[0] == "#2:Msg"


def test_rules_and_inverses():
    text = xor_with(f"{DECRYPTION} eq d(< X, Y >, Y) = X [variant] .")
    assert unifiers(f"{text}variant unify d(X, i(Y)) =? a /\\ i(Y) =? b .") == [
        {"X": "< a, b >", "Y": "i(b)"}
    ]
    both = "eq d(< X, Y >, i(Y)) = X [variant] . eq d(< X, i(Y) >, Y) = X [variant] ."
    text = xor_with(f"{DECRYPTION} {both}")
    assert unifiers(f"{text}variant unify d(X, b) =? a .") == [{"X": "< a, i(b) >"}]


def test_exponentiation():
    text = xor_with(POWERS) + "variant unify X ^ (e(a) * e(b)) =? f(a) ^ e(c) ."
    assert unifiers(text) == [{"X": "f(a) ^ (e(c) * (/ (e(a) * e(b))))"}]


@pytest.mark.parametrize("verb", ["variant unify", "filtered variant unify"])
def test_a_bound_is_no_limit(verb):
    done = run("solve", f"{XOR}{verb} [1] {SWAP} .\n{verb} [3] in XOR : {SWAP} .", None, "--json")
    one, both = map(json.loads, done.stdout.splitlines())
    assert (done.returncode, len(one["unifiers"]), len(both["unifiers"])) == (0, 1, 2)
    assert (one["complete"], one["bound"], "limit" in one, both["complete"]) == (
        False,
        1,
        False,
        True,
    )


def test_a_bound_stops_the_search():
    swaps = " /\\ ".join(f"f(U{n}:Msg) + f(V{n}:Msg) =? f(a) + f(b)" for n in range(40))
    (answer,) = solved(f"{XOR}variant unify [2] {swaps} .", "--timeout", PATIENCE)
    assert (len(answer["unifiers"]), "limit" in answer) == (2, False)


def test_options(tmp_path):
    text = f"{XOR}variant unify {SWAP} /\\ Z =? < a, b > .\nred a ."
    expected = solved(text)[0]["unifiers"]
    for algorithm in "optimized", "general":
        given = unifiers(f"{XOR}variant unify X + a =? b .", "--algorithm", algorithm)
        assert given == [{"X": "a + b"}]
    assert "op1 is <_,_>" in solved(text, "--explain")[0]["explanation"]
    cut = solved(text, "--max-unifiers", "1")[0]
    assert (cut["unifiers"], "--max-unifiers" in cut["limit"]) == (expected[:1], True)
    assert "time limit" in solved(text, "--timeout", "1e-9")[1]["limit"]
    assert run("solve", text, None, "--proof", tmp_path / "proof").returncode == 0
    assert "the set of 2 unifiers is sound" in xorunify("verify", tmp_path / "proof").stdout
    assert run("solve", text, None, "--graph", tmp_path / "graph").returncode == 0
    assert "digraph" in (tmp_path / "graph").read_text("utf-8")
    refused = run("solve", text, None, "--use", "signing")
    assert (refused.returncode, "--use" in refused.stderr) == (2, True)


def _without(equation):
    return XOR.replace(f"eq {equation} [variant] .", "")


def _asking(statements, question):
    return f"{xor_with(statements)}variant unify {question} ."


UNDECIDED = [
    (_without("X + X + Y = Y") + ASK, 6, "not coherent"),
    (_without("X + 0 = X") + ASK, 6, "is not XOR"),
    (XOR.replace("= Y [variant]", "= Y") + ASK, 12, "lacks the attribute `variant`"),
    (XOR.replace("= Y [variant]", "= Y [label variant]") + ASK, 12, "lacks the attribute"),
    (XOR.replace("assoc comm", "assoc comm id: 0") + ASK, 6, "`id:`"),
    (XOR.replace("assoc comm", "assoc") + ASK, 6, "is `assoc` without `comm`"),
    (
        XOR.replace("X Y Z : Msg", "X Y Z : Name") + "variant unify W:Msg + a =? b .",
        10,
        "holds for Name",
    ),
    (XOR.replace("0 : -> Msg", "0 : -> Name") + "variant unify N:Name =? X + a .", 14, "sorts"),
    (xor_with("eq a + b = c [variant] .") + ASK, 13, "besides those of XOR"),
    (xor_with("eq a = b [variant] .") + ASK, 13, "rewrites a constant"),
    (xor_with("mb f(X) : Name .") + ASK, 13, "memberships"),
    (xor_with("protecting INT .") + ASK, 13, "`INT` is not defined above"),
    (xor_with("protecting META-LEVEL .") + ASK, 13, "prelude"),
    (xor_with("pr BOOL * (sort Bool to B) .") + ASK, 13, "renamed"),
    (xor_with("sort List{Msg} .") + ASK, 13, "parameterized"),
    (xor_with("op _+_ : Name Name -> Name .") + ASK, 13, "overloaded with other attributes"),
    (xor_with("op _;_ : Msg Msg -> Msg [comm id: c] . eq X ; c = a .") + ASK, 13, "`id:`"),
    (
        _asking("op _*_ : Msg Msg -> Msg [assoc comm] . eq X * X = X [variant] .", "X * a =? b"),
        13,
        "is not XOR or an abelian group",
    ),
    (_asking("op g : Msg Msg -> Msg [comm] .", "g(X, a) =? b"), 13, "`g` is commutative"),
    (_asking("op g : Msg -> Msg [strat (0)] .", "g(X) =? b"), 13, "`strat`"),
    (_asking("ceq f(X) = a if X == b .", "f(X) =? b"), 13, "conditional"),
    (_asking("eq f(X) = a [owise] .", "f(X) =? b"), 13, "`owise`"),
    (_asking("eq f(X) = a [variant nonexec] .", "f(X) =? b"), 13, "`nonexec`"),
    (_asking("eq f(< X, Y >) = X .", "f(X) =? b"), 13, "lacks the attribute `variant`"),
    (_asking("eq f(X + Y) = f(X) + f(Y) [variant] .", "f(X) =? b"), 13, "no rules of the class"),
    (
        _asking("eq f(< X, Y >) = X [variant] . eq f(< X, Y >) = Y [variant] .", "f(X) =? b"),
        13,
        "confluent",
    ),
    (
        _asking(f"{DECRYPTION} eq d(< X, Y >, i(Y)) = X [variant] .", "d(X, Y) =? b"),
        13,
        "d(<_,_>(X, i(Y)), Y)",
    ),
    (_asking("op _;_ : Msg Msg -> Msg .", "a ; b ; c =? X"), 15, "ambiguous"),
    (_asking("op _+_ : Name Name -> Name [ditto] .", "N:Name =? X + a"), 15, "both Name and Msg"),
    (_asking("op pk : Name -> Msg .", "pk(X) =? Y"), 15, "Y would stand for pk(X)"),
    (_asking("sorts A B . subsort Name < A B < Msg .", "U:A =? V:B"), 15, "share the subsort Name"),
    (
        _asking("sort B . subsort B < Msg . op a : -> B .", "< N:Name, V:B > =? < a, a >"),
        4,
        "can give both Name and B",
    ),
    (
        _asking("op p : [Msg] -> Msg . eq f(p(K:[Msg])) = a [variant] .", "f(X) =? a"),
        13,
        "takes more",
    ),
    (_asking(POWERS, "a ^ E =? X"), 21, "could be a product"),
    (_asking(POWERS + " op n : -> Exp .", "a ^ n =? X"), 19, "embedding"),
    (_asking(POWERS.replace("eq / 1 = 1 [variant] .", ""), "a ^ e(b) =? X"), 14, "1 of the 12"),
    (f"{XOR}variant unify X + a =? W:[Msg] .", 14, "both Msg and [Msg]"),
    (f"{XOR}variant unify X + a =? b such that X irreducible .", 14, "`irreducible`"),
    (f"{XOR}get variants X + a such that X + a irreducible .", 14, "`irreducible` constraints"),
    (f"{XOR}xmatch X + a <=? a + b .", 14, "`xmatch`"),
    (f"{XOR}match X <=? a such that X = a .", 14, "conditions after `such that`"),
    (f"{XOR}red (a == b) == false .", 14, "`_==_` is of the prelude"),
    (f"{XOR}variant unify a == X =? true .", 14, "`_==_` is of the prelude"),
    (f"{xor_with('eq true = false .')}red a == a .", 13, "rewrites a constant"),
    (f"{XOR}red in NAT : 1 + 1 .", 14, "`_+_` is of the prelude"),
    (f"{xor_with('pr NAT . eq s N:Nat = 0 .')}red 1 .", 15, "`s_` is of the prelude"),
    (xor_with("pr NAT . op s_ : Zero -> Zero [ditto] .") + ASK, 13, "give numerals other sorts"),
    (xor_with("op g : Msg Msg -> Msg [comm] .") + "unify g(X, a) =? Y .", 13, "is commutative"),
    (XOR.replace("assoc comm", "assoc comm id: 0") + "match X + Y <=? a .", 6, "attribute `id:`"),
    (f"{XOR}load other.maude\n{ASK}", 14, "`load` is not followed"),
    (f"{XOR}load other.maude\nred in XOR : a .", 14, "`load` is not followed"),
    (f"set include INT on .\n{XOR}{ASK}", 1, "`INT`"),
    (xor_with("op true : -> Msg .") + "red true .", 15, "ambiguous"),
    (xor_with(f"sorts {' '.join(f'S{n}' for n in range(1000))} .") + ASK, 15, "1,000 sorts"),
    (xor_with(f"subsorts {'Name ' * 101}< {'Msg ' * 100}.") + ASK, 13, "10,000 subsorts"),
    (ASK, 1, "no module is defined"),
]


@pytest.mark.parametrize(("text", "line", "cause"), UNDECIDED, ids=[case[2] for case in UNDECIDED])
def test_what_is_not_exactly_our_question_leaves_the_class(text, line, cause):
    assert_right_or_undecided(text + "\n")
    after = "\nset include INT off .\nfmod LAST is sort S . op z : -> S . endfm\nred z .\n"
    with in_the_class_alone():
        done = run("solve", text + after, None, "--json")
    refused, answered = map(json.loads, done.stdout.splitlines())
    assert (done.returncode, refused["complete"], refused["unifiers"]) == (3, False, [])
    assert refused["limit"].startswith(f"in.maude:{line}:")
    assert cause in refused["limit"]
    assert refused["limit"] in done.stderr
    assert answered["result"] == "z"


def test_a_second_xor_is_solved_by_narrowing():
    laws = "eq X * c = X [variant] . eq X * X = c [variant] . eq X * X * Y = Y [variant] ."
    module = xor_with(f"op _*_ : Msg Msg -> Msg [assoc comm] . {laws}")
    alone, both = solved(f"{module}variant unify X * a =? a .\nvariant unify X * a =? X + a .")
    assert (alone["unifiers"], "algorithm" in alone) == ([{"X": "c"}], False)
    assert (both["complete"], both["algorithm"]) == (True, "narrowing")


def test_what_a_command_cannot_reach_does_not_matter():
    unused = "op _*_ : Msg Msg -> Msg [assoc] . ceq f(X) = a if X =/= b . rl a => b ."
    assert unifiers(xor_with(unused).replace("fmod", "mod").replace("endfm", "endm") + ASK)


def test_reduce_needs_neither_coherence_nor_variants():
    text = _without("X + X + Y = Y").replace("[variant]", "") + "red a + f(b + 0) + c + f(b) ."
    assert solved(text)[0]["result"] == "a + c"


MALFORMED = [
    (f"{XOR}variant unify X + d =? b .", "14:19: `d` is not declared"),
    (f"{XOR}variant unify X+a =? b .", "14:15: `X+a` is not declared; only white space"),
    (f"{XOR}variant unify X:Nonce =? b .", "14:15: the sort `Nonce` is not declared"),
    (f"{XOR}variant unify f(X, a) =? b .", "14:18: `,` does not fit"),
    (f"{XOR}match X <=? a /\\ Y <=? b .", "14:15: `/\\` does not fit"),
    (f"{XOR}red f(1) .", "14:7: `1` is not declared"),
    (f"{XOR}variant unify X + a .", "14:21: this ends too early"),
    (f"{XOR}variant unify X =? a", "14:1: this command does not end: it lacks its final period"),
    (f"{XOR}red f(a .", "14:1: this command does not end: a parenthesis"),
    (f"{XOR}red a . red b .", "14:7: unexpected period"),
    (f"{XOR}varient unify X =? a .", "14:1: no module or command starts with `varient`"),
    (f"{XOR}***( red a .", "14:1: this comment's parenthesis is never closed"),
    (XOR.replace("= Y [variant]", "= Y [variant x]") + ASK, "12:29: `x` is no attribute"),
    (xor_with("sort A . opp g : -> A .") + ASK, "13:12: no statement starts with `opp`"),
    (xor_with("sort A\xa0.") + ASK, "13:9: U+00A0 is invisible"),
    (XOR.replace("endfm", "") + ASK, "1:1: this `fmod` lacks its `endfm`"),
    (xor_with("op g : Mgs -> Msg .") + ASK, "13:6: the sort `Mgs` is not declared"),
    (xor_with("op g : Msg -> Msg [asoc] .") + ASK, "13:22: `asoc` is no attribute"),
    (xor_with("op _g_ : Msg -> Msg .") + ASK, "13:6: this operator needs one `_`"),
    (xor_with("op g: Msg -> Msg .") + ASK, "13:3: this declaration lacks `:`"),
    (xor_with("op g : Msg -> Msg") + ASK, "13:3: this statement does not end"),
    (xor_with("eq g(X) = X .") + ASK, "13:6: `g` is not declared"),
    (xor_with("subsort Msg < Name .") + ASK, "15:1: `Name` is a subsort of itself"),
    ("X + a =? b", "1:1: no module or command starts with `X`"),
]


@pytest.mark.parametrize(("text", "error"), MALFORMED, ids=[case[1] for case in MALFORMED])
def test_what_maude_rejects_is_an_error_with_a_caret(text, error):
    done = run("solve", text)
    assert done.returncode == 2
    assert f"error: in.maude:{error}" in done.stderr
    assert done.stderr.endswith("^\n")


def test_an_error_takes_no_other_answer_along():
    answers = solved(f"{XOR}{ASK}red d .\n{ASK}fmod BROKEN is")
    assert [answer["complete"] for answer in answers] == [True, False, True, False]


def test_a_file_without_commands_is_an_error():
    done = run("solve", XOR)
    assert (done.returncode, "no command" in done.stderr) == (2, True)


def test_modules_are_selected_imported_and_replaced_as_in_maude():
    text = """
    fmod A is sort S. ops a b c : -> S . op g : S -> S . var X : S . eq g(X) = a. endfm
    fmod B is protecting A . op X : -> S . endfm red g(X) .
    fmod C is sort S . ops a b : -> S . op g : S -> S . endfm
    red g(b) .  --- the last module
    red in A : g(b) .
    red g(b) .  *** `in` selects
    show ops C .
    *** ( not a line comment `) )  red g(b) .
    select B .
    fmod A is sort S . ops a b c : -> S . op g : S -> S . eq [new] : g(Y:S) = c . endfm
    red in B : g(X) .
    parse in C : a .
    red g(b).
    fmod D is inc B + BOOL . op _._ : S S -> S . endfm
    red g(a) . b .
    quit
    red a .
    """
    answers = [answer for answer in solved(text) if answer["command"] == "reduce"]
    results = ["a", "g(b)", "a", "a", "g(b)", "c", "g(b)", "c . b"]
    assert [answer["result"] for answer in answers] == results
    (transcript,) = transcripts([text.replace("quit", "eof")])
    assert [v["ok"] for v in checked(text, transcript) if v["command"] == "reduce"] == [True] * 8


@pytest.mark.parametrize("mode", ["include", "protect", "extend"])
def test_an_automatic_import_can_be_switched_off(mode):
    signature = "sort S . ops a b : -> S . op g : S -> S ."
    text = f"fmod A is {signature} eq g(a) = b . endfm\n"
    text += "set protect A on .\nfmod B is endfm\nred g(a) .\n"
    text += f"set {mode} A off .\nfmod C is {signature} endfm\nred g(a) .\n"
    assert [answer["result"] for answer in solved(text)] == ["b", "g(a)"]
    assert [verdict["ok"] for verdict in checked(text, *transcripts([text]))] == [True, True]


def test_an_equation_is_read_in_the_module_that_states_it():
    text = """fmod A is sort S . op a : -> S . op g : S -> S . eq g(a) = b . endfm
    fmod B is pr A . op b : -> S . endfm
    red g(a) ."""
    assert "`b` is not declared" in solved(text)[0]["limit"]


def test_what_is_printed_has_one_reading():
    text = xor_with("op true : -> Msg . op _,_ : Msg Msg -> Msg . ops (_ !) (_ ! !) : Msg -> Msg .")
    asked = "variant unify X =? (true).Msg /\\ Y =? < (a, b), c > /\\ Z =? _!`!(a) ."
    assert unifiers(text + asked) == [{"X": "(true).Msg", "Y": "< (a, b), c >", "Z": "_!`!(a)"}]


def test_deep_terms_and_long_sums():
    """A quadratic parse would run into the limit on steps."""
    deep = "f(" * 1500 + "X" + ")" * 1500
    long = " + ".join(["a", "b", "f(c)"] * 500 + ["c"])
    module = xor_with("op __ : Msg Msg -> Msg [gather (E e)] . eq X a = X .")
    answers = solved(f"{module}red {deep} .\nred {long} .\nred b{' a' * 1500} .")
    assert [answer["result"] for answer in answers] == [deep, "c", "b"]


def test_too_many_nodes_are_refused_before_parsing():
    grammar = next(commands(XOR + ASK)).module.grammar(unlimited)
    with pytest.raises(LimitError, match="nodes"):
        parse(grammar, [Token("a", 0)] * (MAX_NODES + 1), TERM, 0, unlimited)


def test_limits():
    deep = "(" * (MAX_NESTING + 1) + "a" + ")" * (MAX_NESTING + 1)
    doubling = " /\\ ".join(f"V{n + 1}:Msg =? < V{n}:Msg, V{n}:Msg >" for n in range(19, -1, -1))
    chain = " ; ".join("a" * 300)
    text = xor_with("op _;_ : Msg Msg -> Msg .")
    answers = solved(f"{text}red {deep} .\nvariant unify {doubling} .\nred {chain} .\n{ASK}")
    causes = ["nested deeper", f"more than {MAX_NODES:,} nodes", "too many readings"]
    assert all(cause in answer["limit"] for cause, answer in zip(causes, answers, strict=False))
    assert answers[3]["complete"]


def _names(stem, number):
    return " ".join(f"{stem}{n}" for n in range(number))


def _asking(statements, before=""):
    return f"{before}fmod M is sort S . op a : -> S . {statements} endfm\nred a .\n"


def _imports(number):
    modules = "".join(f"fmod M{n} is endfm\n" for n in range(number))
    return _asking(f"pr {_names('M', number).replace(' ', ' + ')} .", modules)


def _subsorts(number):
    more = "subsort A0 < S ." * (number - 10_000)
    lower, upper = _names("A", 100), _names("B", 100)
    return _asking(f"sorts {lower} {upper} . subsorts {lower} < {upper} . {more}")


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        (
            1000,
            lambda n: _asking(f"sorts {_names('S', n - 1)} . subsorts {_names('S', n - 1)} < S ."),
        ),
        (200, _imports),
        (10_000, _subsorts),
        (MAX_NESTING, lambda n: f"{XOR}red {'(' * n} a {')' * n} ."),
    ],
    ids=["sorts", "imports", "subsorts", "nesting"],
)
def test_a_limit_itself_is_allowed(limit, text):
    assert solved(text(limit))[0]["result"] == "a"
    assert f"the limit of {limit:,}" in solved(text(limit + 1))[0]["limit"]


def test_an_answer_too_large_is_refused_before_any_of_it_is_printed():
    """The first sixteen bindings are within the limit, and took ten seconds to print."""
    doubling = " /\\ ".join(f"X{n + 1}:S =? p(X{n}:S, X{n}:S)" for n in range(17))
    text = f"fmod M is sort S . op p : S S -> S . endfm\nvariant unify in M : {doubling} .\n"
    with mock.patch.object(Printer, "_written", side_effect=AssertionError):
        assert f"more than {MAX_NODES:,} nodes" in solved(text)[0]["limit"]
