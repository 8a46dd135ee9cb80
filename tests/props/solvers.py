"""Solvers with one realistic mistake each, and correct ones that disguise their answers."""

import random
from itertools import count, islice

from tests.agreement import shared_variables
from xorunify import ZERO, App, Problem, Substitution, Var, inv, normalize, unify, xor
from xorunify.combination.optimized import Optimized
from xorunify.combination.report import Report
from xorunify.model.problem import from_sides, sides
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import is_sum, name_of, variables
from xorunify_props.generation.axioms import rewritten


def correct(problem):
    return list(unify(problem, verify=False))


def summands(term):
    return term.args if is_sum(term) else (term,)


def mapped(term, change):
    """Rebuilds a term bottom up. `change` gets each symbol with its changed arguments."""
    if isinstance(term, Var):
        return term
    return change(term.symbol, *(mapped(arg, change) for arg in term.args))


def renaming(old, new):
    return lambda symbol, *args: App(new if symbol == old else symbol, *args)


def through(problem, there, back=App):
    """Solves the problem as `there` misreads it, and maps the unifiers `back`."""
    found = correct(from_sides(list(map(there, sides(problem)))))
    return [{x: mapped(term, back) for x, term in unifier.items()} for unifier in found]


def no_occurs_check(problem):
    (left, right), *others = problem.equations
    row = summands(normalize(left ^ right))
    x = next((term for term in row if isinstance(term, Var)), None)
    if x is None:
        return correct(problem)
    binding = Substitution({x: xor(*(term for term in row if term is not x))})
    rest = Problem([(ZERO, ZERO), *(substitute(binding, equation) for equation in others)])
    return [{**unifier, x: unifier.apply(binding[x])} for unifier in correct(rest)]


def occurs_check_that_ignores_cancelling(problem):
    for left, right in problem.equations:
        row = summands(normalize(left ^ right))
        on_top = {term for term in row if isinstance(term, Var)}
        if on_top and on_top <= set(variables(term for term in row if term not in on_top)):
            return []
    return correct(problem)


def inv_taken_as_free(problem):
    return through(problem, lambda t: mapped(t, renaming("inv", "free")), renaming("free", "inv"))


def inv_distributed_over_xor(problem):
    def distribute(symbol, *args):
        if symbol == "inv" and is_sum(args[0]) and args[0].args:
            return xor(*map(inv, args[0].args))
        return App(symbol, *args)

    return through(problem, lambda term: mapped(term, distribute))


def inv_of_zero_is_zero(problem):
    def simplify(symbol, *args):
        return ZERO if (symbol, args) == ("inv", (ZERO,)) else App(symbol, *args)

    return through(problem, lambda term: mapped(term, simplify))


def xor_is_idempotent(problem):
    def as_set(symbol, *args):
        return xor(*dict.fromkeys(args)) if symbol == "xor" else App(symbol, *args)

    return through(problem, lambda term: mapped(term, as_set))


class _OneOrientation(Optimized):
    def _reduced_choices_of_indices(self, identified, sigma_std):
        return islice(super()._reduced_choices_of_indices(identified, sigma_std), 1)


def one_orientation_only(problem):
    if shared_variables(problem) > 6:
        return correct(problem)
    return list(_OneOrientation(problem, (), Report(), unlimited))


def first_unifier_only(problem):
    return correct(problem)[:1]


def syntactic_under_free_symbols(problem):
    def freeze(symbol, *args):
        return App(f"sum{len(args)}" if symbol == "xor" else symbol, *args)

    def thaw(symbol, *args):
        return App("xor" if symbol.startswith("sum") else symbol, *args)

    def there(term):
        if name_of(term) in ("xor", "inv"):
            return App(term.symbol, *map(there, term.args))
        return mapped(term, freeze)

    return through(problem, there, thaw)


def too_special(problem):
    """Takes one solution of the linear system, with its parameters at zero."""
    return [
        {**zero, **{x: zero.apply(term) for x, term in unifier.items()}}
        for unifier in correct(problem)
        for zero in [Substitution(dict.fromkeys(variables(unifier.values()), ZERO))]
    ]


def with_new_names(problem, names):
    """Gives its new variables these names, even if the problem has variables of those names."""
    found = correct(problem)
    used = variables(term for unifier in found for term in unifier.values())
    naming = Substitution({x: Var(next(names)) for x in used if x not in problem.variables})
    return [{x: naming.apply(term) for x, term in unifier.items()} for unifier in found]


def captured_fresh_variable(problem):
    return with_new_names(problem, (f"V{i}" for i in count(1)))


FAULTS = {
    no_occurs_check: "unsound",
    occurs_check_that_ignores_cancelling: "incomplete",
    inv_taken_as_free: "incomplete",
    inv_distributed_over_xor: "unsound",
    inv_of_zero_is_zero: "unsound",
    xor_is_idempotent: "unsound",
    one_orientation_only: "incomplete",
    first_unifier_only: "incomplete",
    syntactic_under_free_symbols: "incomplete",
    too_special: "incomplete",
    captured_fresh_variable: "incomplete",
}

_ODD_NAMES = ["#1", "%2:T", "_G3", "x", "a", "f", "inv", "", "two words", "Ω", "V9", "0"]


def disguised(problem, triangular=False):
    """A correct answer in another order, with odd names, auxiliary bindings and unreduced terms."""
    generator = random.Random(str(problem))
    answers = [_disguise(problem, unifier, generator, triangular) for unifier in correct(problem)]
    generator.shuffle(answers)
    return answers


def _disguise(problem, unifier, generator, triangular):
    terms = [unifier.get(x, x) for x in problem.variables]
    free = variables(terms)
    if free and generator.random() < 0.5:  # An invertible change of one parameter.
        terms = substitute({free[0]: inv(xor(*free[:2], App("mask")))}, terms)
    terms = rewritten(terms, 3, generator.randrange) if terms else []
    # In triangular form, a variable of the problem in the range would be followed to its binding.
    own = [x.name for x in problem.variables]
    pool = [*_ODD_NAMES, *(f"Fresh{i}" for i in range(len(free) + len(own)))]
    pool = [name for name in pool if name not in own] + ([] if triangular else own * 3)
    generator.shuffle(pool)
    names = dict(zip(free, dict.fromkeys(pool), strict=False))
    answer = {"helper 0": ["xor"]}

    def tree(term):
        if isinstance(term, Var):
            return {"var": names[term]}
        result = [term.symbol, *map(tree, term.args)]
        if triangular and generator.random() < 0.3:
            answer[helper := f"helper {len(answer)}"] = result
            return {"var": helper}
        return result

    for x, term in zip(problem.variables, terms, strict=True):
        if (value := tree(term)) != {"var": x.name}:
            answer[x.name] = value
    return answer
