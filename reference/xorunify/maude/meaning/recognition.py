"""Finds the law of each operator of a command: XOR, AC, key inverse, a group, rules, or none.

Only the equations that the command can reach count, since Maude would apply no others. `unify` and
`match` reach none. Recognition is slow, so its results are kept for as long as their module lives.
"""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, combinations
from typing import NamedTuple

from xorunify.maude.language.cache import kept
from xorunify.maude.language.commands import Use, Verb
from xorunify.maude.language.modules import Equation, Module
from xorunify.maude.language.prelude import BUILT_IN, SUCCESSOR
from xorunify.maude.language.printer import brief
from xorunify.maude.language.refusals import Lacking, Refusal
from xorunify.maude.language.signature import Operator, Signature
from xorunify.maude.meaning import axioms
from xorunify.maude.meaning.groups import Group, Powers, Products, Reached, group_of, theory_of
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import App, Term, Var, name_of, subterms, with_args
from xorunify_normalize.theory.free_rewriting import matcher

UNDERSTOOD = frozenset({"assoc", "comm", "iter", "prec", "gather"})
COLLAPSING = frozenset({"id:", "idem"})
_MAX_INVERTED = 8  # A left side may invert this many variables, as each subset of them is tried.


class Sums(NamedTuple):
    plus: Operator
    zero: Operator


@dataclass
class Laws:
    """What recognition found. It is shared by all commands that reach the same `equations`.

    An operator that is not a key of `equations` is free.
    """

    signature: Signature
    equations: Reached
    sums: Sums | None = None
    inverse: Operator | None = None
    powers: Powers | None = None
    products: Products | None = None
    bags: list[Operator] = field(default_factory=list)  # The AC operators without equations.
    rules: list[Equation] = field(default_factory=list)  # The equations of no built-in theory.

    @property
    def of_the_group(self) -> list[Operator]:
        """The group's operators, its power and its neutral element, but not the embedding."""
        return list(filter(None, self.powers[:4] if self.powers else self.products or ()))

    @cached_property
    def nodes(self) -> list[Term]:
        """The distinct subterms of all the equations."""
        equations = chain.from_iterable(self.equations.values())
        return list(dict.fromkeys(tree for equation in equations for tree in equation.nodes))


class Fragment(NamedTuple):
    """The part of a module that one command reaches."""

    signature: Signature
    verb: Verb
    operators: list[Operator]
    laws: Laws


def fragment_of(module: Module, trees: Sequence[Term], verb: Verb, tick: Tick) -> Fragment:
    signature, use = module.grammar(tick).signature, verb.use
    equations = {} if use is Use.NONE else module.equations(tick)
    operators = reached(signature, equations, trees, use, UNDERSTOOD, tick)
    for operator in (*operators, *hidden_heads(equations, kinds_in(signature, trees, operators))):
        _require_understood(operator, UNDERSTOOD)
        if "comm" in operator.attributes and "assoc" not in operator.attributes:
            raise Refusal(f"{operator} is commutative", operator.first.offset)
    # A free operator has no bearing on recognition, unless it could take or give exponents.
    binary = (operator.kinds for operator in equations if operator.arity == 2)
    exponents = {domain[1] for domain, kind in binary if domain[1] != kind}
    relevant = {
        o: equations.get(o, ())
        for o in operators
        if o in equations or "assoc" in o.attributes or exponents & {*o.kinds.domain, o.kinds.range}
    }
    key = use, *relevant
    laws = kept(module, "_laws", key, lambda: recognise(signature, relevant, use, tick))
    return Fragment(signature, verb, operators, laws)


