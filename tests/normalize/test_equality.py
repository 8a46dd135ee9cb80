"""Both engines modulo rules and exponentiation."""

import hashlib
import math
import random
import re

import pytest
from egglog import bindings

from tests.normalize.rewriter import evaluate, normal_value
from tests.support import count
from tests.theories import LATER_THEORIES, THEORIES, rule_set
from xorunify import (
    NEUTRAL,
    ONE,
    ZERO,
    App,
    LimitError,
    Theory,
    Var,
    VerificationError,
    exp,
    inv,
    mult,
    parse_term,
    recip,
    root,
)
from xorunify.text.theories import parse_theory
from xorunify_normalize import egraph, equality, limits
from xorunify_normalize.direct import extraction as direct_extraction
from xorunify_normalize.direct import normalizer
from xorunify_normalize.egraph import cost, extraction
from xorunify_normalize.egraph.engine import Engine
from xorunify_normalize.egraph.host import ScratchFile
from xorunify_normalize.egraph.table import NAMES, Table
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import name_of, subterms, variables
from xorunify_normalize.theory.theory import ac_symbols, all_rules, has_powers, has_products

POWERS = Theory("exponentiation")
RICH = parse_theory("""
use exponentiation multisets
ac bag
rule fst(<A, B>) -> A
rule dec({M}K, inv(K)) -> M
rule any(inv(X)) -> c
rule flip(inv(X)) -> w(X, c, inv(c))
rule check(s(M, K, c), M, K, c) -> inv(M)
""")
NORMAL_FORMS = {
    "<any(0), any(z), any(g^z)>": "<c, c, c>",
    "a + inv(inv(a))": "0",
    "inv(inv(a + b))": "a + b",
    "fst(<a + b, c>) + a": "b",
    "fst(<a, b> + c + c)": "a",
    "fst(<a, b> + c)": "fst(c + <a, b>)",
    "fst(<fst(X), b>) + fst(X)": "0",
    "dec({m}k, inv(k))": "m",
    "dec({m}inv(k + a), a + k)": "m",
    "dec({m}k, k + 0)": "dec({m}k, k)",
    "flip(z)": "w(inv(z), c, inv(c))",
    "flip(0)": "w(inv(0), c, inv(c))",
    "flip(g^a)": "w(inv(exp(g, a)), c, inv(c))",
    "check(s(inv(m), k, c), inv(m), k, c)": "m",
    "inv(inv(h^a))": "exp(h, a)",
    "g^b^a^b": "exp(exp(exp(g, a), b), b)",
    "g^(b * c / a / b / a)": "root(root(exp(g, c), a), a)",
    "(a + b)^(c / c) + a": "b",
    "inv(a)^(0 / (b + b))": "inv(a)",
    "(g^a + b + b)^(1 / a)": "g",
    "fst(<g^a, b>)^(1 / a)": "g",
    "g^(g^a)": "exp(g, exp(g, a))",
    "b ++ (a ++ b + 0) ++ inv(inv(c ++ 0))": "ac union; union(a, b, b, c, 0)",
    "bag(b ++ a, bag(c, a)) ++ g^a": "union(bag(a, c, union(a, b)), exp(g, a))",
    "(a ++ b) + (b ++ a)": "0",
    "fst(<a ++ b, c>) ++ inv(a ++ a)": "ac union; union(a, b, inv(union(a, a)))",
    "(a ++ b)^(c ++ 0)^(1 / (0 ++ c))": "union(a, b)",
}

GROUP = parse_theory("use diffie-hellman")
PRODUCTS = {
    "b * (a / b) * (1 / a)": "1",
    "1 / (1 / (a + b)) + a": "b",
    "c / (b * c * c) * a * 1": "a / b / c",
    "inv(inv(a * a)) * inv(1 / a)": "a * a * inv(1 / a)",
    "g^(a * b)^(c / a)": "g^(b * c)",
    "root((a * b)^c, c) / a": "b",
    "0^(a / a)": "0",
    "inv(a)^0 + inv(inv(inv(a)^0))": "0",
    "(neutral + 0)^a^b": "neutral",
    "g^(g^a) * neutral": "neutral * g^(g^a)",
}


def read(text, theory=RICH):
    return parse_term(text, theory=theory)


def normal_forms(terms, theory):
    return equality.normal_forms(terms, theory, unlimited)


@pytest.mark.parametrize(("text", "expected"), NORMAL_FORMS.items())
def test_normal_forms(text, expected):
    assert normal_forms([read(text)], RICH) == [read(expected, Theory())]


@pytest.mark.parametrize(("text", "expected"), PRODUCTS.items())
def test_normal_forms_of_products(text, expected):
    assert normal_forms([read(text, GROUP)], GROUP) == [read(expected, GROUP)]


