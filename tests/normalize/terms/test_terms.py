import copy
import gc
import pickle
import weakref

import pytest

from tests.support import python
from xorunify import ZERO, App, InputError, Problem, Substitution, Var, inv, parse_term, xor
from xorunify_normalize.terms.substitution import unfold

X, Y, a = Var("X"), Var("Y"), App("a")


def deep(leaf=X, depth=30_000):
    for _ in range(depth):
        leaf = App("f", leaf)
    return leaf


def doubled(leaf=X):
    for _ in range(200):
        leaf = App("g", leaf, leaf)
    return leaf


def test_equality_is_syntactic():
    assert App("f", X ^ a) == App("f", xor(X, a))
    assert X ^ a != a ^ X
    assert inv(inv(a)) != a
    assert Var("a") != a
    assert (xor(), xor(a)) == (ZERO, a)


@pytest.mark.parametrize("build", [deep, doubled])
def test_no_operation_recurses_or_unfolds(build):
    term = build()
    assert term == build()
    assert hash(term) == hash(build())
    assert Substitution({X: a}).apply(term) == build(a)
    assert pickle.loads(pickle.dumps(term)) == copy.deepcopy(term) == term
    assert parse_term(str(term)) == term
    assert len(repr(term)) < 100_000


@pytest.mark.parametrize("build", [deep, doubled])
def test_terms_are_freed(build):
    leaf = App("short_lived")
    watched = weakref.ref(leaf)
    term = build(leaf)
    del leaf
    assert watched() is not None
    del term
    gc.collect()
    assert watched() is None


def test_pickles_store_shared_terms_once():
    chain = [X]
    for _ in range(1000):
        chain.append(App("f", chain[-1]))
    bindings = {Var(f"X{i}"): term for i, term in enumerate(chain)}
    for value in Substitution(bindings), Problem(bindings.items(), "chain"):
        data = pickle.dumps(value)
        assert len(data) < 200_000
        assert pickle.loads(data) == value


@pytest.mark.parametrize(("term", "field"), [(X, "name"), (a, "symbol"), (a, "args"), (a, "new")])
def test_terms_are_immutable(term, field):
    with pytest.raises(AttributeError):
        setattr(term, field, "other")


@pytest.mark.parametrize(
    "build",
    [
        lambda: Var(""),
        lambda: Var("a b"),
        lambda: Var("inv"),
        lambda: Var(3),
        lambda: App("let"),
        lambda: App("inv", a, a),
        lambda: App("pair", a),
        lambda: App("f", "X"),
        lambda: Substitution({"X": a}),
        lambda: Problem([]),
        lambda: Problem([(a, "b")]),
        lambda: Problem([(a, App("a", X))]),
        lambda: Problem([(a, Var("a"))]),
        lambda: Problem([(a, a)], "two words"),
    ],
)
def test_misuse_is_an_input_error(build):
    with pytest.raises(InputError):
        build()


def test_both_unicode_forms_give_one_name():
    assert App("cle\u0301") == App("cl\u00e9")


def test_substitution_is_simultaneous_and_simplifies_nothing():
    swap = Substitution({X: Y, Y: X, Var("Z"): Var("Z")})
    assert dict(swap) == {X: Y, Y: X}
    assert swap.apply(xor(X, Y, Y)) == xor(Y, X, X)
    assert len({swap, Substitution({Y: X, X: Y})}) == 1


def test_unfolding_triangular_bindings():
    assert unfold({X: App("g", Y, Y), Y: a}) == {X: App("g", a, a), Y: a}
    assert unfold({X: X, Y: X}) == {X: X, Y: X}
    assert unfold({X: App("f", Y), Y: X}) is None


def test_terms_may_outlive_the_modules_at_exit():
    python("""
import xorunify
from xorunify_normalize.terms import interning
term = xorunify.App("f", xorunify.Var("X"))
vars(interning).update(dict.fromkeys(name for name in vars(interning) if name[1] != "_"))
del term
""")
