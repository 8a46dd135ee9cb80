"""Recognises what a model may hold and no theory here can, and words it as a gap."""

from collections.abc import Container, Iterable, Sequence

from xorunify.text.native.scope import Scope
from xorunify.text.tamarin.words import is_natural
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import EXP, INV, ROOT, UNION, XOR
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.signature import VARIADIC
from xorunify_normalize.terms.term import App, Term, name_of, subterms, variables
from xorunify_normalize.theory.divergence import divergences
from xorunify_normalize.theory.named import GROUP
from xorunify_normalize.theory.notes import LEFT_OUT, Gap, Notes
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.widening import STAND_INS

_PAIRING = "bilinear pairing is not supported without the line `builtins: bilinear-pairing`"
CAUSES = {
    "diff": "diff is not supported: unify the two sides one by one",
    "pmult": _PAIRING,
    "em": _PAIRING,
    "nat": "natural numbers are not supported",
}
# These stand for them in a term that may never be asked about. No word gets a name with a prime.
PLACEHOLDERS = {word: f"{word}'" for word in CAUSES}
_FOREIGN = {
    **{PLACEHOLDERS[word]: cause for word, cause in CAUSES.items()},
    **dict.fromkeys(STAND_INS.values(), "it holds a symbol of diffie-hellman, which rules may not"),
}


def spells(token: str, word: str) -> bool:
    """Whether the token stands for the word, or for the placeholder of that name."""
    if word == PLACEHOLDERS["nat"]:
        return is_natural(token)
    return word in (token, PLACEHOLDERS.get(token))


def own_symbols(terms: Iterable[Term]) -> list[Term]:
    """The applications and constants that are written with the model's own words."""
    return [t for t in subterms(terms) if isinstance(t, App) and t.symbol not in _FOREIGN]


def in_rule(rule: Rule, macros: Container[str]) -> str | None:
    """Why no theory can hold the rule, where the test of its class would not see that."""
    for term in subterms([rule.left, rule.right]):
        if isinstance(term, App) and term.symbol in _FOREIGN:
            return _FOREIGN[term.symbol]
        if isinstance(term, App) and term.symbol in macros:
            return f"it holds the macro {term.symbol}, which Tamarin does not expand there"
    return None


def is_equation(rule: Rule, scope: Scope) -> bool:
    """Whether Tamarin may accept the rule. Any other is an error, whether or not it is reached."""
    return (
        isinstance(rule.left, App)
        and rule.left.symbol not in (INV, *_operators(scope))
        and set(variables([rule.right])) <= set(variables([rule.left]))
    )


def _operators(scope: Scope) -> list[str]:
    """The built-in symbols whose laws are no plain rules."""
    operators = [XOR, *STAND_INS.values(), *[EXP, ROOT] * scope.powers, *[*GROUP] * scope.products]
    return operators + [UNION] * (scope.entries.get(UNION) == VARIADIC)


def gap_for(rule: Rule, place: str, cause: str) -> Gap:
    head = name_of(rule.left)
    return (head,), f"{LEFT_OUT} {head} at {place} is not supported: {cause}"


def doubts(rules: Sequence[Rule], unknown: Iterable[str], scope: Scope, tick: Tick) -> Notes:
    """The gaps and warnings for signs that the equations are not convergent.

    Tamarin assumes that they are, and so does the argument of `require_no_gap`. If they are not,
    they may equate terms that hold none of their heads. The `unknown` symbols have laws that are
    not among the rules.
    """
    found = [
        (clash, f"the equations are not convergent, and give {brief(s)} = {brief(t)}")
        for (s, t), clash in divergences(rules, {*unknown, *_operators(scope)}, tick)
    ]
    gaps = [
        ((s.symbol, t.symbol), cause)
        for (s, t), cause in found
        if isinstance(s, App) and isinstance(t, App)
    ]
    effect = "The answer leaves out those whose left sides the problem does not reach"
    return Notes(tuple(gaps), tuple(f"{cause}. {effect}" for _, cause in found[:1]))
