"""Decides whether a substitution and a term form a variant. No code of the algorithms has a say."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from xorunify.checking.soundness import instances_by_query
from xorunify.model.problem import Problem, nodes
from xorunify.model.variant import NoVariant, Variant, term_of
from xorunify_normalize import egraph, equality
from xorunify_normalize.errors import VerificationError
from xorunify_normalize.limits import Tick, require_few_elements
from xorunify_normalize.terms.names import MULT, RECIP, XOR
from xorunify_normalize.terms.order import ordered
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.term import Term, mult, name_of, recip, subterms, with_args
from xorunify_normalize.theory.theory import (
    Theory,
    cause_beyond,
    commutative_symbols,
    has_products,
    order_of,
    variadic_symbols,
)

Normalize: TypeAlias = Callable[[Sequence[Term], Theory, Tick], list[Term]]


def confirm(problem: Problem, variants: Sequence[Variant], tick: Tick) -> None:
    """Raises VerificationError unless each of our own answers is a variant.

    The e-graph decides that, and beyond the class, rewriting does.
    """
    is_wide = cause_beyond(nodes(problem), problem.theory)
    for fault in faults(problem, variants, (equality if is_wide else egraph).normal_forms, tick):
        raise VerificationError(
            f"xorunify's own answer {fault.answer} is no variant of {brief(term_of(problem))}; "
            "please report this bug with the term"
        )


def faults(
    problem: Problem, variants: Sequence[Variant], normalize: Normalize, tick: Tick
) -> Iterator[NoVariant]:
    """Yields a witness for each answer that is no variant."""
    theory, substitutions, end = problem.theory, [v.substitution for v in variants], 0
    for count, instances in instances_by_query(
        substitutions, [term_of(problem)], nodes(problem), tick
    ):
        first, end = end, end + count
        batch = variants[first:end]
        values = list(dict.fromkeys(t for v in batch for t in v.substitution.values()))
        forms = normalize(asked := [*instances, *values], theory, tick)
        if has_products(theory):
            forms = _rebuilt(forms, _one_recip, tick)
        normal = dict(zip(asked, forms, strict=True))
        for index, (variant, instance) in enumerate(zip(batch, instances, strict=True), first):
            for x, value in variant.substitution.items():
                if not order_of(theory).has(normal[value], x.sort):
                    yield NoVariant(index, variant, "sort", normal[value], x)
                    break
                if not _equal_modulo_ac(value, normal[value], theory, tick):
                    yield NoVariant(index, variant, "substitution", normal[value], x)
                    break
            else:
                if not _equal_modulo_ac(variant.term, normal[instance], theory, tick):
                    yield NoVariant(index, variant, "term", normal[instance])


def is_written_as(term: Term, form: Term, theory: Theory, tick: Tick) -> bool:
    """Whether the term is that normal form modulo AC, with a recip for each divisor or for all."""
    forms = [form, *_rebuilt([form] * has_products(theory), _one_recip, tick)]
    return any(_equal_modulo_ac(term, each, theory, tick) for each in forms)


def _rebuilt(terms: Sequence[Term], change: Callable[[Term], Term], tick: Tick) -> list[Term]:
    image: dict[Term, Term] = {}
    for term in subterms(terms):
        tick()
        args = tuple(map(image.__getitem__, term.args))
        image[term] = change(term if args == term.args else with_args(term, args))
    return [image[term] for term in terms]


def _one_recip(term: Term) -> Term:
    """The engines give each divisor its own recip. The rules for variants keep them under one."""
    if name_of(term) != MULT or not term.args:
        return term
    divisors = [factor.args[0] for factor in term.args if name_of(factor) == RECIP]
    return term if len(divisors) < 2 else mult(*term.args[: -len(divisors)], recip(mult(*divisors)))


def _equal_modulo_ac(one: Term, other: Term, theory: Theory, tick: Tick) -> bool:
    if one is other:
        return True
    ac, count = {XOR, *variadic_symbols(theory)}, 0

    def flattened(term: Term) -> Term:
        nonlocal count
        if (symbol := name_of(term)) in commutative_symbols(theory):
            return ordered(symbol, term.args)
        if symbol not in ac or not term.args:
            return term
        groups = [arg.args if name_of(arg) == symbol and arg.args else (arg,) for arg in term.args]
        require_few_elements(count := count + sum(map(len, groups)))
        args = [member for group in groups for member in group]
        return ordered(symbol, args) if args[1:] else args[0]

    left, right = _rebuilt([one, other], flattened, tick)
    return left is right