def recognise(signature: Signature, equations: Reached, use: Use, tick: Tick) -> Laws:
    laws = Laws(signature, equations)
    narrowing = use is Use.NARROWING  # Narrowing needs more of the equations than `reduce` does.
    for operator in equations:
        tick()
        if "assoc" in operator.attributes:
            add_ac(laws, operator, narrowing, tick)
    if laws.sums and (zero := laws.sums.zero) in laws.of_the_group:
        cause = f"{zero} is the zero of {laws.sums.plus}, and has other laws besides"
        raise Refusal(cause, zero.first.offset)
    laws.inverse = _inverse(laws, tick)
    built_in = {laws.inverse, *(laws.sums or ())[:1], *(o for o in laws.of_the_group if o.arity)}
    laws.rules = [e for operator, own in equations.items() if operator not in built_in for e in own]
    for rule in laws.rules:
        _require_rule(rule, laws, tick)
    return laws


def add_ac(laws: Laws, operator: Operator, narrowing: bool, tick: Tick) -> None:
    signature, equations = laws.signature, laws.equations[operator]
    if not equations:
        laws.bags.append(operator)
    elif sums := _sums(operator, equations, narrowing, signature):
        if laws.sums is not None:
            raise Refusal(f"{operator} is a second XOR", operator.first.offset)
        laws.sums = sums
    elif group := group_of(operator, laws.equations, signature, tick):
        _add_group(laws, group, narrowing)
    else:
        raise Refusal(
            f"{operator} is associative and commutative and has equations, but is not XOR or an "
            "abelian group: these need X + 0 = X, and X + X = 0 or X + -(X) = 0",
            operator.first.offset,
        )


def _add_group(laws: Laws, group: Group, narrowing: bool) -> None:
    if laws.of_the_group:
        raise Refusal(f"{group.times} is a second abelian group", group.times.first.offset)
    theory = theory_of(group, laws.equations, narrowing, laws.signature)
    if isinstance(theory, Powers):
        laws.powers = theory
    else:
        laws.products = theory


def _inverse(laws: Laws, tick: Tick) -> Operator | None:
    for operator, equations in laws.equations.items():
        tick()
        if not equations or operator.arity != 1 or operator in laws.of_the_group:
            continue
        if not axioms.others(equations, [axioms.involution(operator)], laws.signature):
            return operator
    return None


def reached(
    signature: Signature,
    equations: Reached,
    trees: Sequence[Term],
    use: Use,
    understood: Container[str],
    tick: Tick,
) -> list[Operator]:
    """The operators of the trees, those in the equations of these operators, and so on."""
    found: dict[Operator, None] = {}
    pending = subterms(trees)
    for tree in pending:
        tick()
        if isinstance(tree, Var) or (operator := signature.operator(tree)) in found:
            continue
        found[operator] = None
        _require_understood(operator, understood)
        for equation in equations.get(operator, ()):
            _require_usable(equation, operator, use)
            pending += equation.nodes
    return list(found)


def _require_usable(equation: Equation, head: Operator, use: Use) -> None:
    if equation.refusal is not None:
        raise equation.refusal.with_traceback(None)
    if use is Use.NARROWING and not equation.variant:
        # Maude would simplify with it, but not narrow, which is unification in no theory at all.
        raise Refusal(f"an equation of {head} lacks the attribute `variant`", equation.offset)


def kinds_in(signature: Signature, trees: Iterable[Term], operators: list[Operator]) -> set[str]:
    return {*map(signature.kind_of, trees), *(kind for o in operators for kind in o.kinds.domain)}


def hidden_heads(heads: Iterable[Operator], kinds: Container[str]) -> Iterator[Operator]:
    """The heads whose equations could apply to a term of these kinds with another operator on top.

    That happens modulo an identity or idempotence, and with the successor, which is on top of each
    numeral.
    """
    for operator in heads:
        is_successor = operator.first.syntax == SUCCESSOR and BUILT_IN in operator.attributes
        collapses = not COLLAPSING.isdisjoint(operator.attributes)
        if operator.kinds.range in kinds and (collapses or is_successor):
            yield operator


