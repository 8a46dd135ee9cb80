"""Rewrite rules. `rule_class.py` says which of them xorunify takes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import final

from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.term import App, PrettyPrinter, Term, Var


@final
@dataclass(frozen=True, init=False, repr=False)
class Rule:
    """left -> right. A `Theory` tests that its rules converge."""

    left: Term
    right: Term

    def __init__(self, left: Term, right: Term) -> None:
        if not (isinstance(left, Var | App) and isinstance(right, Var | App)):
            raise InputError("the sides of a rule are terms; parse_term reads one from text")
        object.__setattr__(self, "left", left)
        object.__setattr__(self, "right", right)

    def __str__(self) -> str:
        return f"{self.left} -> {self.right}"

    def __repr__(self) -> str:
        return f"Rule({self.left!r}, {self.right!r})"

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(repr(self))


class RuleError(InputError):
    """A theory refuses this rule. Whoever knows the rule's place in the input reports it.

    Of two rules that overlap, `rule` is the later one, and `outer` the one that applies at the top.
    """

    __slots__ = ("outer",)  # Only readers need this, so it stays out of pickles.

    def __init__(self, cause: str, rule: Rule | None = None, outer: Rule | None = None) -> None:
        super().__init__(cause)
        self.rule, self.outer = rule, outer


class Counterexample(RuleError):
    """The rules do not converge. Each {} in `wording` is for one of `terms`, in any notation."""

    __slots__ = ("terms", "wording")

    def __init__(self, wording: str, terms: Iterable[Term], rule: Rule, outer: Rule | None = None):
        self.wording, self.terms = wording, list(terms)
        super().__init__(wording.format(*map(brief, self.terms)), rule, outer)
