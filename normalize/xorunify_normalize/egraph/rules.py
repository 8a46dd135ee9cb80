"""Translates each rewrite rule into egglog rules over normal forms, building on `rules.egg`."""

import re
from collections.abc import Sequence

from xorunify_normalize.egraph.table import BUNDLE, Head, balanced, head_of
from xorunify_normalize.terms.names import INV
from xorunify_normalize.terms.term import Term, Var, name_of, subterms
from xorunify_normalize.theory.free_rewriting import instance
from xorunify_normalize.theory.rules import Rule


def translated(rules: Sequence[Rule], symbols: dict[Head, int]) -> str:
    legend = [
        "; The symbols of the rules:\n",
        f"; {BUNDLE} bundles the arguments after the first, where there are several.\n",
        *(f"; {n} is {h[0] if isinstance(h, tuple) else h}.\n" for h, n in symbols.items()),
    ]
    # egglog refuses a rule that it has already, and rules may differ only in their variables.
    distinct = {each.meaning: each for each in (_Translation(rule, symbols) for rule in rules)}
    texts = (each.text(number) for number, each in enumerate(distinct.values(), 1))
    return "\n".join(["".join(legend), *texts])


class _Translation:
    """Each proper subterm of the left side gets an egglog variable, which holds its normal form."""

    def __init__(self, rule: Rule, symbols: dict[Head, int]) -> None:
        self._rule = rule
        self._symbols = symbols
        self._values: dict[Term, str] = {}
        self._facts: list[str] = []
        self._variables = 0
        for term in subterms(rule.left.args):
            self._values[term] = self._matched(term)
        self._facts.append(f"(redex n {self._pattern(rule.left)})")
        self._facts.reverse()  # Matching goes from the top down, so that each fact is a lookup.
        right = instance(rule.right, {})
        for term in subterms([right]):
            if term not in self._values:
                self._values[term] = self._built(term)
        value = self._values[right]
        result = f"(reduct n {value})" if value.startswith("(") else f"(set (nf n) {value})"
        self._result = f"{result} (set (reduced n) true)"
        self.meaning = *self._facts, self._result

    def text(self, number: int) -> str:
        """A chain of rules that each join two facts: egglog 13.2 can match wrongly on more.

        The relation between two steps carries the variables that are bound and still needed.
        """
        lines = [f"; {self._rule}"]
        known, *facts = self._facts
        while len(facts) > 1:
            body = f"{known} {facts.pop(0)}"
            later = _variables_in(" ".join([*facts, self._result]))
            carried = [variable for variable in _variables_in(body) if variable in later]
            relation = f"match-{number}-{len(self._facts) - len(facts) - 1}"
            known = f"({relation} n {' '.join(carried)})"
            lines += [f"(relation {relation} (i64{' Sum' * len(carried)}))", _rule(body, known)]
        return "\n".join([*lines, _rule(" ".join([known, *facts]), self._result), ""])

    def _matched(self, term: Term) -> str:
        if isinstance(term, Var):
            return self._new()
        if term.symbol == INV:
            return self._new("inverses", self._values[term.args[0]])
        return self._new("is", self._pattern(term))

    def _pattern(self, term: Term) -> str:
        first, *rest = [self._values[arg] for arg in term.args] or ["_"]
        second = balanced(rest, lambda x, y: self._new("is", f"{BUNDLE} {x} {y}"), "_")
        return f"{self._symbols[head_of(term)]} {first} {second}"

    def _built(self, term: Term) -> str:
        first, *rest = [self._values[arg] for arg in term.args] or ["(set-empty)"]
        if name_of(term) != INV:
            second = balanced(rest, lambda x, y: _free(BUNDLE, x, y), "(set-empty)")
            return _free(self._symbols[head_of(term)], first, second)
        if isinstance(term.args[0], Var):  # Its value may be an inverse already.
            return self._new("inverses", first)
        return f"(set-of (Inverse {first}))"

    def _new(self, relation: str = "", rest: str = "") -> str:
        """Returns a new variable. Given a relation, also adds the fact (relation variable rest)."""
        self._variables += 1
        if relation:
            self._facts.append(f"({relation} s{self._variables} {rest})")
        return f"s{self._variables}"


def _free(symbol: int, first: str, second: str) -> str:
    return f"(set-of (Free {symbol} {first} {second}))"


def _variables_in(text: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"\bs\d+", text)))


def _rule(body: str, actions: str) -> str:
    return f"(rule ({body})\n      ({actions})\n      :ruleset reduce)"
