"""The command `theory`, and what `solve` says beyond the class."""

import json

import pytest

from tests.clocks import count_steps
from tests.commands import xorunify
from xorunify.rewriting import symbols

MODEL = "theory T begin\nbuiltins: {}\nfunctions: {}\nequations: {}\nrule R: [] --> []\nend\n"
SWAPPING = "rule f(g(X)) -> g(f(X))"


@pytest.fixture
def tested(tmp_path):
    def run(text, *options):
        (tmp_path / "t").write_text(text)
        return xorunify("theory", "t", *options, cwd=tmp_path)

    return run


def holding(done):
    report = json.loads(done.stdout)
    return [report[name]["holds"] for name in ("termination", "confluence", "variants")]


def test_a_fit_theory_has_the_variants_of_each_symbol_counted(tested):
    done = tested("use bilinear-pairing signing; ac bag; rule bag(X, nil) -> X", "--json")
    assert (done.returncode, holding(done)) == (0, [True] * 3)
    counts = json.loads(done.stdout)["variants"]["counts"]
    assert {"em(X1, X2)": 48, "X1 * X2": 47, "bag(X1, X2)": 3}.items() <= counts.items()


@pytest.mark.parametrize(
    ("text", "status", "results", "shown"),
    [
        ("", 0, [True, True, True], "verdict:     pass"),
        ("use exponentiation projections", 0, [True, True, True], "fst(X1): 2 variants"),
        ("rule twice(X) -> p(id(X), id(X)); rule id(X) -> X", 0, [True] * 3, "twice(X1): 1 var"),
        ("rule f(X) -> g(X); rule g(X) -> h(f(X))", 1, [False, None, None], "rewrites to h(f(X1))"),
        ("ac p; rule p(a, b) -> p(b, a, a)", 1, [False, None, None], "for ever"),
        ("rule f(X, a) -> X; rule f(a, X) -> b", 1, [True, False, None], "f(a, a) has the normal"),
        ("comm k; rule d(k(X, Y)) -> X", 1, [True, False, None], "d(k(X1, X2)) has the"),
        # Only the extensions of these rules overlap.
        ("ac p; rule p(a, b) -> c; rule p(a, d) -> e", 1, [True, False, None], "p(a, b, d) has"),
        ("ac p; rule p(X, a) -> b", 1, [True, False, None], "not confluent"),
        (SWAPPING, 3, [True, True, None], "{X1 -> g(g(V1))} gives g(g(f(V1)))"),
        (f"rule f(g(X)) -> {'h(' * 20}f(X){')' * 20}", 3, [True, True, None], "keep growing"),
        ("rule f(f(X)) -> f(g(f(X)))", 3, [None, None, True], "no weights were found"),
    ],
)
def test_each_finding(tested, text, status, results, shown):
    done = tested(text)
    assert (done.returncode, shown in done.stdout) == (status, True), done.stdout
    assert holding(tested(text, "--json")) == results


def test_a_model_is_reported_in_its_own_notation(tested):
    done = tested(MODEL.format("hashing", "f/1, ok/0, no/0", "f(~x) = ok, f(x) = no"))
    assert (done.returncode, "f(~x1) has the normal forms" in done.stdout) == (1, True)
    done = tested(MODEL.format("bilinear-pairing", "f/1, g/1", "f(g(x)) = g(f(x))"))
    assert (done.returncode, "{x1 -> g(v1)} gives g(f(v1))" in done.stdout) == (3, True)
    assert "em(x1, x2): 48 variants" in done.stdout


def test_an_equation_that_cannot_be_read_as_a_rule_gives_no_pass(tested):
    done = tested(MODEL.format("natural-numbers", "f/1", "f(%x) = %x"))
    assert (done.returncode, "natural numbers are not supported" in done.stdout) == (3, True)


@pytest.mark.parametrize("text", ["X =? a", "rule f(X) -> Y", "comm k; ac k", "use nothing"])
def test_bad_input_names_its_place(tested, text):
    done = tested(text)
    assert (done.returncode, done.stdout, done.stderr.startswith("error: t:")) == (2, "", True)


