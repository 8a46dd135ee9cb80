"""What the operators of one command are: XOR, key inverse, powers, heads of rules, or free.

Only the equations that the command can reach count, since Maude would apply no others.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from xorunify.notations.maude import laws
from xorunify.notations.maude.modules import BUILT_IN, Equation, Module
from xorunify.notations.maude.printer import brief
from xorunify.notations.maude.refusals import Refusal
from xorunify.notations.maude.signature import Operator, Signature
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import App, Term, Var, name_of, subterms, with_args

_UNDERSTOOD = frozenset({"assoc", "comm", "prec", "gather"})
_COLLAPSING = frozenset({"id:", "idem"})
_MAX_INVERTED = 8  # Variables of one left side. Each subset of them is tried.


class Sums(NamedTuple):
    plus: Operator
    zero: Operator


class Powers(NamedTuple):
    power: Operator
    times: Operator
    over: Operator
    one: Operator
    embedding: Operator | None  # Makes a factor of a message.


@dataclass
class Fragment:
    """`equations` has a key for each operator that the command reaches."""

    signature: Signature
    equations: Mapping[Operator, Sequence[Equation]]
    sums: Sums | None = None
    inverse: Operator | None = None
    powers: Powers | None = None

    @property
    def rules(self) -> list[Equation]:
        known = {self.inverse, *(self.sums or ())[:1], *(self.powers or ())[:3]}
        return [e for operator, own in self.equations.items() if operator not in known for e in own]


def recognise(module: Module, trees: Sequence[Term], narrowing: bool, tick: Tick) -> Fragment:
    """`narrowing` tells the variant commands, which need more of the equations, from `reduce`."""
    signature = module.grammar(tick).signature
    fragment = Fragment(signature, _reached(module, trees, narrowing, tick))
    fragment.powers = _powers(fragment)
    taken = fragment.powers or ()
    for operator, equations in fragment.equations.items():
        tick()
        if operator in taken[:3]:
            continue
        if "assoc" in operator.attributes:
            sums = _sums(operator, equations, narrowing, signature)
            if fragment.sums is not None:
                raise Refusal(f"{operator} is a second XOR", operator.first.offset)
            fragment.sums = sums
        elif fragment.inverse is None and equations and operator.arity == 1:
            others = laws.others(equations, [laws.involution(operator)], signature)
            fragment.inverse = None if others else operator
    for rule in fragment.rules:
        _require_rule(rule, fragment, tick)
    return fragment


def _reached(
    module: Module, trees: Sequence[Term], narrowing: bool, tick: Tick
) -> dict[Operator, Sequence[Equation]]:
    signature, every = module.grammar(tick).signature, module.equations(tick)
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
            if narrowing and not equation.variant:
                # Maude would simplify with it, but not narrow: that is unification in no theory.
                cause = f"an equation of {operator} lacks the attribute `variant`"
                raise Refusal(cause, equation.offset)
            pending += subterms([equation.left, equation.right])
    for operator in every:
        # Modulo such an axiom, a left side matches terms with another operator on top.
        if operator.kinds.range in kinds and not _COLLAPSING.isdisjoint(operator.attributes):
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
        quality = "associative" if "assoc" in attributes else "commutative"
        raise Refusal(f"{operator} is {quality}, and is not XOR", offset)


def _operators_in(equations: Iterable[Equation], arity: int, of: Signature) -> list[Operator]:
    trees = subterms(side for equation in equations for side in (equation.left, equation.right))
    return list(
        dict.fromkeys(of.operator(t) for t in trees if isinstance(t, App) and len(t.args) == arity)
    )


def _sums(
    plus: Operator, equations: Sequence[Equation], narrowing: bool, signature: Signature
) -> Sums:
    offset = plus.first.offset
    for zero in _operators_in(equations, 0, signature):
        if not laws.missing(equations, laws.exclusive_or(plus, zero), signature):
            break
    else:
        raise Refusal(
            f"{plus} is associative and commutative, and is not XOR: "
            "that needs equations like X + 0 = X and X + X = 0",
            offset,
        )
    for equation in equations:
        if not _shortens_a_sum(equation, Sums(plus, zero)):
            raise Refusal(f"{plus} has an equation besides those of XOR", equation.offset)
    if narrowing and laws.missing(equations, [laws.cancelling_in_a_sum(plus)], signature):
        raise Refusal(
            f"the equations of {plus} are not coherent, so Maude would not solve modulo XOR: "
            "add one like X + X + Y = Y",
            offset,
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


def _powers(fragment: Fragment) -> Powers | None:
    signature, equations = fragment.signature, fragment.equations
    found = [
        (power, times)
        for times in equations
        if "assoc" in times.attributes
        for power in equations
        if power.kinds.domain == (power.kinds.range, times.kinds.range) and power is not times
        if not laws.missing(equations[power], [laws.repeated_power(power, times)], signature)
    ]
    if not found:
        return None
    power, times = found[0]
    overs, ones = (_operators_in(equations[times], arity, signature) for arity in (1, 0))
    if len(overs) != 1 or len(ones) != 1:
        cause = f"{times} is associative and commutative, and is not XOR or an abelian group"
        raise Refusal(cause, times.first.offset)
    group = times, overs[0], ones[0]
    given = [e for operator in (power, *group) for e in equations[operator]]
    wanted = laws.exponentiation(power, *group)
    for equation in laws.others(given, wanted, signature):
        raise Refusal("this equation is not one of exponentiation", equation.offset)
    if count := len(laws.missing(given, wanted, signature)):
        cause = f"{count} of the {len(wanted)} equations of exponentiation are missing for {power}"
        raise Refusal(cause, power.first.offset)
    return Powers(power, *group, _embedding(fragment, power, group))


def _embedding(fragment: Fragment, power: Operator, group: Sequence[Operator]) -> Operator | None:
    """Exponents must be products of embedded messages, and stand only in powers."""
    exponents = power.kinds.domain[1]
    if exponents == power.kinds.range:
        cause = f"the exponents of {power} are of the kind of its bases, so products are messages"
        raise Refusal(cause, power.first.offset)
    embedding = None
    for operator, equations in fragment.equations.items():
        domain, kind = operator.kinds
        if operator is power or operator in group or exponents not in (*domain, kind):
            continue
        if embedding or equations or len(domain) != 1 or exponents in domain:
            cause = f"{operator} takes or gives exponents, and is not the one embedding of messages"
            raise Refusal(cause, operator.first.offset)
        embedding = operator
    return embedding


def _require_rule(rule: Equation, fragment: Fragment, tick: Tick) -> None:
    """We match modulo inv(inv(X)) = X, and Maude does not. The equations must close that gap."""
    if not rule.left.args:
        raise Refusal("an equation that rewrites a constant is not supported", rule.offset)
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
        if not any(_matches(rival.left, twin[rule.left]) for rival in rivals):
            raise Refusal(
                f"the equations are not confluent, as Maude does not match modulo those of "
                f"{inverse}: add one for {brief(twin[rule.left], fragment.signature)}",
                rule.offset,
            )


def _matches(pattern: Term, tree: Term) -> bool:
    values: dict[Term, Term] = {pattern: tree}
    for part in reversed(subterms([pattern])):
        value = values[part]
        if isinstance(part, App):
            if name_of(part) != name_of(value) or len(part.args) != len(value.args):
                return False
            pairs = zip(part.args, value.args, strict=True)
            if any(values.setdefault(arg, below) is not below for arg, below in pairs):
                return False
    return True
