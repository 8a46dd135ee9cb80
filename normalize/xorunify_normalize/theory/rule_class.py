"""Which rules a theory takes at all, and which of them are in the class.

In the class, a right side holds only proper subterms of the left, under symbols that head no rule.
So rewriting normal forms from the inside out takes one step at each symbol. The e-graph, `guided`
and the proofs rest on that, and take no other rules.
"""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence

from xorunify_normalize.terms.names import INV, XOR
from xorunify_normalize.terms.term import App, Term, Var, arguments, name_of, subterms, variables
from xorunify_normalize.theory.rules import Rule, RuleError

# The number of rules, and their symbols and variables as written: in one, and in all together.
MAX_RULES, MAX_RULE_SIZE, MAX_THEORY_SIZE = 100, 60, 1000
MAX_WIDE_RULES, MAX_WIDE_RULE_SIZE, MAX_WIDE_THEORY_SIZE = 1000, 1000, 20_000


def require_well_formed(rules: Sequence[Rule], variadic: Container[str]) -> None:
    if len(rules) > MAX_WIDE_RULES:
        raise RuleError(f"more than the limit of {MAX_WIDE_RULES:,} rules", rules[MAX_WIDE_RULES])
    total, arities = 0, dict[str, int]()
    for rule in rules:
        if (size := size_of(rule)) > MAX_WIDE_RULE_SIZE:
            cause = f"a rule has more than the limit of {MAX_WIDE_RULE_SIZE:,} symbols"
            raise RuleError(cause, rule)
        if (total := total + size) > MAX_WIDE_THEORY_SIZE:
            cause = f"the rules have more than the limit of {MAX_WIDE_THEORY_SIZE:,} symbols in all"
            raise RuleError(cause, rule)
        if fault := _fault_of_form(rule) or _fault_of_arity(rule, arities, variadic):
            raise RuleError(f"the rule {rule} {fault}", rule)


def size_of(rule: Rule) -> int:
    size: dict[Term, int] = {}
    for term in subterms([rule.left, rule.right]):
        size[term] = min(MAX_WIDE_RULE_SIZE, 1 + sum(size[arg] for arg in term.args))
    return size[rule.left] + size[rule.right]


def _fault_of_form(rule: Rule) -> str | None:
    if isinstance(rule.left, Var) or rule.left.symbol in (XOR, INV) or rule.left.sort:
        return "needs a left side with a symbol on top, other than xor, inv or a sorted name"
    for term in subterms([rule.left]):
        if name_of(term) == INV and name_of(term.args[0]) == INV:
            return f"holds {term} on the left; write {term.args[0].args[0]}"
    own = dict.fromkeys(variables([rule.left]))
    for variable in variables([rule.right]):
        if variable not in own:
            return f"has the variable {variable} on the right only"
    symbols = {term.symbol for term in _applications(rule)}
    for variable in own:
        if variable.name in symbols:
            return f"uses {variable} both as a variable and as a symbol"
    return None


def _fault_of_arity(rule: Rule, arities: dict[str, int], variadic: Container[str]) -> str | None:
    for term in _applications(rule):
        count = len(term.args)
        is_fixed = term.symbol != XOR and term.symbol not in variadic
        if is_fixed and (known := arities.setdefault(term.symbol, count)) != count:
            return f"gives {term.symbol} {arguments(count)}, but elsewhere it has {known}"
    return None


def _applications(rule: Rule) -> list[App]:
    return [term for term in subterms([rule.left, rule.right]) if isinstance(term, App)]


def beyond_the_class(
    rules: Sequence[Rule], given: Mapping[str, str], with_axioms: Container[str]
) -> dict[str, str]:
    """Each symbol whose laws lie beyond the class, with the cause. Some are `given`.

    A symbol whose rules hold such a symbol lies beyond it too.
    """
    causes, heads = dict(given), {name_of(rule.left) for rule in rules}
    holders: defaultdict[str, list[str]] = defaultdict(list)
    count = total = 0
    for rule in rules:
        if not (fault := _fault_of_class(rule, heads, with_axioms)):
            count, total = count + 1, total + size_of(rule)
            if count > MAX_RULES or total > MAX_THEORY_SIZE:
                fault = f"comes after {MAX_RULES} rules or {MAX_THEORY_SIZE:,} symbols"
        if fault:
            causes.setdefault(name_of(rule.left), f"a rule for {name_of(rule.left)} {fault}")
        for term in _applications(rule):
            holders[term.symbol].append(name_of(rule.left))
    for symbol in (pending := list(causes)):  # The list grows as it is read.
        for head in holders[symbol]:
            if head not in causes:
                causes[head] = causes[symbol]
                pending.append(head)
    return causes


def _fault_of_class(rule: Rule, heads: Container[str], with_axioms: Container[str]) -> str | None:
    if size_of(rule) > MAX_RULE_SIZE:
        return f"has more than {MAX_RULE_SIZE} symbols"
    if not rule.left.args:
        return "rewrites a constant"
    for term in subterms([rule.left, rule.right]):
        if term.sort:
            return f"holds {name_of(term)}, which has a sort"
        if isinstance(term, App) and (term.symbol == XOR or term.symbol in with_axioms):
            return f"holds {term.symbol}, which has axioms"
    proper = set(subterms(rule.left.args))
    for term in subterms([rule.right]):
        if term.args and name_of(term) in heads and term not in proper:
            return f"has {name_of(term)} on the right, which heads a rule"
    return None
