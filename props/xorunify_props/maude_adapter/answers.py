"""Converts the unifiers that Maude returns to our terms."""

from collections.abc import Container, Mapping
from typing import TypeAlias

from xorunify import ZERO, App, Term, Var, exp, root
from xorunify_normalize.terms.names import INV, XOR, fresh_names
from xorunify_props.maude_adapter.bindings import MaudeTerm
from xorunify_props.maude_adapter.module import Vocabulary
from xorunify_props.maude_adapter.trees import fold

# Each factor of an exponent, with its sign.
Exponent: TypeAlias = list[tuple[Term, bool]]


def read_unifier(
    values: Mapping[Var, MaudeTerm], names: Vocabulary, taken: Container[str]
) -> dict[Var, Term]:
    """Converts one unifier. Maude's new variables get names that are not `taken`."""
    unused = fresh_names("V", taken)
    sorts = {alias: sort for sort, alias in names.sorts.items()}
    new: dict[str, Var] = {}

    def read(term: MaudeTerm, args: list[Term | Exponent]) -> Term | Exponent:
        if not term.isVariable():
            return _applied(str(term.symbol()), args, names)
        name, sort = term.getVarName(), str(term.getSort())
        if name not in new:
            new[name] = Var(next(unused), sorts.get(sort))
        # We have no variable for a whole exponent. One factor is as general: a most general
        # unifier holds such a variable only where a free base can absorb it.
        return new[name] if sort in sorts else [(new[name], True)]

    def message(value: MaudeTerm) -> Term:
        term = fold(value, lambda t: list(t.arguments()), read)
        assert not isinstance(term, list)  # No variable of a request is a whole exponent.
        return term

    return {x: message(value) for x, value in values.items()}


def _applied(operator: str, args: list[Term | Exponent], names: Vocabulary) -> Term | Exponent:
    terms = [arg for arg in args if not isinstance(arg, list)]
    if example := names.operators.get(operator):
        return App(example.symbol, *terms, sort=example.sort)
    if operator == "zero":
        return ZERO
    if names.powers and operator not in (XOR, INV):
        return _with_factors(operator, terms, [f for a in args if isinstance(a, list) for f in a])
    return App(operator, *terms)


def _with_factors(operator: str, terms: list[Term], exponent: Exponent) -> Term | Exponent:
    """Under exponentiation a product is no term, so a power takes its factors one by one."""
    match operator:
        case "factor":
            return [(terms[0], True)]
        case "recip":
            return [(factor, not positive) for factor, positive in exponent]
        case "exp":
            (power,) = terms
            for factor, positive in exponent:
                power = (exp if positive else root)(power, factor)
            return power
        case _:
            return exponent
