"""Which rules a Theory takes."""

import itertools
import pickle
import random
import re

import pytest
from hypothesis.vendor.pretty import pretty

from tests.normalize.rewriter import all_normal_values, evaluate, inverse
from tests.support import count
from xorunify import App, Rule, Theory, Var, inv, parse_term
from xorunify_normalize.terms.term import subterms, variables
from xorunify_normalize.theory.convergence import require_confluent
from xorunify_normalize.theory.named import NAMED
from xorunify_normalize.theory.rules import RuleError
from xorunify_normalize.theory.theory import beyond


def rules(text):
    return [Rule(*map(parse_term, rule.split("->"))) for rule in text.split(";")]


REFUSED = {
    "X -> a": "needs a left side",
    "inv(f(X)) -> X": "needs a left side",
    "f(X + Y) -> X": "not confluent",
    "f(inv(inv(X))) -> X": "write X",
    "f(X) -> Y": "variable Y on the right only",
    "f(X) -> f(X)": "do not terminate",
    "f(g(X)) -> X; h(g(X, Y)) -> X": "gives g 2 arguments, but elsewhere it has 1",
    "f(g(X)) -> X; h(X) -> g": "gives g 0 arguments",
    "f(X, a) -> X; f(a, X) -> b": r"f\(a, a\) has the normal form a by .*, and b by",
    "f(g(X)) -> X; g(a) -> b": "not confluent",
    "f(f(X)) -> a": r"f\(f\(f\(X1\)\)\)",
    "f(inv(X)) -> a; f(g(X)) -> b": "not confluent",
    "f(X, inv(X)) -> a; f(inv(X), X) -> b": "not confluent",
    "f(X, inv(X)) -> X; f(inv(X), X) -> X": "not confluent",
    "f(inv(g(X))) -> a; g(inv(X)) -> X": "not confluent",
}
TAKEN = [
    "f(X, X) -> a; f(X, inv(X)) -> b",
    "f(X, X) -> a; f(X, g(X)) -> b",
    "f(inv(g(X))) -> a; f(g(X)) -> b",
    "f(X, inv(X)) -> X; f(inv(X), X) -> inv(X)",
    "f(f(X)) -> X",
    "f(f(X)) -> f(X)",
    "f(X) -> inv(inv(X))",
    "{{M}K}inv(K) -> M",
    "f(exp(X, Y)) -> X",
]


@pytest.mark.parametrize(("text", "cause"), REFUSED.items())
def test_refused_with_the_rule_and_the_cause(text, cause):
    with pytest.raises(RuleError, match=cause) as caught:
        Theory(rules=rules(text))
    assert caught.value.rule == pickle.loads(pickle.dumps(caught.value)).rule == rules(text)[-1]


@pytest.mark.parametrize("text", TAKEN)
def test_taken(text):
    assert list(Theory(rules=rules(text)).rules) == rules(text)
    assert not beyond(Theory(rules=rules(text)))


@pytest.mark.parametrize(
    ("text", "symbols", "cause"),
    [
        ("a -> b", "a", "rewrites a constant"),
        ("f(X) -> 0", "f", "holds xor"),
        ("f(N:fresh) -> a", "f", "has a sort"),
        ("f(g(X)) -> h(f(X))", "f", "has f on the right"),
        ("g(X) -> a; f(k(X)) -> g(X); d(f(X)) -> a; d(a) -> a", "d f", "has g on the right"),
    ],
)
def test_taken_beyond_the_class(text, symbols, cause):
    causes = beyond(Theory(rules=rules(text)))
    assert sorted(causes) == symbols.split()
    assert all(cause in given for given in causes.values())


@pytest.mark.parametrize(
    ("use", "rule", "cause"),
    [
        ("exponentiation", *rules("f(exp(X, Y)) -> X"), "exponentiation"),
        ("exponentiation", *rules("f(X) -> root(X, X)"), "exponentiation"),
        ("projections", *rules("fst(<A, B>) -> B"), "not confluent"),
        ("signing", *rules("true(X) -> X"), "gives true 1 argument"),
        ("", Rule(App("f", Var("A")), App("A")), "both as a variable and as a symbol"),
        ("", Rule(App("a", sort="fresh"), App("b")), "sorted name"),
        ("diffie-hellman", *rules("exp(g, a) -> b"), "rewrites exp"),
        ("bilinear-pairing", *rules("em(X, X) -> X"), "rewrites em"),
    ],
)
def test_refused_beside_the_rest_of_the_theory(use, rule, cause):
    for build in (lambda: Theory(use, rules=[rule]), lambda: Theory(use) | Theory(rules=[rule])):
        with pytest.raises(RuleError, match=cause) as caught:
            build()
        assert caught.value.rule == rule


