"""The guided search under exponentiation."""

import pytest

from tests.benchmarks import families
from tests.guided.tracing import searched, splits
from xorunify import unify


@pytest.mark.parametrize(
    "text",
    [
        families.power_chain(50),
        "use exponentiation; X^a =? g^b",
        "use exponentiation; X^a =? Y^b",
        "use exponentiation projections; fst(X)^a =? Y",
    ],
    ids=["a chain of powers", "half a key", "two halves", "a loose base"],
)
def test_solved_without_a_split(text):
    assert splits(searched(text)) == 0


@pytest.mark.parametrize(
    "text",
    [
        "use exponentiation; g^(X * Y * Z) =? g^(a * b)",
        "use exponentiation; g^(X * Y * Z) =? h^(a * b * c)",
    ],
)
def test_refused_without_a_split(text):
    assert (splits(searched(text)), len(unify(text))) == (0, 0)


def test_a_shared_key_has_a_leaf_for_each_unifier_and_no_failure():
    run = searched(families.shared_key(5))
    assert sum(not hasattr(visit.step, "width") for visit in run.trace) == 120
    assert all(visit.step.width() for visit in run.trace if hasattr(visit.step, "width"))
