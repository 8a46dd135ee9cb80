"""Test a unifier against xorunify. Only the names in `__all__` are public."""

from xorunify_normalize.publishing import publish as _publish
from xorunify_props.conform.function import ConformanceError, assert_conforms, conformance_cases
from xorunify_props.old_names import HOMES as _HOMES
from xorunify_props.properties import (
    Solver,
    assert_correct,
    assert_covers,
    assert_covers_ground_solutions,
    assert_invariant,
    assert_sound,
)
from xorunify_props.strategies import planted_problems, problems, terms

__all__ = [
    "ConformanceError",
    "Solver",
    "assert_conforms",
    "assert_correct",
    "assert_covers",
    "assert_covers_ground_solutions",
    "assert_invariant",
    "assert_sound",
    "conformance_cases",
    "planted_problems",
    "problems",
    "terms",
]

_publish(__name__, {name: globals()[name] for name in __all__}, _HOMES)
