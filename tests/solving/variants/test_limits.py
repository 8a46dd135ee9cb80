"""Large terms get their variants or a clear refusal, and a timeout holds in every phase."""

import re
from functools import reduce
from itertools import pairwise

import pytest

from tests.clocks import count_steps
from tests.solving.variants.terms import KNOWN_THEORY
from xorunify import App, LimitError, Var, check_variants, pair, variants, xor
from xorunify_normalize import limits
from xorunify_normalize.modulo import nodes

X, A = Var("X"), App("a")
ALGORITHMS = pytest.mark.parametrize("algorithm", ["cases", "narrowing"])


def nested(depth, term, symbol="h"):
    return reduce(lambda inner, _: App(symbol, inner), range(depth), term)


@ALGORITHMS
def test_free_symbols_at_the_top_may_be_nested_or_shared_at_will(algorithm):
    shared = reduce(lambda inner, _: pair(inner, inner), range(200), X ^ A)
    for term in nested(1500, X ^ A), shared:
        assert len(found := variants(term, algorithm)) == 4
        assert check_variants(term, found, require_minimal=True)


@ALGORITHMS
def test_below_a_sum_the_nesting_has_a_limit(algorithm):
    most = limits.MAX_VARIANT_NESTING
    assert len(found := variants(term := X ^ nested(most - 1, Var("Y")), algorithm)) == 4
    assert check_variants(term, found)
    with pytest.raises(LimitError, match=f"nested deeper than the limit of {most}"):
        variants(X ^ nested(most, Var("Y")), algorithm)
    assert "nested deeper" in check_variants(X ^ nested(5000, Var("Y")), []).limit


@ALGORITHMS
def test_shared_subterms_below_a_sum_are_not_unfolded(algorithm):
    left, right = (reduce(lambda t, _: pair(t, t), range(60), Var(x)) for x in "YZ")
    assert len(variants(xor(X, left, right), algorithm)) == 9


@ALGORITHMS
def test_many_members_that_cannot_cancel_give_one_variant(algorithm):
    term = xor(*(App("f", X, App(f"c{i}")) for i in range(40)))
    assert len(variants(term, algorithm)) == 1


@ALGORITHMS
@pytest.mark.parametrize("term", ["X + Y + Z", "<X + a, Y + a, Z + a>"])
def test_too_many_variants_are_refused(algorithm, term, monkeypatch):
    monkeypatch.setattr(limits, "MAX_VARIANTS", 50)
    with pytest.raises(LimitError, match="exceed the limit of 50"):
        variants(term, algorithm)


@pytest.mark.parametrize(
    "members", [[Var(f"X{i}") for i in range(6)], [X, *(App(f"c{i}") for i in range(300))]]
)
def test_a_large_sum_is_refused_before_its_cases_are_built(members, monkeypatch):
    monkeypatch.setattr(nodes, "MAX_HELD", 30_000)
    count_steps(monkeypatch.setattr, 1)
    with pytest.raises(LimitError, match="exceed the limit of 100,000"):
        variants(xor(*members), timeout=400_000)


def test_a_large_product_is_refused_before_it_is_built():
    with pytest.raises(LimitError, match="exceed the limit of 100,000"):
        variants(App("all", *(Var(f"X{i}") ^ A for i in range(9))))
    with pytest.raises(LimitError, match="limit on memory"):
        variants(nested(1000, App("all", *(Var(f"X{i}") ^ A for i in range(6)))))


@ALGORITHMS
def test_memory_has_a_limit(algorithm, monkeypatch):
    monkeypatch.setattr(nodes, "MAX_HELD", 3000)
    with pytest.raises(LimitError, match="limit on memory"):
        variants("X + Y + Z", algorithm)


def phases(ask, monkeypatch):
    """The phases in which ever longer timeouts run out, until one is long enough."""
    found, steps = [], 1
    count_steps(monkeypatch.setattr, 1)
    while cause := ask(steps := steps + 1 + steps // 40):
        found.append(re.search("ran out while (.*)", cause)[1])
    return [phase for phase, following in pairwise([*found, None]) if phase != following]


def test_a_timeout_holds_in_every_phase_of_computing(monkeypatch):
    def ask(steps):
        try:
            variants(pair(X ^ A, Var("Y") ^ A), timeout=steps)
        except LimitError as error:
            return str(error)

    assert phases(ask, monkeypatch) == ["searching", "naming", "verifying"]


def test_a_timeout_holds_in_every_phase_of_judging(monkeypatch):
    claimed = variants(X ^ A) * 2

    def ask(steps):
        verdict = check_variants(
            X ^ A, claimed, require_minimal=True, theory=KNOWN_THEORY, timeout=steps
        )
        assert verdict.status == ("undecided" if verdict.limit else "fail")
        return verdict.limit

    checks = [f"checking {what}" for what in ("soundness", "completeness", "minimality")]
    assert {*phases(ask, monkeypatch)} >= {*checks, "searching"}
