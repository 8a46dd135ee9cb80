"""Questions about bare terms."""

from collections.abc import Sequence

from xorunify.api import arguments
from xorunify.api.arguments import Terms
from xorunify.checking import matching
from xorunify.solving import renaming
from xorunify.solving.matchers import Matching
from xorunify.text.notations import Syntax
from xorunify.text.theories import require_theory
from xorunify_normalize import equality
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Budget, require_few_summands
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import App, Term, Var, is_sum, name_of
from xorunify_normalize.terms.term import subterms as _subterms
from xorunify_normalize.theory.fragment import fits
from xorunify_normalize.theory.theory import PLAIN, Theory, symbols_of
from xorunify_normalize.theory.widening import Question


def variables(terms: Terms) -> tuple[Var, ...]:
    """The variables of a term or of several, as written, from left to right.

    >>> variables([Var("Y") ^ Var("X"), Var("Y")])
    (Var('Y'), Var('X'))
    """
    return tuple(t for t in _subterms(arguments.some_terms(terms, "terms")) if isinstance(t, Var))


def subterms(terms: Terms) -> tuple[Term, ...]:
    """Each distinct subterm of a term or of several, as written. Arguments come before their term.

    >>> [str(term) for term in subterms(Var("X") ^ App("f", Var("X")))]
    ['X', 'f(X)', 'X + f(X)']
    """
    return tuple(_subterms(arguments.some_terms(terms, "terms")))


def summands(term: Term) -> tuple[Term, ...]:
    """The summands of a term, from left to right, with nested sums flattened. Nothing cancels.

    The term 0 has none, and a term that is no sum has itself.

    >>> summands(Var("X") ^ (App("xor") ^ Var("Y")) ^ Var("X"))
    (Var('X'), Var('Y'), Var('X'))
    """
    if not isinstance(term, Var | App):
        raise InputError("`term` is a term\nhint: parse_term reads one from text")
    found, stack, steps = list[Term](), [term], 0
    while stack:
        require_few_summands(steps := steps + 1)  # Shared sums can double at each level.
        if is_sum(top := stack.pop()):
            stack += reversed(top.args)
        else:
            found.append(top)
    return tuple(found)


def rename_apart(terms: Terms, avoid: Terms, *, theory: Theory = PLAIN) -> Substitution:
    """A renaming after which no variable of `terms` has a name that occurs in `avoid`.

    It keeps sorts, and changes only the variables that it must.

    >>> print(rename_apart(Var("X") ^ Var("Y"), avoid=[Var("X"), Var("X1")]))
    {X -> X2}
    """
    below, avoided = (
        _subterms(arguments.some_terms(terms, "terms")),
        arguments.names_to_avoid(avoid),
    )
    used = {*avoided, *map(name_of, (*below, *symbols_of(require_theory(theory))))}
    clashing = [x for x in below if isinstance(x, Var) and x.name in avoided]
    # One supply of names for each stem keeps X1, ..., Xn linear.
    stems = {x: x.name.rstrip("0123456789") for x in clashing}
    supplies = {stem: fresh_names("V" if stem == "_" else stem, used) for stem in stems.values()}
    renamed: dict[Var, Term] = {}
    for x, stem in stems.items():
        used.add(name := next(supplies[stem]))
        renamed[x] = Var(name, x.sort)
    return Substitution(renamed)


def normalize(
    term: Term | str,
    *,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
    timeout: float | None = None,
) -> Term:
    """The normal form: two terms have the same one iff they are equal modulo E.

    >>> print(normalize("b + f(X + X) + inv(inv(a))"))
    a + b + f(0)
    """
    budget = Budget(timeout)
    terms, _, theory = arguments.bare_terms([term], theory, budget.tick, syntax)
    budget.phase = "normalizing"
    return equality.normal_forms(terms, theory, budget.tick)[0]


def equal(
    first: Term | str,
    second: Term | str,
    *,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
    timeout: float | None = None,
) -> bool:
    """Whether the terms are equal modulo E.

    >>> equal("a + inv(inv(a))", "0"), equal("inv(0)", "0")
    (True, False)
    """
    budget = Budget(timeout)
    terms, _, theory = arguments.bare_terms([first, second], theory, budget.tick, syntax)
    budget.phase = "normalizing"
    left, right = equality.classes(terms, theory, budget.tick)
    return left == right


def match(
    pattern: Term | str,
    target: Term | str,
    *,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
    timeout: float | None = None,
) -> Substitution | None:
    """One substitution that makes the pattern equal to the target modulo E, or None.

    The target's variables stay as they are. Test the result with `is None`: it may be empty.

    >>> print(match("f(X + a)", "f(Y)"))
    {X -> Y + a}
    """
    budget = Budget(timeout)
    question = arguments.bare_terms([pattern, target], theory, budget.tick, syntax)
    budget.phase = "matching"
    matcher = _confirmed_matcher(question, budget)
    # A matcher under exponentiation is one in Tamarin's whole theory, but that may have others.
    if matcher is None and not fits(question._replace(terms=question.terms[:1]), solving=True):
        matcher = _confirmed_matcher(question.widened(), budget)
    return matcher


def matchers(
    pattern: Term | str,
    target: Term | str,
    *,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
    timeout: float | None = None,
) -> Sequence[Substitution]:
    """A minimal complete set of the substitutions that make the pattern equal to the target.

    The target's variables stay as they are. Any other variable in a value may take any value.

    >>> for matcher in matchers("f(X) + f(Y)", "f(a) + f(X)"):
    ...     print(matcher)
    {X -> a, Y -> X}
    {Y -> a}
    """
    budget = Budget(timeout)
    problem = arguments.a_problem([(pattern, target)], theory, timeout, syntax)
    return tuple(Matching(problem).solve(budget))


def _confirmed_matcher(question: Question, budget: Budget) -> Substitution | None:
    patterns, targets, theory = question.terms[:1], question.terms[1:], question.theory
    matcher = matching.find_matcher(patterns, targets, theory, budget.tick)
    if matcher is not None:
        (matcher,) = renaming.normalize_all([matcher], theory, budget.tick)
        claims = matching.claims_of(matcher, patterns, targets, theory, budget.tick)
        matching.confirm_claims(claims, theory, budget.tick)
    return matcher
