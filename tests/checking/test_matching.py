import pytest
from hypothesis import given

from tests.support import examples
from xorunify import (
    App,
    InputError,
    Substitution,
    Var,
    VerificationError,
    equal,
    equivalent,
    match,
    normalize,
    parse_problem,
    parse_term,
    subsumes,
    unify,
)
from xorunify.checking import subsumption
from xorunify_normalize.terms.term import variables
from xorunify_props import terms

X, Y = Var("X"), Var("Y")


def bind(**texts):
    return Substitution({Var(name): parse_term(text) for name, text in texts.items()})


@pytest.mark.parametrize(
    ("pattern", "target", "expected"),
    [
        ("f(X)", "f(X)", "{}"),
        ("X", "f(X)", "{X -> f(X)}"),
        ("g(X, Y)", "g(Y, X)", "{X -> Y, Y -> X}"),
        ("inv(X)", "a + b", "{X -> inv(a + b)}"),
        ("g(X, c1)", "g(Y, Y)", "None"),
        ("f(a)", "f(X)", "None"),
        ("g(X, X)", "g(Y, Z)", "None"),
    ],
)
def test_match(pattern, target, expected):
    assert str(match(pattern, target)) == expected


@examples(150, 3000)
@given(terms(max_size=14), terms(max_size=5), terms(max_size=5))
def test_every_instance_is_matched(pattern, first, second):
    instance = Substitution(dict(zip(variables([pattern]), [first, second], strict=False)))
    target = normalize(instance.apply(pattern))
    assert equal(match(pattern, target).apply(pattern), target)


def test_subsumption_is_relative_to_variables():
    assert subsumes(bind(X="Y"), bind(X="a"), [X])
    assert not subsumes(bind(X="Y"), bind(X="a"), [X, Y])
    assert subsumes(bind(X="Y"), bind(X="a", Y="inv(inv(a))"), [X, Y])
    assert not subsumes(bind(X="a", Y="a"), bind(X="Y"), [X, Y])


def test_equivalence_of_substitutions_and_of_sets():
    problem = parse_problem("X + Y =? a")
    assert equivalent(bind(X="Y + a"), bind(X="inv(U)", Y="inv(U) + a"), problem)
    assert equivalent(unify(problem), [bind(X="a", Y="0"), bind(Y="X + a")], problem)
    assert not equivalent(unify(problem), [bind(X="a", Y="0")], problem)
    assert not equivalent([], unify(problem), problem)
    assert equivalent([], [], problem)


def test_a_wrong_matcher_is_never_believed(monkeypatch):
    monkeypatch.setattr(subsumption, "find_matcher", lambda *_: Substitution({X: App("b")}))
    with pytest.raises(VerificationError):
        subsumes({}, bind(X="a"), [X])


@pytest.mark.parametrize("args", [("X", {}, [X]), ({}, {}, "X"), ({"X": "a"}, {}, [X]), (1, {}, 1)])
def test_misuse(args):
    with pytest.raises(InputError):
        subsumes(*args)
