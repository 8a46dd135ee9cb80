"""Solvers that get plain E right, and make one realistic mistake about a theory."""

from tests.props.solvers import correct, mapped, renaming, summands
from tests.theories import THEORIES
from xorunify import Problem, Rule, Theory, Var, exp, normalize, root, xor
from xorunify.model.problem import from_sides, sides
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import name_of, subterms, with_args


def ignores_sorts(problem):
    unsorted = {x: Var(x.name) for x in problem.variables}
    back = {y: x for x, y in unsorted.items()}
    found = correct(from_sides(substitute(unsorted, sides(problem)), theory=problem.theory))
    return [dict(zip(map(back.get, u), substitute(back, u.values()), strict=True)) for u in found]


def _solved_as(problem, terms, old, new):
    """Solves for these sides, in which `new` is a free symbol that stands for `old`."""
    found = correct(from_sides(terms, theory=problem.theory))
    return [{x: mapped(t, renaming(new, old)) for x, t in u.items()} for u in found]


def narrows_only_at_the_top(problem):
    def frozen_below(term):
        return with_args(term, [mapped(arg, renaming("sdec", "stuck")) for arg in term.args])

    terms = [xor(*map(frozen_below, summands(side))) for side in sides(problem)]
    return _solved_as(problem, terms, "sdec", "stuck")


def _decomposing(symbol, problem):
    """f(s) =? f(t) becomes s =? t."""
    equations = []
    for left, right in problem.equations:
        row = summands(normalize(left ^ right, theory=problem.theory))
        alike = [name_of(term) for term in row] == [symbol, symbol]
        equations += zip(row[0].args, row[1].args, strict=True) if alike else [(left, right)]
    return correct(Problem(equations, theory=problem.theory))


def destructor_taken_as_injective(problem):
    return _decomposing("sdec", problem)


def power_taken_as_injective(problem):
    return _decomposing("exp", problem)


def exponents_do_not_commute(problem):
    x, y = Var("X"), Var("Y")
    undoing = Theory(rules=[Rule(root(exp(x, y), y), x), Rule(exp(root(x, y), y), x)])
    return correct(Problem(problem.equations, theory=undoing))


def no_roots(problem):
    """It takes `root` for a free symbol, and finds no unifier that needs a root."""
    terms = [mapped(side, renaming("root", "free")) for side in sides(problem)]
    found = correct(from_sides(terms, theory=problem.theory))
    kept = [u for u in found if "root" not in map(name_of, subterms(u.values()))]
    return [{x: mapped(t, renaming("free", "root")) for x, t in u.items()} for u in kept]


def ignores_disequations(problem):
    return correct(Problem(problem.equations)) if problem.equations else [{}]


_RULES = {"theory": THEORIES["symmetric-encryption"]}
_POWERS = {"theory": THEORIES["exponentiation"]}

FAULTS = {
    ignores_sorts: ("unsound", {"theory": THEORIES["sorts"]}),
    narrows_only_at_the_top: ("incomplete", _RULES),
    destructor_taken_as_injective: ("incomplete", _RULES),
    exponents_do_not_commute: ("incomplete", _POWERS),
    no_roots: ("incomplete", _POWERS),
    power_taken_as_injective: ("incomplete", _POWERS),
    ignores_disequations: ("unsound", {"disequations": True}),
}