def test_the_named_theories_pass_the_test_that_they_are_spared():
    require_confluent(tuple(rule for named in NAMED.values() for rule in named))


def test_limits():
    def wide(name, symbols):
        return Rule(App(name, *[Var("X")] * (symbols - 2)), Var("X"))

    huge = Var("X")
    for _ in range(5000):
        huge = App("g", huge, huge)
    for in_class, extra in [
        ([wide(f"f{i}", 10) for i in range(100)], wide("h", 3)),
        ([wide("f", 60)], wide("h", 61)),
        ([wide(f"f{i}", 50) for i in range(20)], wide("h", 3)),
    ]:
        assert list(beyond(Theory(rules=[*in_class, extra]))) == ["h"]
    for taken, extra, cause in [
        ([wide(f"f{i}", 3) for i in range(1000)], wide("h", 3), "1,000 rules"),
        ([wide("f", 1000)], wide("h", 1001), "1,000 symbols"),
        ([wide(f"f{i}", 500) for i in range(40)], wide("h", 3), "20,000 symbols"),
        ([wide("f", 3)], Rule(huge, Var("X")), "1,000 symbols"),
    ]:
        assert Theory(rules=taken)
        with pytest.raises(RuleError, match=f"limit of {cause}") as caught:
            Theory(rules=[*taken, extra])
        assert caught.value.rule == extra


def test_the_limit_on_critical_pairs():
    same = [Rule(App("f", Var(f"X{i}")), App("a")) for i in range(32)]
    assert Theory(rules=same[:31])
    with pytest.raises(RuleError, match="limit of 1,000 critical pairs"):
        Theory(rules=same)


def test_a_theory_is_a_value():
    first, second = (Theory("signing", rules=rules(text)) for text in ("f(X) -> X", "g(X) -> a"))
    both = first | second | Theory(sorts=["fresh"])
    copy = pickle.loads(pickle.dumps(both))
    assert len({both, copy, Theory(sorts=["fresh"]) | second | first, eval(pretty(both))}) == 1
    assert len({both, first, second, first | second, Theory()}) == 5
    assert eval(pretty(first.rules[0])) == first.rules[0]


def random_rule(generator):
    def pattern(depth):
        if depth and generator.random() < 0.5:
            symbol, arity = generator.choice([("f", 2), ("g", 1), ("g", 1), ("k", 1)])
            term = App(symbol, *(pattern(depth - 1) for _ in range(arity)))
        else:
            term = generator.choice([Var("X"), Var("X"), Var("Y"), App("a")])
        return inv(term) if generator.random() < 0.25 else term

    left = generator.choice([App("f", pattern(1), pattern(1)), App("g", pattern(1))])
    part = generator.choice(subterms(left.args))
    return Rule(left, generator.choice([part, part, part, inv(part), App("k", part), App("a")]))


def has_two_normal_forms(given):
    """Whether some left side has two, with small terms or left sides for its variables."""
    b, c = (App("b"),), (App("c"),)
    names = [b, inverse(b), c, (App("a"),), ("inv", (App("a"),))]
    parts = [t for rule in given for t in subterms([rule.left]) if t.args]
    values = {
        evaluate(part, bindings={Var("X"): x, Var("Y"): y})
        for part in parts
        for x, y in [(b, c), (b, b), (inverse(b), b), *((name, c) for name in names[3:])]
    }
    values = [*names, *sorted(values | set(map(inverse, values)), key=repr)]
    for rule in given:
        own = variables([rule.left])
        for chosen in itertools.product(values, repeat=len(own)):
            start = evaluate(rule.left, bindings=dict(zip(own, chosen, strict=True)))
            if len(all_normal_values(start, given)) > 1:
                return True
    return False


@pytest.mark.scaled
def test_confluence_against_brute_force():
    """A refusal is borne out by its own witness, and an acceptance by a search for one."""
    generator, each = random.Random(0), count(60, 3000)
    taken, refused = set(), set()
    found = 0
    while min(len(taken), len(refused)) < each:
        given = tuple(random_rule(generator) for _ in range(generator.choice([1, 2, 2, 3])))
        try:
            Theory(rules=given)
        except RuleError as error:
            shown = r"confluent: (.*) has the normal form (.*) by .*, and (.*) by"
            if len(refused) < each and given not in refused:
                start, *ends = map(parse_term, re.search(shown, str(error)).groups())
                ends = set(map(evaluate, ends))
                assert len(ends) == 2
                assert ends <= all_normal_values(evaluate(start), given)
                refused.add(given)
                found += has_two_normal_forms(given)
        else:
            if len(taken) < each and given not in taken:
                assert not has_two_normal_forms(given), given
                taken.add(given)
    assert found > 0.9 * each, "the search is too weak to vouch for the acceptances"
