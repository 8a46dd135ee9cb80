"""No verdict rests on one engine."""

import json
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.commands import xorunify
from tests.support import STORED, python
from tests.theories import distinct_problems
from xorunify import Theory, Var, VerificationError, equal, match, parse_theory, unify
from xorunify_normalize.direct.normalizer import Normalizer
from xorunify_normalize.egraph.queries import Engines

INPUTS = Path(__file__).with_name("large_rules")


@pytest.mark.parametrize(
    ("command", "status", "words"),
    [
        ("solve solvable.xu", 0, "{X -> q(q(a, a, a), a, a)}"),
        ("solve zk.xu", 0, "no unifier"),
        ("check zk.xu zk-wrong-answer.json --certify", 1, "sound:    NO"),
        ("verify false-proof-1.json", 1, "disequation 0 may hold"),
        ("verify false-proof-2.json", 1, "unifier 0 fails equation 0"),
        ("solve hangs.xu", 0, "1 unifier: complete, minimal, verified"),
        ("normalize -", 0, "h(b)\n"),
    ],
)
def test_inputs_that_a_join_of_many_facts_gets_wrong(command, status, words):
    done = xorunify(*command.split(), cwd=INPUTS, stdin=(INPUTS / "panic.txt").read_text())
    assert done.returncode == status
    assert words in done.stdout + done.stderr


def test_an_answer_does_not_depend_on_earlier_queries():
    theory = parse_theory("rule d(q(q(B, B, A), C, inv(B)), h(h(B))) -> B")
    near_miss = "d(q(q(a, b, a), a, inv(a)), h(h(a)))"
    assert not equal(near_miss, "a", theory=theory)
    assert equal("q(q(a, a, a), a, a)", "q(q(a, a, a), a, a) + 0", theory=theory)
    assert not equal(near_miss, "a", theory=theory)


@pytest.mark.parametrize("options", [[], ["--timeout", "1e6"]])
def test_verify_never_loads_egglog(options):
    proof = STORED / "version_2" / "proof.json"
    printed = python(f"""
import atexit, sys
from xorunify.cli.main import main
atexit.register(lambda: print("egglog" in open("/proc/self/maps").read()))
sys.argv = ["xorunify", "verify", {str(proof)!r}, *{options}]
main()
""")
    assert printed.endswith("is sound and complete\nFalse\n")


THEORY = Theory("symmetric-encryption exponentiation")
USE = "use symmetric-encryption exponentiation; "
# Each fault, as a change to the egglog program and as a method of the direct normalizer.
FAULTS = {
    "sums do not cancel": (
        ("(set-union (set-diff s t) (set-diff t s))", "(set-union s t)"),
        ("_sum", lambda real, self, parts: real(self, set(parts))),
    ),
    "inv is ignored": (
        ("((inv-of-atom n (set-get s 0)))", "((set (nf n) s))"),
        ("_inverse", lambda real, self, key: key),
    ),
    "a rule matches too much": (
        ("(is s3 2 s1 s2)", "(is s3 2 s1 _)"),
        ("_matches", lambda real, self, p, *rest: real(self, p, *rest) or isinstance(p, Var)),
    ),
    "a rule never applies": (
        ("(redex n 1 s3 s2)", "(redex n -1 s3 s2)"),
        ("_matches", lambda real, self, *rest: False),
    ),
    "a root is a power": (
        ("base up (multiset-insert down k)", "base (multiset-insert up k) down"),
        ("_power", lambda real, self, base, ks: real(self, base, [(k, 1) for k, _ in ks])),
    ),
}
# Equal and unequal terms, which one of the faults takes for the opposite.
PAIRS = [
    ("a + a", "0"),
    ("a + a", "a"),
    ("inv(a)", "a"),
    ("sdec(senc(m, k), j)", "m"),
    ("sdec(senc(m, k), k)", "m"),
    ("g^(a / a)", "g"),
    ("g^(1 / a)", "g^a"),
]


