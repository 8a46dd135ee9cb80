"""Tests that rules are in the class that xorunify takes, and that they are confluent.

A right side holds only proper subterms of the left, under symbols that head no rule. So rewriting
normal forms from the inside out takes one step at each symbol. docs/internals/proof-rules.md
shows that this respects every rule if each critical pair modulo inv has one normal form.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from xorunify_normalize.limits import Tick, unlimited
from xorunify_normalize.terms.names import INV, XOR, fresh_names
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.term import (
    App,
    Equation,
    Term,
    Var,
    arguments,
    name_of,
    sides_of,
    subterms,
    variables,
    with_args,
)
from xorunify_normalize.theory.free_rewriting import by_head, instance, normal_form, unifier
from xorunify_normalize.theory.rules import Rule, RuleError

MAX_RULES = 100
# Symbols and variables, as written: in one rule, and in all together.
MAX_RULE_SIZE = 60
MAX_THEORY_SIZE = 1000
MAX_CRITICAL_PAIRS = 1000


@lru_cache(maxsize=64)  # A file's theory is joined to each of its problems.
def require_convergent(rules: tuple[Rule, ...]) -> None:
    """Refuses rules outside the class or its limits, and a set that is not confluent."""
    _require_small(rules)
    for rule in rules:
        if cause := _fault_of_form(rule):
            raise RuleError(f"the rule {rule} {cause}", rule)
    heads = {name_of(rule.left) for rule in rules}
    arities: dict[str, int] = {}
    for rule in rules:
        if cause := _fault_of_symbols(rule, heads, arities):
            raise RuleError(f"the rule {rule} {cause}", rule)
    _require_confluent(rules)


def _require_small(rules: Sequence[Rule]) -> None:
    if len(rules) > MAX_RULES:
        raise RuleError(f"more than the limit of {MAX_RULES} rules", rules[MAX_RULES])
    total = 0
    for rule in rules:
        if not is_small(rule):
            raise RuleError(f"a rule has more than the limit of {MAX_RULE_SIZE} symbols", rule)
        if (total := total + _size(rule)) > MAX_THEORY_SIZE:
            cause = f"the rules have more than the limit of {MAX_THEORY_SIZE:,} symbols in all"
            raise RuleError(cause, rule)


def is_small(rule: Rule) -> bool:
    return _size(rule) <= MAX_RULE_SIZE


def _size(rule: Rule) -> int:
    size: dict[Term, int] = {}
    for term in subterms([rule.left, rule.right]):
        size[term] = min(MAX_RULE_SIZE, 1 + sum(size[arg] for arg in term.args))
    return size[rule.left] + size[rule.right]


def _fault_of_form(rule: Rule) -> str | None:
    for term in subterms([rule.left, rule.right]):
        if term.sort:
            return f"holds {name_of(term)}, which has a sort; rules take no sorted names"
        if name_of(term) == XOR:
            return "holds XOR or 0, which rules may not"
    if not rule.left.args or name_of(rule.left) == INV:
        return "needs a left side that applies a symbol other than inv to arguments"
    for term in subterms([rule.left]):
        if name_of(term) == INV and name_of(term.args[0]) == INV:
            return f"holds {term} on the left; write {term.args[0].args[0]}"
    for variable in variables([rule.right]):
        if variable not in variables([rule.left]):
            return f"has the variable {variable} on the right only"
    symbols = {term.symbol for term in subterms([rule.left, rule.right]) if isinstance(term, App)}
    for variable in variables([rule.left]):
        if variable.name in symbols:
            return f"uses {variable} both as a variable and as a symbol"
    return None


def _fault_of_symbols(rule: Rule, heads: set[str], arities: dict[str, int]) -> str | None:
    proper = set(subterms(rule.left.args))
    for term in subterms([rule.left, rule.right]):
        count = len(term.args)
        if isinstance(term, App) and (known := arities.setdefault(term.symbol, count)) != count:
            return f"gives {term.symbol} {arguments(count)}, but elsewhere it has {known}"
    for term in subterms([rule.right]):
        if term.args and name_of(term) in heads and term not in proper:
            return (
                f"has {term} on the right, but {name_of(term)} heads a rule; a right side is built "
                "from proper subterms of the left and from symbols that head no rule"
            )
    return None


def _require_confluent(rules: Sequence[Rule]) -> None:
    plain = [(rule.left, instance(rule.right, {})) for rule in rules]
    heads = by_head(plain)
    for count, (i, j, start, ends) in enumerate(critical_pairs(plain)):
        later = rules[max(i, j)]
        if count == MAX_CRITICAL_PAIRS:
            cause = f"the rules have more than the limit of {MAX_CRITICAL_PAIRS:,} critical pairs"
            raise RuleError(cause, later)
        one, other = (normal_form(end, heads) for end in ends)
        if one is not other:
            raise RuleError(
                f"the rules are not confluent: {brief(start)} has the normal form "
                f"{brief(one)} by {rules[i]}, and {brief(other)} by {rules[j]}",
                later,
                rules[i],
            )


def critical_pairs(
    rules: Sequence[Equation], tick: Tick = unlimited, tries: int | None = None
) -> Iterator[tuple[int, int, Term, list[Term]]]:
    """Each critical pair as i, j, the term where the rules overlap, and their two results.

    Rule i applies at the top of that term. `tries` bounds how often a left side is unified with a
    subterm of another.
    """
    taken = {name_of(t) for t in subterms(sides_of(rules))}
    names = fresh_names("X", taken)
    new: dict[Term, Term] = {x: Var(next(names), x.sort) for x in variables(sides_of(rules))}
    apart = [(instance(left, new), instance(right, new)) for left, right in rules]
    for i, path, part, j in islice(_overlaps(rules), tries):
        tick()
        (left, right), (inner, result) = rules[i], apart[j]
        if (bindings := unifier(inner, part)) is not None:
            ends = [instance(t, bindings) for t in (right, _replaced(left, path, result))]
            yield i, j, instance(left, bindings), ends


def _overlaps(rules: Sequence[Equation]) -> Iterator[tuple[int, tuple[int, ...], Term, int]]:
    """Rule i, a position in its left side, the subterm there, and a rule j of that head."""
    numbers: dict[str, list[int]] = {}
    for j, (left, _) in enumerate(rules):
        numbers.setdefault(name_of(left), []).append(j)
    for i, (left, _) in enumerate(rules):
        for path, part in _places(left):
            yield from ((i, path, part, j) for j in numbers.get(name_of(part), ()))


def _places(term: Term, path: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Term]]:
    """The applications in the term. The recursion is no deeper than MAX_RULE_SIZE."""
    if term.args:
        yield path, term
    for i, arg in enumerate(term.args):
        yield from _places(arg, (*path, i))


def _replaced(term: Term, path: tuple[int, ...], new: Term) -> Term:
    if not path:
        return new
    args = list(term.args)
    args[path[0]] = _replaced(args[path[0]], path[1:], new)
    return with_args(term, args)
