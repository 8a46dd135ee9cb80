"""Correct solvers for matchers, variants and normal forms, and realistic mistakes in them."""

from xorunify import (
    Substitution,
    Theory,
    Var,
    Variant,
    match,
    matchers,
    normalize,
    rename_apart,
    summands,
    unify,
    variables,
    variants,
    xor,
)
from xorunify_normalize.terms.term import is_sum, name_of, with_args
from xorunify_props.generation.editing import mapped


def term_of(problem):
    return problem.equations[0][0]


def all_matchers(problem):
    return matchers(*problem.equations[0], theory=problem.theory)


def all_variants(problem):
    return variants(term_of(problem), theory=problem.theory, verify=False)


def normal_form(problem):
    return normalize(term_of(problem), theory=problem.theory)


def backwards(problem):
    """The normal form, with each sum reversed and nested to the left."""

    def nested(term):
        return xor(xor(*term.args[:0:-1]), term.args[0]) if is_sum(term) and term.args else None

    return mapped([normal_form(problem)], nested)[0]


def one_matcher(problem):
    found = match(*problem.equations[0], theory=problem.theory)
    return [] if found is None else [found]


def unifies_instead(problem):
    return unify(problem, verify=False)


def has_an_occurs_check(problem):
    found = all_matchers(problem)
    return [m for m in found if not any(x in variables(t) for x, t in m.items())]


def reuses_the_patterns_names(problem):
    """It renames the target apart and solves, and then leaves a free pattern variable as it is."""
    pattern, target = problem.equations[0]
    apart = rename_apart(target, pattern, theory=problem.theory)
    back = Substitution({new: old for old, new in apart.items()})
    found = matchers(pattern, apart.apply(target), theory=problem.theory)
    return [{x: back.apply(t) for x, t in matcher.items()} for matcher in found]


def gives_a_variable_one_element(problem):
    found = all_matchers(problem)
    return [m for m in found if all(name_of(t) != "union" for t in m.values())]


def drops_the_first_variant(problem):
    return all_variants(problem)[1:]


def never_binds_to_zero(problem):
    return [v for v in all_variants(problem) if xor() not in v.substitution.values()]


def does_not_normalize_variants(problem):
    found = all_variants(problem)
    return [Variant(v.substitution.apply(term_of(problem)), v.substitution) for v in found]


def narrows_once(problem):
    def depth(term):
        return 1 + max(map(depth, term.args), default=0)

    found = all_variants(problem)
    return [v for v in found if all(depth(t) <= 2 for t in v.substitution.values())]


def merges_its_new_variables(problem):
    found = all_variants(problem)
    new = {x for v in found for x in variables(v.substitution)}.difference(problem.variables)
    one = Substitution({x: Var("New", x.sort) for x in new})
    merged = [v.substitution.compose(one).restrict(problem.variables) for v in found]
    pairs = zip(found, merged, strict=True)
    return [(one.apply(v.term), substitution) for v, substitution in pairs]


def _cancelled(term, copies=lambda n: n % 2):
    found = summands(term)
    kept = [t for t in dict.fromkeys(found) for _ in range(copies(found.count(t)))]
    return kept[0] if len(kept) == 1 else xor(*kept)


def _step(term, cancelled=_cancelled):
    if name_of(term) == "inv" == name_of(term.args[0]):
        return term.args[0].args[0]
    return cancelled(term) if is_sum(term) else term


def compares_summands_as_written(problem):
    return mapped([term_of(problem)], _step)[0]


def rewrites_outermost_once(problem):
    def once(term):
        term = _step(term)
        return with_args(term, list(map(once, term.args)))

    return once(term_of(problem))


def cancels_all_copies(problem):
    def step(term):
        return _step(term, lambda total: _cancelled(total, lambda n: n == 1))

    return normalize(mapped([term_of(problem)], step)[0])


def forgets_the_rules(problem):
    return normalize(term_of(problem))


BAGS = {"theory": Theory("multisets"), "xor": False, "inv": False}
PAIRS = {"theory": Theory("projections")}
CORRECT = {"matchers": all_matchers, "variants": all_variants, "normal-forms": backwards}
# Each has what it is asked, the kind of its failure, and further options.
FAULTS = {
    one_matcher: ("matchers", "incomplete", {}),
    unifies_instead: ("matchers", "unsound", {}),
    has_an_occurs_check: ("matchers", "incomplete", {}),
    reuses_the_patterns_names: ("matchers", "incomplete", {}),
    gives_a_variable_one_element: ("matchers", "incomplete", BAGS),
    drops_the_first_variant: ("variants", "incomplete", {}),
    never_binds_to_zero: ("variants", "incomplete", {}),
    does_not_normalize_variants: ("variants", "unsound", {}),
    narrows_once: ("variants", "incomplete", PAIRS),
    merges_its_new_variables: ("variants", "incomplete", {}),
    compares_summands_as_written: ("normal-forms", "not-normal", {}),
    rewrites_outermost_once: ("normal-forms", "not-normal", {}),
    cancels_all_copies: ("normal-forms", "unsound", {}),
    forgets_the_rules: ("normal-forms", "not-normal", PAIRS),
}
