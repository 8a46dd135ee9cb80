"""Recognises an abelian group, and the powers whose exponents lie in it."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from xorunify.maude.language.modules import Equation
from xorunify.maude.language.refusals import Lacking, Refusal
from xorunify.maude.language.signature import Operator, Signature
from xorunify.maude.meaning import axioms
from xorunify_normalize.limits import Tick

Reached: TypeAlias = Mapping[Operator, Sequence[Equation]]


class Group(NamedTuple):
    times: Operator
    over: Operator
    one: Operator


class Powers(NamedTuple):
    """Exponentiation: the group is a kind of its own, and stands only in exponents."""

    power: Operator
    times: Operator
    over: Operator
    one: Operator
    embedding: Operator | None  # It turns a message into a factor of an exponent.


class Products(NamedTuple):
    """Diffie-Hellman, or as much of it as the command reaches: products are terms like any other.

    Without `power` the answers are still those of the whole theory. A power or `neutral` in a
    solution can be replaced by a variable, since no operator of the command looks into it.
    """

    times: Operator
    over: Operator
    one: Operator
    power: Operator | None = None
    neutral: Operator | None = None


def group_of(times: Operator, reached: Reached, signature: Signature, tick: Tick) -> Group | None:
    """Finds the inverse and the unit that satisfy most group axioms. Some may still be missing."""
    best, most = None, 0
    overs, ones = (axioms.operators_in(reached[times], arity, signature) for arity in (1, 0))
    for over, one in product(overs, ones):
        tick()
        group = Group(times, over, one)
        wanted = axioms.abelian_group(*group)
        stated = len(wanted) - len(axioms.missing(_given(group, reached), wanted, signature))
        if stated > most:
            best, most = group, stated
    return best


def theory_of(
    group: Group, reached: Reached, narrowing: bool, signature: Signature
) -> Powers | Products:
    """The theory of the group and its powers. Refuses if any equation is missing or extra."""
    wanted = axioms.abelian_group(*group)
    power = _power(group, reached, signature)
    if power is None:
        _require_exactly(wanted, "an abelian group", group, reached, signature)
        return Products(*group)
    wanted = [*axioms.powers(power, group.times, group.one), *wanted]
    if power.kinds.range != group.times.kinds.range:
        _require_exactly(wanted, "exponentiation", [power, *group], reached, signature)
        return Powers(power, *group, _embedding(power, group, reached))
    neutral = _neutral(power, group, reached, signature)
    wanted += [axioms.neutral_base(power, neutral)] if neutral else []
    _require_exactly(wanted, "Diffie-Hellman", [power, *group], reached, signature)
    if narrowing and neutral is None:
        # Our theory would solve X^a =? X^b with its neutral element, but the module has no unifier.
        # `reduce` is still answered, because normal forms are the same in both.
        name = power.name.replace("`", "")
        raise Refusal(
            "Diffie-Hellman is solved only with a neutral element, which can add unifiers: "
            f"{power} needs an equation like {name}(n, X) = n, for a new constant n",
            power.first.offset,
        )
    return Products(*group, power, neutral)


def _given(operators: Sequence[Operator], reached: Reached) -> list[Equation]:
    return [equation for operator in operators for equation in reached.get(operator, ())]


def _power(group: Group, reached: Reached, signature: Signature) -> Operator | None:
    """Finds the power operator. One of its two laws is enough, so a message can name the other."""
    for power, equations in reached.items():
        domain, kind = power.kinds
        if domain == (kind, group.times.kinds.range) and "assoc" not in power.attributes:
            wanted = axioms.powers(power, group.times, group.one)
            if axioms.missing(equations, wanted, signature) != wanted:
                return power
    return None


def _neutral(power: Operator, group: Group, reached: Reached, of: Signature) -> Operator | None:
    for constant in axioms.operators_in(reached[power], 0, of):
        law = axioms.neutral_base(power, constant)
        if constant is not group.one and not axioms.missing(reached[power], [law], of):
            return constant
    return None


def _require_exactly(
    wanted: Sequence[axioms.Law],
    theory: str,
    operators: Sequence[Operator],
    reached: Reached,
    signature: Signature,
) -> None:
    given = _given(operators, reached)
    for equation in axioms.others(given, wanted, signature):
        raise Refusal(f"this equation is not one of {theory}", equation.offset)
    if missing := axioms.missing(given, wanted, signature):
        raise Lacking(
            f"{operators[0]} lacks {len(missing)} of the {len(wanted)} equations of {theory}: "
            f"add one like {axioms.text(missing[0], signature)}",
            operators[0].first.offset,
        )


def _embedding(power: Operator, group: Group, reached: Reached) -> Operator | None:
    """Finds the one operator that makes an exponent of a message.

    Refuses any other that takes or gives exponents, since those must be products of embedded
    messages and stand only in powers.
    """
    exponents = power.kinds.domain[1]
    embedding = None
    for operator, equations in reached.items():
        domain, kind = operator.kinds
        if operator is power or operator in group or exponents not in (*domain, kind):
            continue
        if embedding or equations or len(domain) != 1 or exponents in domain:
            cause = f"{operator} takes or gives exponents, and is not the one embedding of messages"
            raise Refusal(cause, operator.first.offset)
        embedding = operator
    return embedding
