"""Plain rewriting, which shares nothing with the e-graph or with the test of confluence.

A value is a nested tuple: ("+", frozenset), ("inv", value), ("^", base, counts), ("*", counts),
("**", base, exponent), ("++", symbol, counts), or (head, *values). Counts are a frozenset of pairs
of a value and an integer, and a head is a name's term or a symbol.
"""

from collections import Counter

from xorunify import NEUTRAL, Theory, Var
from xorunify_normalize.theory.theory import ac_symbols, all_rules, has_powers, has_products


def inverse(value):
    return value[1] if value[0] == "inv" else ("inv", value)


def summed(values):
    odd = frozenset()
    for value in values:
        odd ^= value[1] if value[0] == "+" else {value}
    return next(iter(odd)) if len(odd) == 1 else ("+", odd)


def raised(value, factor, exponent):
    base, factors = value[1:] if value[0] == "^" else (value, ())
    counts = Counter(dict(factors))
    counts[factor] += exponent
    left = frozenset(item for item in counts.items() if item[1])
    return ("^", base, left) if left else base


def multiplied(*powers):
    counts = Counter()
    for value, sign in powers:
        for factor, n in value[1] if value[0] == "*" else [(value, 1)]:
            counts[factor] += sign * n
    left = [item for item in counts.items() if item[1]]
    return left[0][0] if [n for _, n in left] == [1] else ("*", frozenset(left))


def in_the_group(symbol, args):
    if symbol not in ("exp", "root"):
        return multiplied(*((arg, 1 if symbol == "mult" else -1) for arg in args))
    base, before = args[0][1:] if args[0][0] == "**" else (args[0], multiplied())
    exponent = multiplied((before, 1), (args[1], 1 if symbol == "exp" else -1))
    return base if base == (NEUTRAL,) or exponent == multiplied() else ("**", base, exponent)


def joined(symbol, values):
    counts = Counter()
    for value in values:
        counts.update(dict(value[2]) if value[:2] == ("++", symbol) else [value])
    return "++", symbol, frozenset(counts.items())


def matches(pattern, value, bindings):
    if isinstance(pattern, Var):
        return bindings.setdefault(pattern, value) == value
    if pattern.symbol == "inv":
        return matches(pattern.args[0], inverse(value), bindings)
    if not pattern.args:
        return value == (pattern,)
    return (pattern.symbol, len(pattern.args)) == (value[0], len(value) - 1) and all(
        matches(p, v, bindings) for p, v in zip(pattern.args, value[1:], strict=True)
    )


def evaluate(term, rules=(), axioms=Theory(), bindings=None):  # noqa: B008
    """Innermost first, by the first rule that applies. With no rules, only modulo the axioms."""
    if bindings and term in bindings:
        return bindings[term]
    args = [evaluate(arg, rules, axioms, bindings) for arg in term.args]
    symbol = getattr(term, "symbol", None)
    if symbol == "xor":
        return summed(args)
    if symbol == "inv":
        return inverse(*args)
    if symbol in ac_symbols(axioms):
        return joined(symbol, args)
    if has_products(axioms) and symbol in ("mult", "recip", "one", "exp", "root"):
        return in_the_group(symbol, args)
    if has_powers(axioms) and symbol in ("exp", "root"):
        return raised(*args, 1 if symbol == "exp" else -1)
    value = (symbol, *args) if args else (term,)
    for rule in rules:
        if matches(rule.left, value, found := {}):
            return evaluate(rule.right, rules, axioms, found)
    return value


def normal_value(term, theory):
    return evaluate(term, all_rules(theory), theory)


def reducts(value, rules):
    """Each result of one step, by any rule at any place. The value holds no sum and no power."""
    for rule in rules:
        if matches(rule.left, value, found := {}):
            yield evaluate(rule.right, bindings=found)
    for i in range(1, len(value)):
        for new in reducts(value[i], rules):
            yield inverse(new) if value[0] == "inv" else (*value[:i], new, *value[i + 1 :])


def all_normal_values(value, rules):
    seen, stack, normal = {value}, [value], set()
    while stack:
        following = set(reducts(current := stack.pop(), rules))
        if not following:
            normal.add(current)
        stack += following - seen
        seen |= following
    return normal