def test_symbols_mean_nothing_without_their_theory():
    terms = [read(text, Theory()) for text in ("fst(<a, b>)", "root(exp(g, a), a)")]
    assert normal_forms(terms, Theory()) == terms


def test_a_sorted_constant_is_not_the_constant_of_a_rule():
    term = App("check", App("s", ZERO, ZERO, c := App("c", sort="fresh")), ZERO, ZERO, c)
    assert normal_forms([term], RICH) == [term]


@pytest.mark.parametrize(
    "again", ["sdec(senc(A, B), B) -> A", "sdec(senc(K, M), M) -> inv(inv(K))"]
)
def test_a_rule_that_repeats_another_in_other_variables(again):
    theory = parse_theory(f"use symmetric-encryption; rule {again}")
    assert normal_forms([read("sdec(senc(a, k), k)", theory)], theory) == [App("a")]


def decides_the_samples(program, theory=RICH, samples=NORMAL_FORMS):
    engine = Engine(program, ScratchFile())
    try:
        for pair in samples.items():
            (left, right), _ = engine.evaluate(
                [read(text, theory) for text in pair], theory, unlimited
            )
            if left != right:
                return False
    except VerificationError:
        return False
    return True


@pytest.mark.parametrize(
    ("theory", "samples", "own"),
    [
        (Theory(), {"f(a) + inv(inv(f(a)))": "0", "inv(inv(a + b))": "b + a"}, 6),
        (RICH, NORMAL_FORMS, 4 + 6 + 4 + 2 + 4 + 11),
        (GROUP, PRODUCTS, 4 + 4 + 13),
    ],
    ids=["plain", "rich", "products"],
)
def test_egglog_does_the_work_with_each_of_its_rules(theory, samples, own):
    program = egraph.program(theory)
    rules = re.findall(r"^\(rule .*?:ruleset \w+\)$", program, re.MULTILINE | re.DOTALL)
    assert len(rules) == program.count("(rule ") == own + 6 * bool(theory)
    assert decides_the_samples(program, theory, samples)
    for rule in rules[-own:]:
        assert not decides_the_samples(program.replace(rule, ""), theory, samples), rule


def has_simple_plans(program, theory=RICH, samples=NORMAL_FORMS):
    """egglog 13.2 panics when asked to report the plan of a rule that it has decomposed."""
    engine = Engine(program, ScratchFile())
    engine.egraph.set_report_level(bindings.WithPlan())
    long_sum = App("xor", *(App(f"c{i}") for i in range(200)))
    try:
        extraction.read(engine, [*(read(t, theory) for t in samples), long_sum], theory, unlimited)
    except BaseException as error:
        if "not yet implemented" not in str(error):
            raise
        return False
    return True


def test_egglog_decomposes_the_query_of_no_rule():
    """Its decomposed plans can match wrongly. It never makes one for two facts."""
    program = egraph.program(RICH)
    assert has_simple_plans(program)
    assert has_simple_plans(egraph.program(GROUP), GROUP, PRODUCTS)
    wide = "(is s 0 t u) (is t f v w) (is u g v x) (is y h s w)"
    assert not has_simple_plans(f"{program}\n(rule ({wide}) ((inverses x y)) :ruleset reduce)")


@pytest.mark.parametrize(
    ("theory", "shapes"),
    [
        (RICH, ["inv(h(#))", "inv(# + a)", "inv(# ++ a)", "inv(g^#)", "flip(h(#))", "# ++ h(#)"]),
        (GROUP, ["inv(h(#))", "inv(# + a)", "inv(# * a)", "inv(g^#)", "1 / #", "g^(# * a)^b"]),
        (
            parse_theory("rule f(X, a, Y) -> g(h(X), Y); rule f(a, X, Y) -> g(h(X), Y)"),
            ["f(a, a, #)"],
        ),
    ],
    ids=["rich", "products", "overlapping"],
)
def test_hundreds_of_matches_in_one_iteration(theory, shapes):
    """With so many, egglog runs the actions of two rules apart, and each names new atoms itself."""
    for shape in shapes:
        terms = [read(shape.replace("#", f"c{i}"), theory) for i in range(400)]
        assert len(set(normal_forms(terms, theory))) == 400


def distinct_terms(theory, number, seed):
    """Built from few names and from left sides, so that rules apply and much cancels."""
    generator = random.Random(seed)
    lefts = [rule.left for rule in all_rules(theory)]
    x, y = Var("X"), Var("Y")
    shapes = [x ^ y, inv(x), App("f", x), *lefts * 2, *(t for t in subterms(lefts) if t.args)]
    if has_products(theory):
        shapes += [mult(x, y), recip(x), mult(x, recip(y), y, ONE), exp(NEUTRAL, x)] * 2
    if has_powers(theory) or has_products(theory):
        shapes += [exp(x, y), root(x, y), root(exp(exp(x, Var("Z")), y), Var("Z"))] * 2

    for symbol in ac_symbols(theory):
        shapes += [App(symbol, x, y), App(symbol, y, App(symbol, x, Var("Z")), x)] * 2

    def term(depth, pool):
        if not depth or generator.random() < 0.2:
            return generator.choice(pool)
        shape = generator.choice(shapes)
        (made,) = substitute({v: term(depth - 1, pool) for v in variables([shape])}, [shape])
        pool.append(made)
        return made ^ ZERO if generator.random() < 0.1 else made

    found = {}
    while len(found) < number:
        found[term(generator.choice([1, 2, 3]), [App("a"), App("c"), x, ZERO])] = None
    return list(found)


