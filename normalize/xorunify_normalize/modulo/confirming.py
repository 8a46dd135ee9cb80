"""Normal forms under rules beyond the class, which neither the e-graph nor the normalizer applies.

Rewriting finds them. The direct normalizer, which knows only the axioms, then checks each match:
the redex must be an instance of the left side, and the result the same instance of the right.
"""

from collections.abc import Iterator, Sequence

from xorunify_normalize.direct import extraction, normalizer
from xorunify_normalize.errors import VerificationError
from xorunify_normalize.limits import Tick
from xorunify_normalize.modulo.nodes import Algebra, Node, variables
from xorunify_normalize.modulo.presentation import Presentation, Step
from xorunify_normalize.modulo.translation import read, write
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import Equation, Term, Var
from xorunify_normalize.theory.theory import Theory, axioms_of, has_products


def normal_forms(
    terms: Sequence[Term], theory: Theory, tick: Tick, *, verify: bool = True
) -> list[Term]:
    steps, nodes = list[Step](), dict[Term, Node]()
    rules = Presentation.of(theory, tick, steps.append if verify else None)
    roots = read(algebra := rules.algebra, terms, nodes)
    written: dict[Node, Term] = {n: term for term, n in nodes.items() if isinstance(term, Var)}
    forms = [write(algebra, rules.normal_form(root), written) for root in roots]
    if verify:
        claims = [(t, write(algebra, n, written)) for t, n in zip(terms, roots, strict=True)]
        claims += (claim for step in steps for claim in _claims(algebra, step, written))
        _confirm(claims, theory, tick)
    return as_in_the_class(forms, theory, tick)


def as_in_the_class(forms: list[Term], theory: Theory, tick: Tick) -> list[Term]:
    """The rules keep the divisors of a product together, and `normalize` writes them apart."""
    if not has_products(theory):
        return forms
    return extraction.normal_forms(forms, axioms_of(theory), tick)


def _confirm(claims: Sequence[Equation], theory: Theory, tick: Tick) -> None:
    axioms = axioms_of(theory)
    for (one, other), holds in zip(claims, normalizer.hold(claims, axioms, tick), strict=True):
        if not holds:
            raise VerificationError(
                f"rewriting took {brief(one)} for {brief(other)}; "
                "please report this bug with the problem"
            )


def _claims(algebra: Algebra, step: Step, written: dict[Node, Term]) -> Iterator[Equation]:
    rule, matcher, ends = step
    own = {x: Var(f"X{number}") for number, x in enumerate(variables(rule))}
    sides = [write(algebra, side, {**own}) for side in rule]
    values = {x: write(algebra, matcher[node], written) for node, x in own.items()}
    return zip(substitute(values, sides), (write(algebra, e, written) for e in ends), strict=True)
