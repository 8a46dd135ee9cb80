import hashlib
import random

import pytest
from egglog import bindings
from hypothesis import given
from hypothesis import strategies as st

from tests.normalize.rewriter import evaluate
from tests.support import examples
from xorunify import ZERO, App, Theory, Var, equal, inv, normalize, parse_term, xor
from xorunify_normalize.egraph import program
from xorunify_normalize.egraph.engine import Engine
from xorunify_normalize.egraph.host import ScratchFile
from xorunify_normalize.egraph.table import BLOCK, NAMES, Table
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.term import name_of, subterms
from xorunify_props import terms
from xorunify_props.generation.axioms import rewritten

NORMAL_FORMS = {
    "a + inv(inv(a))": "0",
    "b + a + (X + b)": "X + a",
    "inv(0)": "inv(0)",
    "inv(inv(0))": "0",
    "inv(b + a)": "inv(a + b)",
    "inv(inv(a + b) + c + c) + a": "b",
    "inv(a + 0)": "inv(a)",
    "f(b) + f(a) + X10 + X2": "X2 + X10 + f(a) + f(b)",
    "h(0, a + a, b, 0, xor(c))": "h(0, 0, b, 0, c)",
    "g(a, 0) + g(0, a)": "g(a, 0) + g(0, a)",
}
WIDE = {"a": 0, "b": 0, "f": 1, "pair": 2, "h": 3, "k": 5}
TINY = terms(max_size=6, signature={"a": 0, "f": 1})


@pytest.mark.parametrize(("text", "expected"), NORMAL_FORMS.items())
def test_normal_forms(text, expected):
    assert str(normalize(text)) == expected


def test_one_name_with_two_meanings_is_not_confused():
    assert not equal(App("f"), App("f", ZERO))
    assert not equal(App("a"), Var("a"))


def test_cancelling_happens_in_egglog_and_not_before():
    symmetric_difference = "(set-union (set-diff s t) (set-diff t s))"
    idempotent = program(Theory()).replace(symmetric_difference, "(set-union s t)")
    (twice, zero), _ = Engine(idempotent, ScratchFile()).evaluate(
        [parse_term("a + a"), ZERO], Theory(), unlimited
    )
    assert twice != zero


def with_axioms_applied(strategy, steps):
    @st.composite
    def pairs(draw):
        term = draw(strategy)
        return term, *rewritten([term], steps, lambda n: draw(st.integers(0, n - 1)))

    return pairs()


@examples(200, 5000)
@given(with_axioms_applied(terms(max_size=25, signature=WIDE), 6))
def test_normalize_is_idempotent_and_ignores_axioms(pair):
    normal = normalize(pair[0])
    assert normalize(normal) == normal
    assert normalize(pair[1]) == normal


def value(root):
    """In a model of E on 64 bits. inv is flipping one bit, conjugated by an affine map mod 2^64."""
    size, factor, offset = 2**64, 0x9E3779B97F4A7C15, 0x1234567
    values = {}
    for term in subterms([root]):
        args = [values[arg] for arg in term.args]
        if name_of(term) == "xor":
            values[term] = 0
            for arg in args:
                values[term] ^= arg
        elif name_of(term) == "inv":
            flipped = (args[0] * factor + offset) % size ^ 1 << 17
            values[term] = (flipped - offset) * pow(factor, -1, size) % size
        else:
            digest = hashlib.blake2b(repr((name_of(term), args)).encode(), digest_size=8)
            values[term] = int.from_bytes(digest.digest())
    return values[root]


@examples(300, 5000)
@given(st.tuples(TINY, TINY) | with_axioms_applied(terms(max_size=25, signature=WIDE), 4))
def test_equal_terms_have_one_value_in_a_model(pair):
    s, t = pair
    assert value(normalize(s)) == value(s)
    if equal(s, t):
        assert value(s) == value(t)


AXIOMS = """
(datatype T (Name String) (Zero) (F T) (Inv T) (Xor T T))
(birewrite (Xor x (Xor y z)) (Xor (Xor x y) z))
(rewrite (Xor x y) (Xor y x))
(rewrite (Xor x (Zero)) x)
(rewrite (Xor x x) (Zero))
(rewrite (Inv (Inv x)) x)
"""


def expression(term):
    if not term.args:
        return "(Zero)" if term is ZERO else f'(Name "{name_of(term)}")'
    if term.symbol == "xor":
        return f"(Xor {expression(term.args[0])} {expression(xor(*term.args[1:]))})"
    return f"({term.symbol.title()} {expression(term.args[0])})"


def equal_by_saturation(s, t):
    egraph = bindings.EGraph()
    program = f"{AXIOMS} (let $s {expression(s)}) (let $t {expression(t)}) (run 7)"
    egraph.run_program(*egraph.parse_program(program))
    span = bindings.RustSpan("", 0, 0)
    left, right = (egraph.eval_expr(bindings.Var(span, name))[1] for name in ("$s", "$t"))
    return left == right


@examples(150, 3000)
@given(st.tuples(TINY, TINY) | with_axioms_applied(terms(max_size=4, signature={"a": 0}), 2))
def test_agrees_with_plain_saturation(pair):
    assert equal(*pair) == equal_by_saturation(*pair)
    assert equal_by_saturation(pair[0], normalize(pair[0]))


@pytest.mark.parametrize("seed", range(4))
def test_long_sums_whether_or_not_their_names_go_in_blocks(seed):
    generator = random.Random(seed)
    names = [*(App(f"c{i}") for i in range(200)), Var("c0"), App("c0", sort="fresh")]
    odd = [ZERO, inv(inv(names[0])), App("f", names[1]), *names[:9]]
    summands = [t for _ in range(5) for t in generator.sample(names, 130)]
    summands[::150] = generator.sample(odd, 5)
    table = Table([xor(*summands)], Theory(), {}, NAMES, unlimited)
    assert 0 < len(table.blocks) < len(summands) // BLOCK
    normal = normalize(xor(*summands))
    assert evaluate(normal) == evaluate(xor(*summands))
    assert len(evaluate(normal)[1]) == len(normal.args)


def test_one_engine_through_pops_and_blocks():
    names = [App(f"c{i}") for i in range(70)]
    for i in range(120):
        summands = names[: i % 71]
        assert equal(xor(*summands, names[0]), xor(*summands[:0:-1])) == bool(summands)


def test_deep_terms_and_long_combs():
    tower, comb = App("a"), ZERO
    for i in range(20_000):
        tower, comb = inv(tower), comb ^ App(f"c{i % 15_000}")
    assert normalize(tower) == App("a")
    assert len(normalize(comb).args) == 10_000
