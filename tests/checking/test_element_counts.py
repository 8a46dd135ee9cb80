"""The shortcut that compares two unifiers by the counts of their elements."""

import random
from collections import Counter

import pytest

import xorunify as xu
from tests.benchmarks import families
from xorunify.checking import element_counts, subsumption
from xorunify.checking.element_counts import shares
from xorunify.checking.matching import completed, find_matcher
from xorunify_normalize import equality
from xorunify_normalize.direct.extraction import normal_forms
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.substitution import substitute

THEORY = xu.Theory("multisets diffie-hellman projections")
_ELEMENTS = [*"XYZXYZXYZab", "h(X)", "(X + a)", "inv(Y)", "fst(Z)", "(X * a)", "g^Y"]


def _pairs(number):
    """About half of the targets are instances of their patterns, before one term is replaced."""
    generator, found = random.Random(0), {}

    def bag():
        elements = generator.choices(_ELEMENTS, k=generator.randint(1, 3))
        return xu.parse_term(" ++ ".join(elements), theory=THEORY)

    while len(found) < number:
        patterns = [bag() for _ in range(generator.randint(1, 3))]
        targets = substitute({xu.Var(name): bag() for name in "XYZ"}, patterns)
        if generator.random() < 0.5:
            targets[0] = bag()
        found[tuple(tuple(normal_forms(t, THEORY, unlimited)) for t in (patterns, targets))] = None
    return found


@pytest.mark.parametrize("tries", [2, 200])
def test_only_pairs_without_a_matcher_are_ruled_out(monkeypatch, tries):
    monkeypatch.setattr(element_counts, "_MOST_TRIES", tries)
    outcomes = Counter()
    for patterns, targets in _pairs(400):
        if (guess := shares("union", patterns, targets, unlimited)) is None:
            assert find_matcher(patterns, targets, THEORY, unlimited) is None, (patterns, targets)
            outcomes["ruled out"] += 1
        elif matcher := completed(guess, patterns, targets, THEORY, unlimited):
            claims = list(zip(substitute(matcher, patterns), targets, strict=True))
            assert all(equality.hold(claims, THEORY, unlimited))
            outcomes["guessed"] += 1
    assert min(outcomes["ruled out"], outcomes["guessed"]) > 20


def test_a_guess_that_breaks_a_sort_is_no_matcher():
    key, name = xu.Var("K", "key"), xu.App("a")
    assert completed({}, [key], [name], THEORY | xu.Theory(sorts=["key"]), unlimited) is None


def test_minimizing_three_keys_seldom_needs_a_search(monkeypatch):
    searches = []
    monkeypatch.setattr(
        subsumption, "find_matcher", lambda *args: searches.append(args) or find_matcher(*args)
    )
    assert len(xu.unify(families.THREE_KEYS)) == 164
    assert len(searches) < 50
