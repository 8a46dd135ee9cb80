"""Normalizes unifiers, and expresses them in the problem's own variables as far as possible.

Each change here replaces a fresh variable by a term from which it can be recovered. That leaves a
unifier exactly as general as it was.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from xorunify.model.problem import Problem, names
from xorunify_normalize import equality
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import EXP, MULT, fresh_names
from xorunify_normalize.terms.substitution import Bindings, Substitution, of_bindings, substitute
from xorunify_normalize.terms.term import (
    App,
    Equation,
    Term,
    Var,
    exp,
    inv,
    mult,
    recip,
    root,
    subterms,
    variables,
    xor,
)
from xorunify_normalize.theory.theory import Theory, has_products, law_of

# Eliminations may double the number of factors in a unifier, and may always raise it to this.
_FEW_FACTORS = 1000


def normalize_all(
    unifiers: Sequence[Mapping[Var, Term]], theory: Theory, tick: Tick
) -> list[Substitution]:
    terms = iter(
        equality.normal_forms([t for unifier in unifiers for t in unifier.values()], theory, tick)
    )
    return [Substitution({x: next(terms) for x in unifier}) for unifier in unifiers]


def keep_names(
    unifiers: list[Substitution], problem: Problem, tick: Tick, avoid: Collection[str] = ()
) -> list[Substitution]:
    """Removes the fresh variables that it can, and names the others V1, V2, and so on.

    The unifiers must be normalized and idempotent, and so are the results.
    """
    used = names(problem).union(avoid)
    return [_named(unifier, problem, used, tick) for unifier in unifiers]


def _named(unifier: Substitution, problem: Problem, used: set[str], tick: Tick) -> Substitution:
    """Eliminating a variable from a product can multiply exponents, so that stops at some size."""
    tick()
    eliminate, first = True, unifier.values()
    while change := _next_change(unifier, problem, used, eliminate, tick):
        # A query to the e-graph would cost more than a small search. It verifies the result later.
        terms = substitute(change, unifier.values(), tick)
        terms = equality.normal_forms(terms, problem.theory, tick, verify=False)
        factors = _factors(terms, problem.theory) if eliminate else 0
        if factors > _FEW_FACTORS and factors > 2 * _factors(first, problem.theory):
            eliminate = False
        else:
            unifier = of_bindings(dict(zip(unifier, terms, strict=True)))
    return unifier


def _factors(terms: Iterable[Term], theory: Theory) -> int:
    nodes = subterms(terms) if has_products(theory) else ()
    return sum([len(term.args) for term in nodes if law_of(term, theory) == "product"])


def _next_change(
    unifier: Substitution, problem: Problem, used: set[str], eliminate: bool, tick: Tick
) -> Bindings:
    """Renames, or else eliminates, or else numbers the fresh variables. It is empty at the end."""
    fresh = dict.fromkeys(variables(unifier.values()))
    for variable in problem.variables:
        fresh.pop(variable, None)
    if not fresh:
        return {}
    if change := _renamings(unifier, set(fresh)):
        return change
    unsorted = {v for v in fresh if v.sort is None}
    if eliminate and (change := _eliminations(unifier, unsorted, problem.theory, tick)):
        return change
    numbered = dict(zip(fresh, fresh_names("V", used), strict=False))
    if set(numbered.values()) == {v.name for v in fresh}:
        return {}
    return {v: Var(name, v.sort) for v, name in numbered.items()}


def _renamings(unifier: Substitution, fresh: set[Var]) -> Bindings:
    """Given X -> V, replacing V by X leaves X unbound. That needs both to have the same sort."""
    change: Bindings = {}
    for x, term in unifier.items():
        if isinstance(term, Var) and term in fresh and term.sort == x.sort:
            change.setdefault(term, x)
    return change


def _eliminations(unifier: Substitution, fresh: set[Var], theory: Theory, tick: Tick) -> Bindings:
    """Given X -> V + a, replacing V by X + a leaves X unbound. No `fresh` variable has a sort."""
    change: Bindings = {}
    for x, term in unifier.items():
        if law_of(term, theory) in ("free", "ac"):  # `_undone` would find nothing in it.
            continue
        for v, value in _isolations((term, x), fresh, theory, tick):
            others = set(variables([value]))
            # The replacements are made at once, so none may hold a variable that another replaces.
            if v not in others and others.isdisjoint(change):
                change[v] = value
                fresh.difference_update(others, [v])
                break
    return change


def _isolations(
    equation: Equation, fresh: set[Var], theory: Theory, tick: Tick
) -> Iterator[tuple[Var, Term]]:
    """Solves the equation for each fresh variable that lies only below invertible operations."""
    stack: list[Iterator[Equation]] = [iter([equation])]
    seen: set[Term] = set()
    while stack:
        tick()
        if (step := next(stack[-1], None)) is None:
            stack.pop()
            continue
        side, value = step
        if isinstance(side, Var):
            if side in fresh:
                yield side, value
        elif side not in seen:
            seen.add(side)
            stack.append(_undone(side, value, fresh, theory))


def _undone(term: App, value: Term, fresh: set[Var], theory: Theory) -> Iterator[Equation]:
    """Solves term = value for each recoverable argument that may lead to a fresh variable."""
    match law_of(term, theory):
        case "inverse":
            yield term.args[0], inv(value)
        case "power":
            base, factor = term.args
            yield base, (root if term.symbol == EXP else exp)(value, factor)
        case "product" if term.symbol != MULT:
            yield from ((arg, recip(value)) for arg in term.args)
        case "product":
            copies = Counter(term.args)
            for i, factor in enumerate(term.args):
                if copies[factor] == 1 and not fresh.isdisjoint((factor, *factor.args)):
                    yield factor, mult(value, *map(recip, term.args[:i] + term.args[i + 1 :]))
        case "xor":
            for i, summand in enumerate(term.args):
                if summand in fresh or (summand.args and law_of(summand, theory) != "free"):
                    yield summand, xor(value, *term.args[:i], *term.args[i + 1 :])
        case "free" | "ac" | "rules" | "comm" | "wide" | None:
            pass  # No term recovers an argument of these symbols from the whole.
