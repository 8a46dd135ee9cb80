"""What the operators of one command are: XOR, AC, key inverse, a group, heads of rules, or free.

Only the equations that the command can reach count, since Maude would apply no others. `unify` and
`match` reach none.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from xorunify.maude.language.commands import Use
from xorunify.maude.language.modules import Equation, Module
from xorunify.maude.language.prelude import BUILT_IN, SUCCESSOR
from xorunify.maude.language.printer import brief
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.language.signature import Operator, Signature
from xorunify.maude.meaning import axioms
from xorunify.maude.meaning.groups import Group, Powers, Products, Reached, group_of, theory_of
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import App, Term, Var, name_of, subterms, with_args

_UNDERSTOOD = frozenset({"assoc", "comm", "prec", "gather"})
_COLLAPSING = frozenset({"id:", "idem"})
_MAX_INVERTED = 8  # Variables of one left side. Each subset of them is tried.


class Sums(NamedTuple):
    plus: Operator
    zero: Operator


@dataclass
class Fragment:
    """`equations` has a key for each operator that the command reaches."""

    signature: Signature
    use: Use
    equations: Reached
    sums: Sums | None = None
    inverse: Operator | None = None
    powers: Powers | None = None
    products: Products | None = None
    bags: list[Operator] = field(default_factory=list)  # Associative and commutative, and no more.

    @property
    def of_the_group(self) -> list[Operator]:
        """With its power and neutral element. The embedding has no laws."""
        return list(filter(None, self.powers[:4] if self.powers else self.products or ()))

    @property
    def rules(self) -> list[Equation]:
        known = {self.inverse, *(self.sums or ())[:1], *(o for o in self.of_the_group if o.arity)}
        return [e for operator, own in self.equations.items() if operator not in known for e in own]


def recognise(module: Module, trees: Sequence[Term], use: Use, tick: Tick) -> Fragment:
    fragment = Fragment(module.grammar(tick).signature, use, _reached(module, trees, use, tick))
    narrowing = use is Use.NARROWING  # That needs more of the equations than `reduce` does.
    for operator in fragment.equations:
        tick()
        if "assoc" in operator.attributes:
            _add_ac(fragment, operator, narrowing, tick)
    if fragment.sums and (zero := fragment.sums.zero) in fragment.of_the_group:
        cause = f"{zero} is the zero of {fragment.sums.plus}, and has other laws besides"
        raise Refusal(cause, zero.first.offset)
    fragment.inverse = _inverse(fragment, tick)
    for rule in fragment.rules:
        _require_rule(rule, fragment, tick)
    return fragment


def _add_ac(fragment: Fragment, operator: Operator, narrowing: bool, tick: Tick) -> None:
    signature, equations = fragment.signature, fragment.equations[operator]
    if not equations:
        fragment.bags.append(operator)
    elif sums := _sums(operator, equations, narrowing, signature):
        if fragment.sums is not None:
            raise Refusal(f"{operator} is a second XOR", operator.first.offset)
        fragment.sums = sums
    elif group := group_of(operator, fragment.equations, signature, tick):
        _add_group(fragment, group, narrowing)
    else:
        raise Refusal(
            f"{operator} is associative and commutative and has equations, but is not XOR or an "
            "abelian group: these need X + 0 = X, and X + X = 0 or X + -(X) = 0",
            operator.first.offset,
        )


def _add_group(fragment: Fragment, group: Group, narrowing: bool) -> None:
    if fragment.of_the_group:
        raise Refusal(f"{group.times} is a second abelian group", group.times.first.offset)
    theory = theory_of(group, fragment.equations, narrowing, fragment.signature)
    if isinstance(theory, Powers):
        fragment.powers = theory
    else:
        fragment.products = theory


def _inverse(fragment: Fragment, tick: Tick) -> Operator | None:
    for operator, equations in fragment.equations.items():
        tick()
        if not equations or operator.arity != 1 or operator in fragment.of_the_group:
            continue
        if not axioms.others(equations, [axioms.involution(operator)], fragment.signature):
            return operator
    return None


def _reached(module: Module, trees: Sequence[Term], use: Use, tick: Tick) -> Reached:
    signature = module.grammar(tick).signature
    every = {} if use is Use.NONE else module.equations(tick)
    reached: dict[Operator, Sequence[Equation]] = {}
    kinds: set[str] = set()
    pending = subterms(trees)
    for tree in pending:
        tick()
        kinds.add(signature.kind_of(tree))
        if isinstance(tree, Var) or (operator := signature.operator(tree)) in reached:
            continue
        _require_understood(operator)
        reached[operator] = every.get(operator, ())
        for equation in reached[operator]:
            if equation.refusal is not None:
                raise equation.refusal
            if use is Use.NARROWING and not equation.variant:
                # Maude would simplify with it, but not narrow: that is unification in no theory.
                cause = f"an equation of {operator} lacks the attribute `variant`"
                raise Refusal(cause, equation.offset)
            pending += subterms([equation.left, equation.right])
    for operator in every:
        # Modulo such an axiom, a left side matches terms with another operator on top. So it does
        # with the successor, which is on top of each numeral.
        is_successor = operator.first.syntax == SUCCESSOR and BUILT_IN in operator.attributes
        collapses = not _COLLAPSING.isdisjoint(operator.attributes)
        if operator.kinds.range in kinds and (collapses or is_successor):
            _require_understood(operator)
    return reached


def _require_understood(operator: Operator) -> None:
    attributes, offset = operator.attributes, operator.first.offset
    if BUILT_IN in attributes:
        raise Refusal(f"{operator} is of the prelude, which is not supported")
    for name in attributes:
        if name not in _UNDERSTOOD:
            shown = f"{name} id:" if name in ("left", "right") else name
            raise Refusal(f"{operator} has the attribute `{shown}`, which is not supported", offset)
    if ("assoc" in attributes) != ("comm" in attributes):
        has, lacks = ("assoc", "comm") if "assoc" in attributes else ("comm", "assoc")
        raise Refusal(f"{operator} is `{has}` without `{lacks}`, which is not supported", offset)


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
        raise Refusal(
            f"the equations of {plus} are not coherent, so Maude would not solve modulo XOR: "
            "add one like X + X + Y = Y",
            plus.first.offset,
        )
    return Sums(plus, zero)


def _shortens_a_sum(equation: Equation, sums: Sums) -> bool:
    """Such an equation holds of XOR and terminates, so it changes no normal form."""
    left, right = (
        side.args if name_of(side) == sums.plus.symbol else (side,)
        for side in (equation.left, equation.right)
    )
    zero = sums.zero()
    before, after = (Counter(t for t in side if t is not zero) for side in (left, right))
    cancelled = all(isinstance(t, Var) and n % 2 == 0 for t, n in (before + after).items())
    return cancelled and after <= before and len(right) < len(left)


def _require_rule(rule: Equation, fragment: Fragment, tick: Tick) -> None:
    if not rule.left.args:
        raise Refusal("an equation that rewrites a constant is not supported", rule.offset)
    roles = dict.fromkeys(fragment.bags, "is associative and commutative")
    roles |= dict.fromkeys(fragment.of_the_group, "has the laws of a group or of its powers")
    for tree in subterms([rule.left, rule.right]):
        if isinstance(tree, App) and (operator := fragment.signature.operator(tree)) in roles:
            cause = f"{operator} {roles[operator]}, so it is not supported in this equation"
            raise Refusal(cause, rule.offset)
    _require_twins(rule, fragment, tick)


def _require_twins(rule: Equation, fragment: Fragment, tick: Tick) -> None:
    """We match modulo inv(inv(X)) = X, and Maude does not. The equations must close that gap."""
    if (inverse := fragment.inverse) is None:
        return
    nodes = subterms([rule.left])
    inverted = [t for t in nodes if name_of(t) == inverse.symbol and isinstance(t.args[0], Var)]
    if len(inverted) > _MAX_INVERTED:
        raise Refusal(f"this equation inverts more than {_MAX_INVERTED} variables", rule.offset)
    rivals = fragment.equations[fragment.signature.operator(rule.left)]
    for chosen in (c for n in range(len(inverted)) for c in combinations(inverted, n + 1)):
        tick()
        twin: dict[Term, Term] = {t: t.args[0] for t in chosen} | {t.args[0]: t for t in chosen}
        for tree in nodes:
            twin.setdefault(tree, with_args(tree, (twin[arg] for arg in tree.args)))
        if all(axioms.matching(rival.left, twin[rule.left]) is None for rival in rivals):
            raise Refusal(
                f"the equations are not confluent, as Maude does not match modulo those of "
                f"{inverse}: add one for {brief(twin[rule.left], fragment.signature)}",
                rule.offset,
            )
