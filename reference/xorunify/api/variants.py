"""Computes the variants of a term, and judges a claimed set of them."""

from collections.abc import Iterable, Sequence

from xorunify.api import arguments
from xorunify.api.arguments import Terms
from xorunify.model.problem import Problem, about, signature_of
from xorunify.model.variant import Variant, VariantVerdict, terms_of
from xorunify.solving.variants.computing import Algorithm, Computation
from xorunify.solving.variants.judging import judge
from xorunify.text.notations import Syntax
from xorunify_normalize.limits import Budget, Tick, unlimited
from xorunify_normalize.terms.term import Term, subterms
from xorunify_normalize.theory.theory import PLAIN, Theory


def variants(
    term: Term | str,
    algorithm: Algorithm = "cases",
    minimize: bool = True,
    verify: bool = True,
    timeout: float | None = None,
    *,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
    avoid: Terms = (),
) -> Sequence[Variant]:
    """Returns a complete set of variants of the term, which with `minimize` is also minimal.

    With `verify`, the e-graph confirms each variant, and that it is in normal form. Completeness
    rests on the algorithm, and has no proof. No new variable gets a name that occurs in `avoid`.

    >>> for variant in variants("X + a"):
    ...     print(variant)
    {} gives X + a
    {X -> 0} gives a
    {X -> a} gives 0
    {X -> V1 + a} gives V1
    """
    budget = Budget(timeout)
    problem = about(arguments.bare_terms([term], theory, budget.tick, syntax))
    computation = Computation(problem, budget, arguments.names_to_avoid(avoid))
    return tuple(computation.variants(algorithm, minimize=minimize, verify=verify))


def check_variants(
    term: Term | str,
    claimed: Iterable[Variant],
    *,
    require_minimal: bool = False,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
    timeout: float | None = None,
) -> VariantVerdict:
    """Judges a claimed set of variants of the term.

    A limit gives the verdict "undecided". An answer that cannot be read raises InputError.

    >>> print(check_variants("X + a", variants("X + a")[:3]).missed)
    {X -> V1 + a} gives V1
    """
    budget = Budget(timeout)
    # A verdict needs its term, so the timeout does not apply to reading the term.
    problem = about(arguments.bare_terms([term], theory, unlimited, syntax))

    def read(problem: Problem, tick: Tick) -> list[Variant]:
        given = list(claimed)
        for variant in given:
            signature_of(problem).extended(subterms(terms_of(variant)))
        return given

    return judge(problem, read, budget, require_minimal=require_minimal)
