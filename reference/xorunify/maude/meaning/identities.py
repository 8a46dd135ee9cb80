"""Reads the attributes `id:` and `idem` as rules, and makes other rules independent of them."""

from collections.abc import Iterator, Sequence

from xorunify.maude.language.grammar import TERM, Grammar
from xorunify.maude.language.modules import Equation
from xorunify.maude.language.parser import parse
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.language.signature import Operator
from xorunify.maude.language.variables import Variable, leaf_for
from xorunify.maude.meaning.recognition import COLLAPSING
from xorunify.model.problem import Problem
from xorunify.solving.variants.computing import Computation
from xorunify_normalize import equality
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.term import Term, Var, name_of, subterms, variables, with_args
from xorunify_normalize.theory.rules import Rule, RuleError
from xorunify_normalize.theory.theory import Theory


def collapses(operator: Operator, grammar: Grammar, tick: Tick) -> list[Equation]:
    """The equations that the operator's attributes state. They hold for its whole kind."""
    attributes, offset = operator.attributes, operator.first.offset or 0
    if COLLAPSING.isdisjoint(attributes):
        return []
    kind = operator.kinds.range
    x, lefts = leaf_for(Variable("X", kind)), list[tuple[Term, Term]]()
    if "idem" in attributes:
        lefts.append((x, x))
    if "id:" in attributes:
        unit = _identity(operator, grammar, tick)
        lefts += [[(unit, x), (x, unit)][place] for place in _places(operator)]
    if any(tuple(map(grammar.signature.kind_of, args)) != operator.kinds.domain for args in lefts):
        raise Refusal(f"the attributes of {operator} do not fit the kinds of its arguments", offset)
    lefts = lefts[: 1 + ("idem" in attributes)] if "comm" in attributes else lefts
    return [Equation(operator(*args), x, offset, variant=True) for args in lefts]


def _places(operator: Operator) -> list[int]:
    """The arguments in which the identity vanishes."""
    return [i for i, side in enumerate(("left", "right")) if side in operator.attributes] or [0, 1]


def collapsed(trees: Sequence[Term], grammar: Grammar, tick: Tick) -> list[Term]:
    """The trees as Maude echoes them, where identities have vanished and twins have merged."""
    image: dict[Term, Term] = {}
    for tree in subterms(trees):
        args, operator = (
            [image[arg] for arg in tree.args],
            tree.args and grammar.signature.operator(tree),
        )
        if operator and "assoc" in operator.attributes:
            args = [
                t for arg in args for t in (arg.args if name_of(arg) == operator.symbol else [arg])
            ]
        if operator and "id:" in operator.attributes:
            unit, places = _identity(operator, grammar, tick), _places(operator)
            args = [t for i, t in enumerate(args) if t is not unit or min(i, 1) not in places] or [
                unit
            ]
        if operator and "idem" in operator.attributes:
            args = list(dict.fromkeys(args))
        image[tree] = args[0] if len(args) == 1 < len(tree.args) else with_args(tree, args)
    return [image[tree] for tree in trees]


def _identity(operator: Operator, grammar: Grammar, tick: Tick) -> Term:
    """Its place decides the kind of a constant such as `nil`, which several kinds may have."""
    words, signature = operator.first.identity, grammar.signature
    kind = operator.kinds.domain[0 if "left" in operator.attributes else -1]
    for other in signature.operators.values():
        if other.first.syntax == tuple(word.text for word in words) and other.kinds == ((), kind):
            return other()
    if not words or variables(found := parse(grammar, words, TERM, words[-1].end, tick)):
        raise Refusal(f"the identity of {operator} is no ground term", operator.first.offset)
    return found[0]


def without_identities(rule: Rule, identities: Theory, budget: Budget) -> Iterator[Rule]:
    """Rules that match modulo AC wherever this one matches modulo the identities too.

    There is one for each variant of the left side, after Durán, Lucas and Meseguer.
    """
    work = Computation(Problem([(rule.left, rule.left)], theory=identities), budget)
    for variant in work.variants("cases", minimize=True, verify=True):
        instance = variant.substitution.apply(rule.right)
        (right,) = equality.normal_forms([instance], identities, budget.tick)
        if variant.term is right:
            continue
        if isinstance(variant.term, Var):
            raise RuleError(f"modulo the identities, the rule {rule} rewrites a variable", rule)
        yield Rule(variant.term, right)