def require_agreement(theory, terms):
    """Returns how many of the terms hold something to rewrite."""
    expected = [normal_value(term, theory) for term in terms]
    normal = normal_forms(terms, theory)
    assert [evaluate(term, axioms=theory) for term in normal] == expected
    assert normal_forms(normal, theory) == normal
    numbers = equality.classes(terms, theory, unlimited)
    assert len(set(zip(numbers, normal, strict=True))) == len(set(numbers)) == len(set(expected))
    assert len(set(normal)) == len(set(expected))
    return sum(evaluate(term) != value for term, value in zip(terms, expected, strict=True))


@pytest.mark.scaled
@pytest.mark.parametrize(
    "name", [*(name for name in THEORIES if name != "sorts"), *LATER_THEORIES, "rich"]
)
def test_agrees_with_plain_rewriting(name):
    theory, number = (THEORIES | LATER_THEORIES).get(name, RICH), count(200, 3000)
    assert require_agreement(theory, distinct_terms(theory, number, name)) > number / 3


@pytest.mark.scaled
def test_agrees_with_plain_rewriting_by_generated_rules():
    theories = dict.fromkeys(
        rule_set(i) | (POWERS if i % 3 else Theory()) for i in range(count(20, 600))
    )
    rewritten = [require_agreement(t, distinct_terms(t, 40, i)) for i, t in enumerate(theories)]
    assert sum(rewritten) > 40 * len(theories) / 3 > count(230, 7000)


PRIME = 2**61 - 1


def in_a_model(term):
    """Powers modulo a prime. A value becomes an exponent by a hash into the units modulo p - 1.

    Values have 61 bits, and exponentiation fixes the one that is no residue.
    """

    def digest(*key):
        return int.from_bytes(hashlib.blake2b(repr(key).encode(), digest_size=8).digest()) >> 3

    args = [in_a_model(arg) for arg in term.args]
    match name_of(term):
        case "xor":
            return args[0] ^ in_a_model(App("xor", *term.args[1:])) if args else 0
        case "inv":
            return (0x123456789ABCDEF - args[0]) % 2**61
        case "exp" | "root":
            exponent = digest(args[1])
            while math.gcd(exponent, PRIME - 1) != 1:
                exponent += 1
            exponent = pow(exponent, 1 if term.symbol == "exp" else -1, PRIME - 1)
            return PRIME if args[0] == PRIME else pow(args[0], exponent, PRIME)
    return digest(name_of(term), args)


@pytest.mark.scaled
def test_equal_terms_have_one_value_in_powers_modulo_a_prime():
    terms = distinct_terms(POWERS, count(400, 10_000), 0)
    values = {}
    for term, normal in zip(terms, normal_forms(terms, POWERS), strict=True):
        assert in_a_model(term) == values.setdefault(normal, in_a_model(normal))
    assert len(terms) / 2 < len(values) < len(terms) * 0.9


ORDER = 2**61 - 1
MODULUS = 52 * ORDER + 1  # A prime, so that its 52nd powers form a group of that prime order.


def in_a_group(term):
    """A value is a number modulo the order. As a base, v stands for 2^(52 v), and 0 for neutral.

    A power is computed in that group, and its discrete logarithm is confirmed to be the value. The
    numbers other than 0 are the abelian group of products, so neutral may only be a base.
    """
    args = [in_a_group(arg) for arg in term.args]
    match name_of(term):
        case "neutral":
            return 0
        case "mult" | "one":
            return math.prod(args) % ORDER
        case "recip":
            return pow(args[0], -1, ORDER)
        case "exp" | "root":
            exponent = pow(args[1], 1 if term.symbol == "exp" else -1, ORDER)
            value = args[0] * exponent % ORDER
            assert pow(pow(2, 52 * args[0], MODULUS), exponent, MODULUS) == pow(
                2, 52 * value, MODULUS
            )
            return value
    key = repr((name_of(term), args)).encode()
    return 1 + int.from_bytes(hashlib.blake2b(key, digest_size=7).digest())


