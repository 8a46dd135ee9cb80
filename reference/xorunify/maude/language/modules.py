"""A module with those that it imports: its grammar, and its equations as trees."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xorunify.maude.language.declarations import Declarations
from xorunify.maude.language.grammar import EQUATION, TERM, Grammar
from xorunify.maude.language.parser import parse, with_kinds_joined
from xorunify.maude.language.refusals import Malformed, Refusal
from xorunify.maude.language.signature import Operator, Signature
from xorunify.maude.language.tokens import Token, outside_parentheses, quoted
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term, Var

_EQUATION_ATTRIBUTES = frozenset(
    {"variant", "owise", "otherwise", "nonexec", "label", "metadata", "print", "dnt", "extension"}
)


@dataclass(frozen=True)
class Equation:
    """One with a `refusal` spoils the commands that it could apply to, and no others."""

    left: Term
    right: Term
    offset: int
    variant: bool = False
    refusal: Refusal | None = None


class Module:
    """Its grammar and equations are made on first use, within the time of that command."""

    def __init__(self, declarations: Declarations, imports: Sequence["Module"]) -> None:
        """`imports` holds the indirect ones too, each after those that it needs."""
        self.declarations = declarations
        self.imports = imports
        self._grammar: Grammar | None = None
        self._own: list[Equation] | None = None
        self._equations: dict[Operator, list[Equation]] | None = None

    def grammar(self, tick: Tick) -> Grammar:
        if self._grammar is None:
            modules = [module.declarations for module in (*self.imports, self)]
            self._grammar = Grammar(Signature(modules, tick), tick)
        return self._grammar

    def equations(self, tick: Tick) -> dict[Operator, list[Equation]]:
        """By the operator on top of the left side."""
        if self._equations is None:
            signature = self.grammar(tick).signature
            found: dict[Operator, list[Equation]] = defaultdict(list)
            for module in *self.imports, self:
                for equation in module._own_equations(tick):
                    theirs = module.grammar(tick).signature
                    left, right = signature.adopt([equation.left, equation.right], theirs)
                    found[signature.operator(left)].append(
                        replace(equation, left=left, right=right)
                    )
            self._equations = dict(found)
        return self._equations

    def _own_equations(self, tick: Tick) -> list[Equation]:
        """They are read in this module's grammar, whatever an importer adds to it."""
        if self._own is None:
            statements = self.declarations.equations
            self._own = [_equation(words, self.grammar(tick), tick) for words in statements]
        return self._own


def _equation(statement: Sequence[Token], grammar: Grammar, tick: Tick) -> Equation:
    keyword, end = statement[0], statement[-1].end
    words, bracketed = _split_attributes(with_kinds_joined(statement[1:], tick))
    if [word.text for word in words[:4:3]] == ["[", ":"] and words[2].text == "]":
        words = words[4:]
    try:
        attributes = _attributes(bracketed, grammar.signature)
        if keyword.text != "eq":
            raise Refusal("conditional equations are not supported", keyword.offset)
        for attribute in "owise", "otherwise", "nonexec", "extension":
            if attribute in attributes:
                raise Refusal(f"equations with `{attribute}` are not supported", keyword.offset)
        left, right = parse(grammar, words, EQUATION, end, tick)
        equation = Equation(left, right, keyword.offset, "variant" in attributes)
    except Refusal as refusal:
        left = _left_side(words, grammar, refusal, tick)
        equation = Equation(left, left, keyword.offset, refusal=refusal)
    if isinstance(left, Var):
        raise Refusal("the left side of an equation is a variable", keyword.offset)
    return equation


def _split_attributes(words: Sequence[Token]) -> tuple[Sequence[Token], Sequence[Token]]:
    opening = max(outside_parentheses(words, "["), default=0)
    inside = words[opening + 1 : -1]
    if opening and words[-1].text == "]" and inside and inside[0].text in _EQUATION_ATTRIBUTES:
        return words[:opening], inside
    return words, ()


def _attributes(words: Sequence[Token], signature: Signature) -> set[str]:
    """Maude drops an equation with a misspelled attribute, so none may be overlooked."""
    found: list[str] = []
    remaining = iter(words)
    for word in remaining:
        printable = word.text[0] == '"' or word.text in signature.aliases or ":" in word.text
        if word.text in _EQUATION_ATTRIBUTES:
            found.append(word.text)
            if word.text in ("label", "metadata") and next(remaining, None) is None:
                raise Malformed(f"`{word.text}` needs a value", word.offset)
        elif found[-1] != "print" or not printable:
            raise Malformed(f"{quoted(word.text)} is no attribute of an equation", word.offset)
    return set(found)


def _left_side(words: Sequence[Token], grammar: Grammar, refusal: Refusal, tick: Tick) -> Term:
    """Tells which commands a refused equation bears on. If it cannot, the refusal is for all."""
    sign = next(outside_parentheses(words, "="), None)
    if sign is None or any("=" in operator.first.syntax for operator in grammar.mixfix):
        raise refusal
    try:
        return parse(grammar, words[:sign], TERM, words[sign].offset, tick)[0]
    except Refusal:
        raise refusal from None