def test_the_time_limit_ends_the_tests(tested, monkeypatch):
    count_steps(monkeypatch.setattr, 3000)
    done = tested("ac q; rule h(q(X, Y)) -> q(h(X), h(Y))", "--timeout", "1")
    assert (done.returncode, "time limit of 1 s" in done.stdout + done.stderr) == (3, True)


def test_variants_that_branch_are_given_up_after_some_steps(tested, monkeypatch):
    monkeypatch.setattr(symbols, "MAX_STEPS", 5000)
    done = tested("ac p; rule h(p(X, Y)) -> p(h(X), h(Y))")
    assert (done.returncode, "gives p(h(V1), h(V2))" in done.stdout) == (3, True)


@pytest.mark.parametrize(
    "words",
    [
        ["solve", "-e", f"{SWAPPING}; f(X) =? g(Y)"],
        ["variants", f"{SWAPPING}; f(X)"],
        ["variants", f"{SWAPPING}; f(X)", "--algorithm", "narrowing"],
    ],
)
def test_a_question_under_such_rules_ends_with_that_cause(words):
    done = xorunify(*words)
    assert (done.returncode, "the variants of f keep growing" in done.stderr) == (3, True)


def test_a_loop_that_no_test_finds_ends_at_a_limit():
    """The rule for `f` loops only on an argument that its left side does not show."""
    done = xorunify("normalize", "rule f(a, X) -> f(X, X); f(a, a)")
    assert (done.returncode, "the rules may loop" in done.stderr) == (3, True)
    done = xorunify("solve", "-e", "rule f(a, X) -> f(X, X); f(a, b) =? Y")
    assert (done.returncode, "assumed to terminate" in done.stderr) == (0, True)


def test_an_answer_says_what_it_rests_on():
    asked = "solve", "-e", "comm key; key(X, Y) =? key(a, b)"
    basis = "complete (by narrowing, without a proof), minimal, confirmed by rewriting"
    assert xorunify(*asked).stdout.endswith(f"# 2 unifiers: {basis}\n")
    wanted = {"algorithm": "narrowing", "proved": False, "confirmed_by": "rewriting"}
    assert wanted.items() <= json.loads(xorunify(*asked, "--json").stdout).items()
    assert json.loads(xorunify(*asked, "--json", "--no-verify").stdout)["confirmed_by"] is None
    assert "# key(X, Y) =? key(a, b): 1 variant\n" in xorunify(*asked, "--explain").stdout
    assert "# found by narrowing" in xorunify("solve", "-e", "comm k; k(a, X) =? k(b, b)").stdout
    in_class = xorunify("solve", "--algorithm", "narrowing", "-e", "X + a =? b").stdout
    assert in_class.endswith("complete (by narrowing, without a proof), minimal, verified\n")
    assert "rewriting" in xorunify("variants", "comm k; k(X + a, b)").stdout
    assert (
        "No e-graph is asked about em"
        in xorunify("normalize", "--use", "bilinear-pairing", "--show-rules").stdout
    )


@pytest.mark.parametrize(
    ("options", "what"),
    [
        (["--proof", "p.json"], "a proof"),
        (["--graph", "g.dot"], "a graph"),
        (["--algorithm", "general"], "the algorithm `general`"),
        (["--algorithm", "optimized"], "the algorithm `optimized`"),
    ],
)
def test_what_cannot_follow_refuses_by_name(options, what, tmp_path):
    done = xorunify("solve", *options, "-e", "comm key; key(X, Y) =? Z", cwd=tmp_path)
    cause = f"{what} does not reach beyond the class of rules, but key is commutative"
    assert (done.returncode, cause in done.stderr, list(tmp_path.iterdir())) == (2, True, [])
    assert xorunify("solve", *options, "-e", "comm key; f(X) =? Z", cwd=tmp_path).returncode == 0
