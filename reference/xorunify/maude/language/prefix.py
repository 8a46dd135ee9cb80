"""A shortcut for the chart parser, for terms such as analysers write: all in prefix form.

If each name in a text has one reading and belongs to no mixfix syntax, the text has at most one
parse, which a stack finds five times faster. Any other text, and any error, is left to the chart.
"""

from collections.abc import Sequence
from functools import partial
from itertools import cycle, islice

from xorunify.maude.language.cache import kept
from xorunify.maude.language.grammar import SIGNS, TERM, Grammar
from xorunify.maude.language.signature import Operator
from xorunify.maude.language.variables import leaf_for
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term, application

_SEPARATORS = frozenset({"(", ")", ",", *(sign for signs in SIGNS.values() for sign in signs)})


def parse_prefix(
    grammar: Grammar, texts: Sequence[str], goal: str, tick: Tick
) -> list[Term] | None:
    if not kept(grammar, "_is_plain", (), lambda: _leaves_separators_alone(grammar)):
        return None
    readings = {t: kept(grammar, "_names", t, partial(_reading, grammar, t)) for t in set(texts)}
    values: list[Term] = []
    kinds: list[str] = []  # Those of the arguments so far, of the innermost open application.
    stack: list[tuple[Operator, int, list[str]]] = []  # It has the index of its first argument.
    signs: list[str] = []
    rest = iter(texts)
    for text in rest:
        if (reading := readings[text]) is None:
            return None
        head, kind = reading
        if isinstance(head, Operator):
            if next(rest, "") != "(":
                return None
            stack.append((head, len(values), kinds))
            kinds = []
            continue
        values.append(head)
        kinds.append(kind)
        while (after := next(rest, "")) == ")" and stack:
            tick()
            operator, first, outer = stack.pop()
            (domain, kind), is_associative = operator.kinds, "assoc" in operator.attributes
            if tuple(kinds) != (domain[:1] * max(2, len(kinds)) if is_associative else domain):
                return None
            if not (is_associative and stack and stack[-1][0] is operator):
                values[first:] = [application(operator.symbol, tuple(values[first:]))]
            kinds = outer
            kinds.append(kind)
        if not stack:
            if not after:
                return values if _fits(goal, kinds, signs) else None
            signs.append(after)
        elif after != ",":
            return None
    return None


def _fits(goal: str, kinds: list[str], signs: list[str]) -> bool:
    if goal not in SIGNS:
        return len(kinds) == 1 and goal in (TERM, *kinds)
    between = SIGNS[goal]
    expected = islice(cycle(between), len(signs)) if between[1:] else between
    return signs == list(expected) and kinds[::2] == kinds[1::2]


def _leaves_separators_alone(grammar: Grammar) -> bool:
    """Whether the module gives the separators, and mere juxtaposition, no meaning of its own."""
    syntaxes = ({i for i in p.items if isinstance(i, str)} for p in grammar.mixfix.values())
    names = {*grammar.signature.aliases, *(o.name for o in grammar.signature.operators.values())}
    return _SEPARATORS.isdisjoint(names) and not any(map(_SEPARATORS.issuperset, syntaxes))


def _reading(grammar: Grammar, text: str) -> tuple[Operator | Term, str] | None:
    """An operator that takes arguments, or a leaf, with its kind."""
    productions, variables = grammar.starting_with(text), grammar.variables(text)
    if text in grammar.punctuation or len(productions) + len(variables) != 1:
        return None
    if variables:
        return leaf_for(variables[0]), grammar.signature.kind(variables[0].sort)
    operator = productions[0].operator
    assert operator is not None  # Other productions start with punctuation.
    return (operator if operator.arity else operator(), operator.kinds.range)
