"""Solvers that make one realistic mistake about a commutative symbol, or about a unit."""

from tests.props.solvers import correct
from tests.theories import WIDE_THEORIES
from xorunify import Problem, Theory
from xorunify_props.affordability import is_affordable


def _under(theory, problem):
    return correct(Problem(problem.equations, theory=theory))


def never_swaps_arguments(problem):
    return _under(Theory(), problem)


def takes_commutative_for_ac(problem):
    """Its answers may hold `key` with three arguments, which it regroups."""

    def binary(term):
        args = list(map(binary, term.args))
        while getattr(term, "symbol", None) == "key" and len(args) > 2:
            args[-2:] = [type(term)("key", *args[-2:])]
        return type(term)(term.symbol, *args) if args else term

    if not is_affordable(Problem(problem.equations, theory=Theory(ac=["key"])), most=20):
        return correct(problem)
    return [{x: binary(t) for x, t in u.items()} for u in _under(Theory(ac=["key"]), problem)]


def forgets_the_unit(problem):
    return _under(Theory(ac=["bag"]), problem)


def never_leaves_a_variable_empty(problem):
    """Cancels each `nil` that is written, but drops the unifiers that bind a variable to it."""
    return [unifier for unifier in correct(problem) if "nil" not in map(str, unifier.values())]


_COMMUTATIVE, _UNIT = ({"theory": WIDE_THEORIES[name]} for name in ("commutative", "unit"))
FAULTS = {
    never_swaps_arguments: ("incomplete", _COMMUTATIVE),
    takes_commutative_for_ac: ("unsound", _COMMUTATIVE),
    forgets_the_unit: ("incomplete", _UNIT),
    never_leaves_a_variable_empty: ("incomplete", _UNIT),
}
