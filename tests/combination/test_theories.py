"""The paper's algorithms under sorts, rules and exponentiation."""

from itertools import combinations

import pytest

from tests import clocks
from tests.difficulty import difficulty
from xorunify import LimitError, parse_problem, subsumes, unify
from xorunify.combination.optimized import OPTIMIZATIONS
from xorunify.combination.search import Combination
from xorunify.model.problem import names
from xorunify_normalize.limits import Budget, unlimited
from xorunify_normalize.terms.term import variables

SETTINGS = [
    ("general", ()),
    *(("optimized", off) for count in range(5) for off in combinations(OPTIMIZATIONS, count)),
]
FRESH = "vars N M : fresh; consts na nb : fresh; vars A : pub; "
SENC = "use symmetric-encryption; "
POWERS = "use exponentiation; "
INVERSE_KEY = "rule dec(enc(M, K), inv(K)) -> M; "

# Each with the size of a minimal complete set.
CASES = {
    "names-pair-up": (FRESH + "N + M =? na + nb", 2),
    "a-name-is-no-sum": (FRESH + "N =? na + nb", 0),
    "a-name-is-no-inverse": (FRESH + "N =? inv(M)", 0),
    "a-name-is-no-other-constant": (FRESH + "N + a =? 0", 0),
    "sorts-are-disjoint": (FRESH + "N + A =? 0", 0),
    "a-sum-collapses-to-a-name": (FRESH + "h(N) =? h(inv(X + M))", 1),
    "the-plaintext-is-a-sum": (SENC + "sdec(X, k) =? a + b", 1),
    "a-sum-collapses-under-a-destructor": (SENC + "sdec(X + Y, k) =? h(X)", 1),
    "an-inverse-collapses-under-a-destructor": (SENC + "sdec(inv(X), k) =? a", 1),
    "keys-are-equal-modulo-xor": (SENC + "sdec(senc(m, X + a), b) =? m", 1),
    "a-destructor-is-not-injective": (SENC + "sdec(X, K) + sdec(Y, K) =? 0", 3),
    "a-rule-breaks-a-cycle": (SENC + "X =? senc(sdec(X, k), k)", 1),
    "a-rule-erases-a-cycle": ("use projections; X =? h(fst(<Y, X + a>))", 1),
    "the-inverse-key-is-a-sum": (INVERSE_KEY + "dec(enc(a, K), K + L) =? a", 1),
    "the-key-is-an-inverse": (INVERSE_KEY + "dec(enc(X, inv(k)), Y) =? a", 1),
    "a-constant-on-the-right": ("use signing; verify(X, m, Y) + true =? 0", 1),
    "pair-heads-a-rule": ("use projections; rule <fst(P), snd(P)> -> P; <X, Y> =? a + b", 1),
    "enc-heads-a-rule": ("rule dec({M}K, K) -> M; rule {dec(M, K)}K -> M; {X}k + X =? 0", 0),
    "a-rule-gives-an-inverse": ("rule d(k(M)) -> inv(M); d(X) + inv(Y + a) =? 0", 1),
    "a-redex-equals-another-left-side": ("rule d(c) -> c; rule d(d(R)) -> d(R); U =? d(U)", 1),
    "inverses-must-be-joined": (SENC + "X + inv(X) =? Y + inv(Y)", 2),
    "one-identification-has-two-unifiers": (POWERS + "h(g^X^Y) + h(g^a^b) =? 0", 2),
    "factors-cancel": (POWERS + "g^(X / Y) + g =? 0", 1),
    "a-factor-twice": (POWERS + "g^(X * X * Y) =? g^(a * a * b)", 1),
    "a-base-takes-in-a-factor-twice": (POWERS + "X^(Y * Y) =? g^a", 1),
    "factors-are-equal-modulo-xor": (POWERS + "g^((X + a) / b) =? g", 1),
    "the-base-is-a-sum": (POWERS + "(X + Y)^a =? g^X", 1),
    "the-power-is-a-sum": (POWERS + "X^a =? Y + b", 1),
    "the-base-is-an-inverse": (POWERS + "inv(X)^a =? X^b", 0),
    "an-exponent-holds-its-power": (POWERS + "X =? Y^h(X + a)", 1),
    "an-exponent-holds-its-base": (POWERS + "X^h(X) =? g^Y", 1),
    "an-exponent-holds-both": (POWERS + "X =? Y^h(X, Y)", 0),
    "a-cycle-cancels": (POWERS + "X =? g^(X / Y)", 1),
    "a-factor-is-a-power": (POWERS + "g^(h^X^Y) =? g^(h^a^b)", 2),
    "a-rule-gives-a-power": (POWERS + SENC + "sdec(X, k)^a =? g^b", 1),
    "keys-commute": (POWERS + SENC + "sdec(senc(m, g^X^Y), g^a^b) =? m", 2),
    "a-name-is-no-power": (POWERS + FRESH + "N^X =? M^na^Y", 0),
    "exp-is-free-without-its-theory": (SENC + "exp(exp(g, X), Y) =? exp(exp(g, a), b)", 1),
    "new-variables-do-not-capture": (POWERS + SENC + "sdec(W1, W2)^a + V1 =? W3^b", 1),
}


