"""Normal forms beyond the class: a concrete bilinear model, and the check of each match."""

import random

import pytest

from tests.maude.beyond import MODULES
from tests.support import count
from xorunify import ONE, App, Theory, VerificationError, equal, exp, mult, normalize, recip, unify
from xorunify.maude.language.script import commands
from xorunify.maude.meaning.questions import Question
from xorunify_normalize.limits import Budget
from xorunify_normalize.modulo import confirming, presentation

PAIRING = Theory("bilinear-pairing")
# Points are numbers modulo the prime Q, under addition. They pair into the squares modulo 2Q + 1.
Q = 1_000_000_289
P = 2 * Q + 1
_OPERATIONS = {
    "one": lambda: 1,
    "mult": lambda first, *rest: first * _OPERATIONS["mult"](*rest) % Q if rest else first,
    "recip": lambda n: pow(n, -1, Q),
    "pmult": lambda n, point: n * point % Q,
    "em": lambda left, right: pow(4, left * right, P),
    "exp": lambda base, n: pow(base, n, P),
}


def value(term):
    if term.symbol in _OPERATIONS:
        return _OPERATIONS[term.symbol](*map(value, term.args))
    return random.Random(term.symbol).randrange(2, Q)


def scalar(choice, depth):
    if depth and choice([0, 1, 1]):
        first, second = scalar(choice, depth - 1), scalar(choice, depth - 1)
        return choice([mult(first, second), recip(first)])
    return choice([App("a"), App("a"), App("b"), ONE])


def point(choice, depth):
    if depth and choice([0, 1, 1]):
        return App("pmult", scalar(choice, 2), point(choice, depth - 1))
    return App(choice("pq"))


def target(choice, depth):
    if depth and choice([0, 1]):
        return exp(target(choice, depth - 1), scalar(choice, 2))
    return App("em", point(choice, 3), point(choice, 3))


def test_the_model_is_bilinear_and_not_trivial():
    assert all(pow(2, n - 1, n) == 1 for n in (P, Q))
    assert pow(4, Q, P) == 1
    assert value(App("em", App("pmult", App("a"), App("p")), App("q"))) != value(
        App("em", App("p"), App("q"))
    )


@pytest.mark.scaled
def test_terms_with_pairings_are_equal_iff_they_have_one_value():
    choice, terms = random.Random(0).choice, set()
    while len(terms) < count(300, 10_000):
        terms.add(target(choice, 2))
    pairs = {(normalize(term, theory=PAIRING), value(term)) for term in terms}
    assert all(value(form) == number for form, number in pairs)
    assert len(pairs) == len({number for _, number in pairs}) < len(terms) / 2


def test_a_term_has_one_normal_form_whether_or_not_it_reaches_beyond_the_class():
    theory = PAIRING | Theory("projections")
    assert normalize("fst(<a / (b * c), em(p, q)>)", theory=theory) is normalize(
        "a / b / c", theory=theory
    )


@pytest.mark.usefixtures("uncached_rules")
def test_a_false_match_is_caught(monkeypatch):
    true = presentation.matchers

    def sloppy(algebra, pairs):
        """Takes pmult(n, X) for pmult(1, X)."""
        ((pattern, node),) = pairs
        if node.symbol == "pmult" and pattern.args[0].symbol == "one":
            return iter([{pattern.args[1]: node.args[1]}])
        return true(algebra, pairs)

    monkeypatch.setattr(presentation, "matchers", sloppy)
    monkeypatch.setattr(presentation, "may_match", lambda *_: True)
    with pytest.raises(VerificationError, match="rewriting took"):
        equal("pmult(a, p)", "p", theory=PAIRING)
    with pytest.raises(VerificationError):
        unify("pmult(a, X) =? p", theory=PAIRING)


def test_solve_confirms_a_reduction_unless_it_is_told_not_to(monkeypatch):
    def refusing(*_):
        raise VerificationError("asked")

    monkeypatch.setattr(confirming, "_confirm", refusing)
    (command,) = commands(MODULES["PAIRING"] + "reduce pmult(a, pmult(inv(a), p)) .", None)
    question = Question(command, Budget())
    assert question.text(question.normal_form(verify=False)) == "p"
    with pytest.raises(VerificationError, match="asked"):
        question.normal_form()
