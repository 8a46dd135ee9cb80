"""Commutative symbols, pairings and rules beyond the class, through each public function."""

import json
import pickle

import pytest

from tests.theories import WIDE_THEORIES
from xorunify import (
    App,
    InputError,
    Problem,
    Rule,
    Theory,
    Var,
    check,
    check_variants,
    equal,
    iter_unifiers,
    match,
    normalize,
    parse_problem,
    parse_term,
    parse_theory,
    subsumes,
    unifiable,
    unify,
    unify_all,
    variants,
    verify_proof,
)
from xorunify_props import assert_conforms
from xorunify_props.conform.protocol import request_line

KEY, UNIT, PAIRING = (WIDE_THEORIES[name] for name in ("commutative", "unit", "pairing"))
X, Y = Var("X"), Var("Y")


def test_a_theory_with_commutative_symbols_is_a_value():
    both = Theory(comm=["k", "j"])
    assert both == Theory(comm="j") | parse_theory("comm k") == eval(repr(both)) != Theory()
    assert pickle.loads(pickle.dumps(both)) == both
    assert PAIRING.use == ("diffie-hellman", "bilinear-pairing")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("comm k; ac k", "cannot be just commutative|two or more"),
        ("comm pair", "reserved"),
        ("comm k; k(a, b, c) =? X", "k is a symbol with 3 arguments here"),
        ("use diffie-hellman; comm exp", "cannot be declared commutative"),
        ("use bilinear-pairing exponentiation", "exclude"),
        ("use exponentiation bilinear-pairing", "exclude"),
        ("use exponentiation; comm k; k(g^X, a) =? k(Y, Y)", "use diffie-hellman"),
    ],
)
def test_errors(text, cause):
    with pytest.raises(InputError, match=cause):
        unify(f"{text}; X =? a")


def test_comm_is_no_reserved_word():
    assert len(unify("comm + X =? a")) == 1
    assert len(unify("functions: f/2 [AC]\ncomm f x = x f 'a'", syntax="tamarin")) == 1


def test_questions_about_terms():
    assert equal("key(a, b) + key(b, a)", "0", theory=KEY)
    assert not equal("key(key(a, b), c)", "key(a, key(b, c))", theory=KEY)
    assert normalize("bag(b, nil, a + 0)", theory=UNIT) is parse_term("bag(a, b)")
    assert match("bag(X, a)", "a", theory=UNIT) == {X: App("nil")}
    assert match("key(X, X)", "key(X, Y)", theory=KEY) is None
    assert match("pmult(a, X)", "X", theory=PAIRING) == {X: parse_term("pmult(recip(a), X)")}
    general, special = {X: parse_term("bag(U, V)")}, {X: App("a")}
    assert subsumes(general, special, [X], theory=UNIT)
    assert not subsumes(special, general, [X], theory=UNIT)


def test_each_way_to_solve():
    text = "bag(X, Y) =? bag(a, b); X != nil"
    solution = unify(text, theory=UNIT)
    assert len(solution) == 3
    assert "by narrowing, without a proof" in str(solution)
    assert list(unify_all([text], theory=UNIT)) == [solution]
    assert set(iter_unifiers(text, theory=UNIT)) == set(solution)
    assert not unify(text, theory=UNIT, max_unifiers=1).complete
    assert unifiable("X =? bag(X, Y)", theory=UNIT)
    assert unify(parse_problem("key(X, a) =? key(a, b)"), theory=KEY)[0] == {X: App("b")}


def test_verdicts():
    text = "key(X, Y) =? key(a, b)"
    verdict = check(text, "{X -> a, Y -> b}", theory=KEY)
    assert (verdict.sound, str(verdict.missed)) == (True, "{X -> b, Y -> a}")
    assert check(text, "{X -> a, Y -> a}", theory=KEY).sound is False
    redundant = check("bag(X, Y) =? Z", "{Z -> bag(X, Y)}\n{Y -> nil, Z -> X}", theory=UNIT)
    assert (redundant.ok, str(redundant.redundant.matcher)) == (True, "{Y -> nil}")
    with pytest.raises(InputError, match="a proof does not reach beyond the class"):
        check(text, [], theory=KEY, certify=True)


def test_an_answer_may_reach_beyond_the_class_where_its_problem_does_not():
    answer = "{X -> Y}\n{X -> key(a, b), Y -> key(b, a)}"
    verdict = check("X =? Y", answer, theory=KEY, certify=True)
    assert (verdict.ok, verdict.certified, verdict.minimal) == (True, True, False)
    problem = parse_problem("builtins: bilinear-pairing\nx = y", syntax="tamarin")
    assert check(problem, "{x -> em(pmult(~a, p), q), y -> em(q, p)^~a}").sound


@pytest.mark.parametrize(
    ("theory", "term", "size"),
    [
        (UNIT, "bag(X, Y, h(Z))", 4),
        (PAIRING, "em(X, pmult(N:fresh, p))", 6),
        (KEY, "key(X + a, b)", 4),
    ],
)
def test_both_algorithms_for_variants(theory, term, size):
    found = variants(term, theory=theory)
    narrowed = variants(term, "narrowing", theory=theory)
    assert len(found) == len(narrowed) == size
    assert check_variants(term, narrowed, theory=theory, require_minimal=True).ok
    assert check_variants(term, found[:-1], theory=theory).complete is False


def test_a_sort_that_only_a_rule_has_is_printed_and_read_back():
    secret = Var("K", "secret")
    theory = Theory(rules=[Rule(App("open", App("seal", secret, X)), X)])
    problem = Problem([(App("open", Y), App("a"))], theory=theory)
    assert parse_problem(str(problem)) == problem
    assert check(problem, str(unify(problem))).ok
    assert not unifiable("open(seal(b, a)) =? a", theory=theory)


def test_a_proof_states_only_the_class_and_no_proof_file_can_state_more():
    theory = parse_theory("use projections; comm k; rule snd(k(X, X)) -> X")
    proof = json.loads(unify("fst(X) =? a", theory=theory, proof=True).proof)
    (proved,) = verify_proof(json.dumps(proof))
    assert list(map(str, proved.problem.theory.rules)) == ["fst(<A, B>) -> A"]
    proof["proofs"][0]["theory"]["use"] = ["bilinear-pairing"]
    with pytest.raises(InputError, match="beyond the class"):
        verify_proof(json.dumps(proof | {"version": 3}))


def test_a_request_states_the_whole_theory():
    problem = parse_problem("key(X, a) =? bag(Y, b)", theory=KEY | UNIT)
    theory = json.loads(request_line(1, problem))["theory"]
    assert (theory["comm"], theory["ac"], len(theory["rules"])) == (["key"], ["bag"], 1)


def test_a_certified_run_stays_in_the_class_and_says_so(capsys):
    assert_conforms(unify, examples=5, suite=False, theory=KEY, certify=True)
    assert "no problem holds key" in capsys.readouterr().err
