"""Rows with one outline are renamings of each other."""

import random

import pytest

from tests.support import count
from tests.theories import LATER_FAMILIES, distinct_problems
from xorunify import Substitution, Var, equal
from xorunify.checking.outlines import outline
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.term import subterms, variables, with_args


def _disguised(row, chance, may_swap):
    """Renames the variables, and shuffles the arguments of the symbols that `may_swap` allows."""
    names = chance.sample(range(100), len(own := variables(row)))
    image = {x: Var(f"W{name}", x.sort) for x, name in zip(own, names, strict=True)}
    for term in subterms(row):
        if term not in image:
            args = [image[arg] for arg in term.args]
            image[term] = with_args(
                term, chance.sample(args, len(args)) if may_swap(term) else args
            )
    return [image[term] for term in row]


@pytest.mark.scaled
@pytest.mark.parametrize("name", ["multisets", "diffie-hellman"])
def test_equal_outlines_give_a_matcher_and_most_renamings_get_equal_ones(name):
    chance, recognised, told_apart = random.Random(0), 0, 0
    problems = list(distinct_problems(LATER_FAMILIES[name], count(40, 2000), seed=3, max_size=30))
    for problem in problems:
        row, theory = problem.equations[0], problem.theory
        key, order = outline(row, theory, unlimited)
        for is_fair in True, False:
            swapped = (
                {"xor", "union", "mult"} if is_fair else {t.symbol for t in subterms(row) if t.args}
            )
            other = _disguised(row, chance, lambda term: term.symbol in swapped)  # noqa: B023
            other_key, other_order = outline(other, theory, unlimited)
            if key == other_key:
                matcher = Substitution(dict(zip(order, other_order, strict=True)))
                assert all(
                    equal(matcher.apply(s), t, theory=theory)
                    for s, t in zip(row, other, strict=True)
                )
            recognised += is_fair and key == other_key
            told_apart += key != other_key
    assert len(set(problems)) == len(problems)
    assert recognised >= 0.9 * len(problems)
    assert told_apart >= len(problems) // 10
