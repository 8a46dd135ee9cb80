"""Solvers that make one realistic mistake about multisets, or about Diffie-Hellman."""

from itertools import combinations

from tests.props.solvers import correct, mapped, summands
from tests.theories import LATER_THEORIES
from xorunify import ONE, App, Var, mult, normalize
from xorunify.model.problem import from_sides, nodes, sides
from xorunify_normalize.terms.term import name_of, subterms, variables
from xorunify_normalize.theory.theory import law_of


def _misread(problem, change):
    terms = [mapped(side, change) for side in sides(problem)]
    return correct(from_sides(terms, theory=problem.theory))


def _elements(term):
    return term.args if name_of(term) == "union" else (term,)


def _keeping(keep):
    """A change for `mapped` that leaves in each bag only the elements that `keep` returns."""

    def change(symbol, *args):
        if symbol == "union":
            args = keep([element for arg in args for element in _elements(arg)]) or args
        return args[0] if (symbol, len(args)) == ("union", 1) else App(symbol, *args)

    return change


def allows_an_empty_multiset(problem):
    found = correct(problem)
    for x in problem.variables:
        if any(name_of(term) == "union" and x in term.args for term in nodes(problem)):
            without_x = _keeping(lambda elements, x=x: [e for e in elements if e is not x])
            found += [{**unifier, x: App("empty")} for unifier in _misread(problem, without_x)]
    return found


def never_splits_a_variable(problem):
    """Drops each unifier in which a variable shares one part with a second and one with a third.

    It keeps the unifier if the first variable holds all the parts of the other two.
    """

    def splits(unifier):
        parts = [set(_elements(unifier.get(x, x))) for x in problem.variables]
        return any(
            whole & one - other and whole & other - one and (one | other) - whole
            for i, whole in enumerate(parts)
            for one, other in combinations(parts[:i] + parts[i + 1 :], 2)
        )

    return [unifier for unifier in correct(problem) if not splits(unifier)]


def multisets_taken_as_sets(problem):
    return _misread(problem, _keeping(lambda elements: list(dict.fromkeys(elements))))


def exponent_is_never_one(problem):
    theory = problem.theory
    powers = [t for t in nodes(problem) if law_of(t, theory) == "power"]
    exponents = [t.args[1] for t in powers if variables(t.args[1:])]
    return [
        unifier
        for unifier in correct(problem)
        if all(normalize(unifier.apply(e), theory=theory) is not ONE for e in exponents)
    ]


def solves_over_the_rationals(problem):
    """Where it must, it takes each constant for a square, and so finds its root."""

    def squared(symbol, *args):
        term = App(symbol, *args)
        return mult(term, term) if symbol in ("a", "b", "c") else term

    return correct(problem) or _misread(problem, squared)


def no_cycle_passes_through_a_product(problem):
    """Its occurs check does not see that another factor can cancel the occurrence."""
    for left, right in problem.equations:
        row = summands(normalize(left ^ right, theory=problem.theory))
        on_top = {term for term in row if isinstance(term, Var)}
        inside = subterms(arg for term in row for arg in term.args)
        products = [t for t in inside if law_of(t, problem.theory) == "product"]
        if on_top and on_top <= set(variables(products)):
            return []
    return correct(problem)


_BAGS = {"theory": LATER_THEORIES["multisets"]}
_PRODUCTS = {"theory": LATER_THEORIES["diffie-hellman"]}

FAULTS = {
    allows_an_empty_multiset: ("unsound", _BAGS),
    never_splits_a_variable: ("incomplete", _BAGS),
    multisets_taken_as_sets: ("unsound", _BAGS),
    exponent_is_never_one: ("incomplete", _PRODUCTS),
    solves_over_the_rationals: ("unsound", _PRODUCTS),
    no_cycle_passes_through_a_product: ("incomplete", _PRODUCTS),
}
