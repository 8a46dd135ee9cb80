"""The theories over which properties run, and seeded problems in them."""

import random
from contextlib import suppress
from functools import cache
from itertools import count, islice

from tests.bounded import BoundedGenerator
from xorunify import App, InputError, Rule, Theory, Var, enc, inv, pair, parse_theory
from xorunify_normalize.terms.term import subterms
from xorunify_normalize.theory.theory import beyond
from xorunify_props.generation import Shape

_M, _K, _R = map(Var, "MKR")
_DESTRUCTORS = "projections symmetric-encryption asymmetric-encryption signing"

THEORIES = {
    "sorts": Theory(sorts=["fresh", "pub"]),
    **{name: Theory([name]) for name in _DESTRUCTORS.split()},
    "inverse-key": Theory(rules=[Rule(App("dec", enc(_M, _K), inv(_K)), _M)]),
    "block-cipher": Theory(
        rules=[Rule(App("dec", enc(_M, _K), _K), _M), Rule(enc(App("dec", _M, _K), _K), _M)]
    ),
    "surjective-pairing": Theory(
        ["projections"], rules=[Rule(pair(App("fst", _M), App("snd", _M)), _M)]
    ),
    "blind-signature": Theory(
        rules=[Rule(App("unblind", App("sign", App("blind", _M, _R), _K), _R), App("sign", _M, _K))]
    ),
    "sorts-and-rules": Theory(_DESTRUCTORS, sorts=["fresh"]),
    "exponentiation": Theory(["exponentiation"]),
    "everything": Theory("projections symmetric-encryption exponentiation", sorts=["fresh"]),
}
# The paper's algorithms refuse these, and their proofs are version 3.
LATER_THEORIES = {
    "multisets": Theory(["multisets"]),
    "two-ac-symbols": Theory(["multisets"], ac=["bag"], sorts=["fresh"]),
    "diffie-hellman": Theory(["diffie-hellman"]),
    "tamarin": Theory("projections symmetric-encryption multisets diffie-hellman", sorts=["fresh"]),
}
# These lie beyond the class, so only `narrowing` solves them.
WIDE_THEORIES = {
    name: parse_theory(text)
    for name, text in {
        "commutative": "comm key",
        "unit": "ac bag; rule bag(X, nil) -> X",
        "pairing": "use bilinear-pairing",
        "re-encryption": "ac add; rule renc(penc(M, K, R), S) -> penc(M, K, add(R, S))",
        "picking": "use multisets; rule drop(X ++ Y, X) -> Y",
        "second-sum": "ac mask; rule mask(X, nil) -> X; rule mask(X, X) -> nil",
        "sorted-rule": "comm key; rule open(seal(key(K:fresh, A), M), K:fresh) -> M",
        "chained": "use projections; rule second(X) -> fst(snd(X)); rule none -> <a, a>",
    }.items()
}

_HEADS = [("d", 1), ("e", 2), ("o", 2)]
_CONSTRUCTORS = [("k", 1), ("p", 2), ("f", 1)]


@cache
def rule_set(seed):
    """A theory of one to three confluent rules, the same for one seed.

    Left sides may be non-linear, and may hold inv and the heads of other rules. Right sides may
    hold constructors.
    """
    generator = random.Random(f"rules {seed}")
    wanted = generator.choice([1, 2, 2, 3, 3])
    theory = Theory()
    for _ in range(40):
        if len(theory.rules) < wanted:
            with suppress(InputError):  # It spoils convergence.
                more = Theory(rules=[*theory.rules, random_rule(generator, theory.rules)])
                theory = theory if beyond(more) else more
    return theory


def random_rule(generator, rules):
    earlier = [(rule.left.symbol, len(rule.left.args)) for rule in rules]
    inner = _CONSTRUCTORS * 2 + earlier * 2 + [generator.choice(_HEADS)]

    def pattern(depth):
        if depth and generator.random() < 0.3 * depth:
            symbol, arity = generator.choice(inner)
            term = App(symbol, *(pattern(depth - 1) for _ in range(arity)))
        else:
            term = generator.choice([_M, _M, _K, _K, _R, App("c")])
        return inv(term) if generator.random() < 0.15 else term

    symbol, arity = generator.choice(_HEADS)
    left = App(symbol, pattern(generator.choice([2, 2, 3])), *map(pattern, [1] * (arity - 1)))
    parts = subterms(left.args)
    first, second = (generator.choice([*parts, *(t for t in parts if not t.args)]) for _ in "12")
    wrapped = inv(first) if not first.args else first
    rights = [first] * 4 + [App("k", first), App("p", first, second), wrapped, App("c")]
    return Rule(left, generator.choice(rights))


def with_rules(number):
    """Cycles through the theories above that have no powers, and as many generated rule sets."""
    listed = [theory for theory in THEORIES.values() if "exponentiation" not in theory.use]
    if number % 2 == 0:
        return listed[number // 2 % len(listed)]
    return rule_set(number) | (THEORIES["sorts"] if number % 8 == 7 else Theory())


def with_powers(number):
    """Cycles through exponentiation alone, and together with sorts or rules."""
    alone = THEORIES["exponentiation"]
    if number % 2 == 0:
        return alone
    return THEORIES["everything"] if number % 4 == 1 else alone | with_rules(number // 4)


def with_bags(number):
    """Cycles through multisets alone, and together with a second AC symbol, rules or powers."""
    alone = LATER_THEORIES["multisets"]
    others = [LATER_THEORIES["two-ac-symbols"], with_rules(number // 6), with_powers(number // 6)]
    return alone if number % 2 == 0 else alone | others[number // 2 % 3]


def with_products(number):
    """Cycles through Diffie-Hellman alone, and together with sorts, rules or multisets."""
    alone = LATER_THEORIES["diffie-hellman"]
    others = [LATER_THEORIES["tamarin"], with_rules(number // 6), LATER_THEORIES["two-ac-symbols"]]
    return alone if number % 2 == 0 else alone | others[number // 2 % 3]


FAMILIES = {"plain": Theory(), "sorts-and-rules": with_rules, "exponentiation": with_powers}
LATER_FAMILIES = {"multisets": with_bags, "diffie-hellman": with_products}


def distinct_problems(theory, number, seed=0, too_large=None, planted=False, each=25, **shape):
    """Exactly that many different problems, or pairs of a problem and its planted solution.

    `theory` may be a function from numbers to theories. A new theory is then taken after `each`
    draws.
    """

    def fresh():
        choose = random.Random(seed).randrange
        seen = set()
        for batch in count():
            current = Shape(
                theory=theory(1000 * seed + batch) if callable(theory) else theory, **shape
            )
            for _ in range(each):
                generator = BoundedGenerator(current, choose, too_large)
                made = generator.planted() if planted else (generator.problem(), None)
                if made[0] not in seen:
                    seen.add(made[0])
                    yield made if planted else made[0]
            assert batch * each < 25 * number + 2500, "the generator has run out of problems"

    return islice(fresh(), number)


def many_theories(number):
    """Theories that each need an engine of their own: a rule, alone or beside other laws."""
    uses = [], ["multisets"], ["diffie-hellman"], ["exponentiation", "projections"]
    return [
        Theory(uses[i % len(uses)], rules=[Rule(App(f"open{i}", enc(_M, _K), _K), _M)])
        for i in range(number)
    ]