@pytest.mark.scaled
def test_equal_terms_have_one_value_in_a_group_of_prime_order():
    generator, terms = random.Random(0), {}

    def unit(depth):
        if not depth or generator.random() < 0.2:
            return generator.choice([App("a"), App("b"), ONE])
        x, y = unit(depth - 1), unit(depth - 1)
        return generator.choice(
            [mult(x, y), mult(x, recip(y)), exp(x, y), root(x, y), App("f", base(depth - 1))]
        )

    def base(depth):
        return generator.choice([unit(depth), unit(depth), exp(NEUTRAL, unit(depth)), NEUTRAL])

    while len(terms) < count(400, 10_000):
        terms[base(generator.choice([2, 3]))] = None
    values = {}
    for term, normal in zip(terms, normal_forms(list(terms), GROUP), strict=True):
        assert in_a_group(term) == values.setdefault(normal, in_a_group(normal))
    assert len(terms) / 10 < len(values) < len(terms) * 0.7


def test_deep_destructors_whether_or_not_they_apply():
    tuple_, stuck = App("a"), Var("X")
    for _ in range(500):
        tuple_, stuck = App("pair", tuple_, App("b")), App("fst", stuck)
    (projected,) = substitute({Var("X"): tuple_}, [stuck])
    assert normal_forms([projected, stuck], RICH) == [App("a"), stuck]


def test_a_query_in_many_slices_has_the_same_answer(monkeypatch):
    monkeypatch.setattr(cost, "_SLICE", 1000)
    terms = distinct_terms(RICH, 150, 1)
    assert len(cost.slices(Table(terms, RICH, {}, NAMES, unlimited), unlimited)) > 10
    assert require_agreement(RICH, terms) > 50


def power(base, factors):
    for factor in factors:
        base = exp(base, factor)
    return base


@pytest.mark.parametrize("step", ["recip(T)", "(T ++ a) * a", "g^(T * a)", "T * a / a"])
def test_the_limit_on_copies_counts_the_true_sizes_of_terms(monkeypatch, step):
    monkeypatch.setattr(limits, "MAX_ELEMENTS", 2000)
    theory = parse_theory("use diffie-hellman multisets")

    def nested(text):
        term, around = App("b"), parse_term(text, theory=theory)
        for _ in range(100):
            (term,) = substitute({Var("T"): term}, [around])
        return term

    assert egraph.classes([nested(step)], theory) == [0]
    for growing in "T * a", "T ++ a", "T^a", "recip(T) * a / b / recip(T) * T":
        with pytest.raises(LimitError, match="written out"):
            egraph.classes([nested(growing)], theory)


def test_the_limits_on_memory_cover_factors(monkeypatch):
    names = [App(f"a{i}") for i in range(2100)]
    with pytest.raises(LimitError, match="limit of 2,000,000 factors"):
        egraph.classes([power(App("g"), names)], POWERS)
    repeated = power(App("g"), names[:2] * 100)
    monkeypatch.setattr(cost, "MAX_FACTORS", 1000)
    monkeypatch.setattr(extraction, "MAX_POWERS", 500)
    assert egraph.classes([repeated], POWERS) == [0]
    with pytest.raises(LimitError, match="as terms"):
        egraph.normal_forms(subterms([repeated]), POWERS)


def doubled(times, symbol="union"):
    term = App("a")
    for _ in range(times):
        term = App(symbol, term, term)
    return term


def test_no_count_of_copies_overflows():
    """At 2^64 copies a machine word would be back at none."""
    assert equality.classes([doubled(12), doubled(13), doubled(12)], RICH, unlimited) == [0, 1, 0]
    assert normalizer.hold([(doubled(60), doubled(61))], RICH, unlimited) == [False]
    for engine in egraph.hold, normalizer.hold:
        with pytest.raises(LimitError, match="written out"):
            engine([(doubled(64), doubled(65))], RICH, unlimited)
        with pytest.raises(LimitError, match=r"product.*written out"):
            engine([(doubled(64, "mult"), ONE)], GROUP, unlimited)
    with pytest.raises(LimitError, match="10,000,000 elements"):
        direct_extraction.normal_forms([doubled(40)], RICH, unlimited)


def test_the_limits_on_memory_cover_elements():
    comb = App("a")
    for i in range(4600):
        comb = App("union", comb, App(f"a{i}"))
    with pytest.raises(LimitError, match="10,000,000 elements"):
        egraph.classes([comb], RICH)


@pytest.mark.parametrize("hide", ["fst(<X, a>)", "X^(a / a)"])
def test_no_sum_hides_from_the_limit_on_summands(hide):
    term, hide = App("a"), read(hide)
    for i in range(4600):
        term = substitute({Var("X"): term}, [hide])[0] ^ App(f"a{i}")
    with pytest.raises(LimitError, match="summands"):
        egraph.classes([term], RICH)
    with pytest.raises(LimitError, match="summands"):
        normalizer.hold([(term, term)], RICH, unlimited)