def sabotage(engine, fault, monkeypatch):
    (old, new), (method, wrong) = FAULTS[fault]
    if engine == "e-graph":
        answer = Engines.answer

        def misled(self, query, tick):
            return answer(self, query._replace(program=query.program.replace(old, new)), tick)

        monkeypatch.setattr(Engines, "answer", misled)
    else:
        real = getattr(Normalizer, method)
        monkeypatch.setattr(Normalizer, method, lambda *args: wrong(real, *args))


def questions():
    """The words of a command, and for `check` a problem with a right or a wrong answer."""
    many = [{"X": f"c{i}"} for i in range(14)]  # Enough for the index to choose what is matched.
    for s, t in PAIRS:
        yield ["normalize", f"{USE}<{s}, {t}>"], None
        yield ["solve", "-e", f"{USE}X =? {s}; X != {t}"], None
        yield ["solve", "-e", f"{USE}X =? {s}", "-e", f"{USE}X =? {t}; X != {s}"], None
        for options in [], ["--certify"]:
            yield ["check", *options], (f"{USE}X =? {s}", [{"X": t}])
        answer = [*many, {"X": f"<{s}, Y>"}, {"X": f"<{t}, b>"}]
        yield ["check"], (f"{USE}X =? X", answer)
    for problem in distinct_problems(THEORY, 12, disequations=True):
        solved = ["solve", "--json", "-e", str(problem)]
        yield solved, None
        answer = json.loads(xorunify(*solved).stdout)
        for kept in answer["unifiers"], answer["unifiers"][1:], [{}]:
            yield ["check", "--require-minimal"], (str(problem), answer | {"unifiers": kept})


def outcome(words, case):
    with TemporaryDirectory() as folder:
        if case:
            Path(folder, "problem.xu").write_text(case[0])
            Path(folder, "answer.json").write_text(json.dumps(case[1]))
        done = xorunify(*words, *(["problem.xu", "answer.json"] if case else []), cwd=folder)
    return done.returncode, done.stdout


@cache
def honest_outcomes():
    outcomes = [(question, outcome(*question)) for question in questions()]
    assert {status for _, (status, _) in outcomes} == {0, 1}
    return outcomes


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("engine", ["e-graph", "direct"])
def test_a_sabotaged_engine_gives_status_4_or_the_right_result(engine, fault, monkeypatch):
    expected = honest_outcomes()
    sabotage(engine, fault, monkeypatch)
    stopped = set()
    for question, right in expected:
        if (found := outcome(*question)) != right:
            assert found[0] == 4, question
            assert right[1].startswith(found[1]), question
            stopped.add(question[0][0])
    assert stopped == {"normalize", "solve", "check"}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("engine", ["e-graph", "direct"])
def test_in_the_library_it_raises(engine, fault, monkeypatch):
    asks = [
        lambda s, t: equal(s, t, theory=THEORY),
        lambda s, t: match(f"<X, X, {s}>", f"<{s}, {s}, {t}>", theory=THEORY),
        lambda s, t: unify(f"{s} != {t}", theory=THEORY),
    ]
    expected = [[ask(*pair) for pair in PAIRS] for ask in asks]
    sabotage(engine, fault, monkeypatch)
    raised = 0
    for ask, answers in zip(asks, expected, strict=True):
        for pair, right in zip(PAIRS, answers, strict=True):
            try:
                assert ask(*pair) == right
            except VerificationError:
                raised += 1
    assert raised >= 2


@pytest.mark.parametrize("fault", FAULTS)
def test_a_sabotaged_egraph_changes_nothing_about_a_proof(fault, monkeypatch):
    sabotage("e-graph", fault, monkeypatch)
    assert xorunify("verify", STORED / "version_2" / "proof.json").returncode == 0
    assert xorunify("verify", INPUTS / "false-proof-1.json").returncode == 1