def _require_understood(operator: Operator, understood: Container[str]) -> None:
    attributes, offset = operator.attributes, operator.first.offset
    if BUILT_IN in attributes:
        raise Refusal(f"{operator} is of the prelude, which is not supported")
    if "assoc" in attributes and "comm" not in attributes:
        raise Refusal(f"{operator} is `assoc` without `comm`, which is not supported", offset)
    for name in attributes:
        if name not in understood:
            shown = f"{name} id:" if name in ("left", "right") else name
            unsupported = ", which is not supported" * (name not in {*COLLAPSING, "left", "right"})
            raise Refusal(f"{operator} has the attribute `{shown}`{unsupported}", offset)


def _sums(
    plus: Operator, equations: Sequence[Equation], narrowing: bool, signature: Signature
) -> Sums | None:
    for zero in axioms.operators_in(equations, 0, signature):
        if not axioms.missing(equations, axioms.exclusive_or(plus, zero), signature):
            break
    else:
        return None
    for equation in equations:
        if not _shortens_a_sum(equation, Sums(plus, zero)):
            raise Refusal(f"{plus} has an equation besides those of XOR", equation.offset)
    if narrowing and axioms.missing(equations, [axioms.cancelling_in_a_sum(plus)], signature):
        raise Lacking(
            f"the equations of {plus} are not coherent, so Maude would not solve modulo XOR: "
            "add one like X + X + Y = Y",
            plus.first.offset,
        )
    return Sums(plus, zero)


def _shortens_a_sum(equation: Equation, sums: Sums) -> bool:
    """Whether it only cancels summands. Such an equation changes no normal form of XOR."""
    left, right = (
        side.args if name_of(side) == sums.plus.symbol else (side,)
        for side in (equation.left, equation.right)
    )
    zero = sums.zero()
    before, after = (Counter(t for t in side if t is not zero) for side in (left, right))
    cancelled = all(isinstance(t, Var) and n % 2 == 0 for t, n in (before + after).items())
    return cancelled and after <= before and len(right) < len(left)


def _require_rule(rule: Equation, laws: Laws, tick: Tick) -> None:
    if not rule.left.args:
        raise Refusal("an equation that rewrites a constant is not supported", rule.offset)
    roles = dict.fromkeys(laws.bags, "is associative and commutative")
    roles |= dict.fromkeys(laws.of_the_group, "has the laws of a group or of its powers")
    for tree in rule.nodes:
        if isinstance(tree, App) and (operator := laws.signature.operator(tree)) in roles:
            cause = f"{operator} {roles[operator]}, so it is not supported in this equation"
            raise Refusal(cause, rule.offset)
    _require_twins(rule, laws, tick)


def _require_twins(rule: Equation, laws: Laws, tick: Tick) -> None:
    """Refuses a rule that Maude would apply to fewer terms than we do.

    We match modulo inv(inv(X)) = X, and Maude does not. So wherever a left side holds inv(X), the
    module needs an equation for its *twin*, in which X and inv(X) have changed places.
    """
    if (inverse := laws.inverse) is None:
        return
    nodes = subterms([rule.left])
    inverted = [t for t in nodes if name_of(t) == inverse.symbol and isinstance(t.args[0], Var)]
    if len(inverted) > _MAX_INVERTED:
        raise Refusal(f"this equation inverts more than {_MAX_INVERTED} variables", rule.offset)
    rivals = laws.equations[laws.signature.operator(rule.left)]
    for chosen in (c for n in range(len(inverted)) for c in combinations(inverted, n + 1)):
        tick()
        twin: dict[Term, Term] = {t: t.args[0] for t in chosen} | {t.args[0]: t for t in chosen}
        for tree in nodes:
            twin.setdefault(tree, with_args(tree, (twin[arg] for arg in tree.args)))
        if all(matcher(rival.left, twin[rule.left]) is None for rival in rivals):
            raise Lacking(
                f"the equations are not confluent, as Maude does not match modulo those of "
                f"{inverse}: add one for {brief(twin[rule.left], laws.signature)}",
                rule.offset,
            )