@pytest.mark.parametrize("case", CASES)
def test_every_setting_gives_the_set_of_guided(case):
    text, size = CASES[case]
    problem = parse_problem(text)
    expected = unify(problem)
    assert len(expected) == size
    for algorithm, without in SETTINGS:
        found = set(unify(problem, algorithm, without=without, minimize=False))
        if found != set(expected):
            assert subsumes(list(found), expected, problem), (algorithm, without)
            assert subsumes(expected, list(found), problem), (algorithm, without)


def run(text, without=()):
    search = Combination(parse_problem(text), without, unlimited)
    return list(search.unifiers()), search.explanation()


@pytest.mark.parametrize("without", [None, ()], ids=["general", "optimized"])
def test_new_variables_avoid_those_of_disequations(without):
    text = "use projections; fst(X) =? a; <V1, W1, W2, W3, W4> != b + h(V2)"
    (found,), lines = run(text, without)
    assert names(parse_problem(text)).isdisjoint(x.name for x in variables(found.values()))
    assert "shared variables: none" in lines


def test_one_success_settles_the_other_variants_of_powers():
    found, lines = run(POWERS + "X^a^b =? Y^c")
    assert len(found) == 1
    assert "variants of the std part, by narrowing: 8" in lines
    assert len(run(POWERS + "X^a^b =? Y^c", ["identification"])[0]) == 8


def test_a_variant_with_a_redex_is_dropped():
    assert len(run(SENC + "X =? sdec(senc(m, k), k)")[0]) == 1
    assert len(run(INVERSE_KEY + "X =? dec(enc(m, inv(k)), k)")[0]) == 1
    assert len(run(POWERS + "X =? g^a^b^(1 / a)", None)[0]) == 1


def test_only_possible_constants_are_joined():
    """Nine shared variables have 21,147 partitions. The three constants differ in sort or head."""
    found, lines = run(FRESH + "N + A =? h(X1, X2, X3, X1 + X2, X2 + X3, X1 + X3)")
    assert not found
    assert "identifications: 1 tried, 21,146 skipped" in lines


@pytest.mark.parametrize("without", [None, ()], ids=["general", "optimized"])
def test_explanations_show_the_variants(without):
    _, lines = run(POWERS + "X^a + Y =? b", without)
    assert "  V1 =? X^a" in lines
    assert "variants of the std part, by narrowing: 2" in lines
    assert "  X -> W1^(1 / a)" in lines
    _, lines = run("use projections; fst(X) =? a; X =? b", without)
    in_general = "variants of the std part, by narrowing: 0"
    assert (
        in_general if without is None else "sigma_std: none, so the problem has no unifier"
    ) in lines


@pytest.mark.parametrize("without", [None, ()], ids=["general", "optimized"])
@pytest.mark.parametrize(
    "text",
    [
        POWERS + "; ".join(f"X{i}^a =? Y{i}" for i in range(40)),
        POWERS + "g" + "".join(f"^X{i}" for i in range(30)) + " =? g" + "^h(Z)" * 29 + "^(1 / a)",
        "use projections; " + "; ".join(f"fst(X{i}) =? Y{i}" for i in range(40)),
    ],
    ids=["powers", "pairings", "destructors"],
)
def test_a_search_that_is_cut_off_claims_nothing(monkeypatch, text, without):
    clocks.count_steps(monkeypatch.setattr, per_second=20_000)
    search = Combination(parse_problem(text), without, Budget(0.05).tick)
    with pytest.raises(LimitError):
        list(search.unifiers())
    assert any(line.endswith(" so far") for line in search.explanation())


def test_difficulty_counts_choices_that_are_not_shared_variables():
    assert difficulty(parse_problem("X + f(X) =? a")) == 3
    powers = parse_problem(POWERS + "X^a^b =? Y^c^d")
    assert 0 < difficulty(powers) <= difficulty(powers, optimized=True)
    assert difficulty(parse_problem(POWERS + "X =? g^a^b")) == 0
