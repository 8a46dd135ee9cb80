"""Computes the variants of a term, and judges a claimed set of them."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from xorunify.api import arguments
from xorunify.api.answers import TermLike, UnifierLike
from xorunify.api.arguments import Terms
from xorunify.model.problem import about
from xorunify.model.variant import Variant, VariantVerdict
from xorunify.solving.variants.computing import Algorithm, Computation
from xorunify.solving.variants.judging import judge
from xorunify.text.answers import claimed_variants
from xorunify.text.notations import Syntax
from xorunify.text.source import Source
from xorunify_normalize.limits import Budget, unlimited
from xorunify_normalize.terms.term import App, Term, Var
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
    claimed: Iterable[Variant | tuple[TermLike, UnifierLike] | Mapping[str, object]] | str,
    *,
    require_minimal: bool = False,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
    timeout: float | None = None,
) -> VariantVerdict:
    """Judges a claimed set of variants, given as values or as the content of an answer file.

    A value is a Variant, a pair of a term and a substitution, or a JSON object with those two. A
    limit gives the verdict "undecided". An answer that cannot be read raises InputError. The answer
    is read in the notation of the term's text, or in `syntax` if the term is not given as text.

    >>> print(check_variants("X + a", variants("X + a")[:3]).missed)
    {X -> V1 + a} gives V1
    """
    budget = Budget(timeout)
    # A verdict needs its term, so the timeout does not apply to reading the term.
    problem = about(arguments.bare_terms([term], theory, unlimited, syntax))
    given = Source(claimed, "<answer>") if isinstance(claimed, str) else claimed
    read = partial(claimed_variants, given, syntax=syntax if isinstance(term, Var | App) else None)
    return judge(problem, read, budget, require_minimal=require_minimal)
