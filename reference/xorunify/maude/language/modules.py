"""A module with those that it imports: its grammar, and its equations as trees."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from xorunify.maude.language.cache import kept
from xorunify.maude.language.declarations import Declarations
from xorunify.maude.language.grammar import EQUATION, TERM, Grammar
from xorunify.maude.language.parser import parse, with_kinds_joined
from xorunify.maude.language.refusals import Malformed, Refusal, Undeclared
from xorunify.maude.language.signature import Operator, Signature
from xorunify.maude.language.tokens import Token, outside_parentheses, quoted
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term, Var, subterms

_EQUATION_ATTRIBUTES = frozenset(
    {"variant", "owise", "otherwise", "nonexec", "label", "metadata", "print", "dnt", "extension"}
)


@dataclass(frozen=True)
class Equation:
    """If it has a `refusal`, it is not supported, and the commands that reach it are refused."""

    left: Term
    right: Term
    offset: int
    variant: bool = False
    refusal: Refusal | None = None

    @cached_property
    def nodes(self) -> list[Term]:
        return subterms([self.left, self.right])


class Module:
    """The grammar and the equations are made once, in the time of the first command to use them."""

    def __init__(self, declarations: Declarations, direct: Sequence["Module"]) -> None:
        self.declarations = declarations
        self.dropped: dict[str, None] = {}  # Why equations were dropped, once they have been read.
        # The direct and the indirect imports, each after its own imports.
        self.imports: list[Module] = list(dict.fromkeys(m for d in direct for m in (*d.imports, d)))

    @cached_property
    def text(self) -> str:
        """A Maude file that defines the module and its imports, and so determines its meaning."""
        return "".join(module.declarations.text for module in (*self.imports, self))

    def grammar(self, tick: Tick) -> Grammar:
        modules = (module.declarations for module in (*self.imports, self))
        return kept(self, "_grammar", (), lambda: Grammar(Signature(list(modules), tick), tick))

    def equations(self, tick: Tick) -> dict[Operator, list[Equation]]:
        """All equations, imported ones too, by the operator on top of their left side."""
        return kept(self, "_equations", (), lambda: self._adopted_equations(tick))

    def _adopted_equations(self, tick: Tick) -> dict[Operator, list[Equation]]:
        signature = self.grammar(tick).signature
        found: dict[Operator, list[Equation]] = defaultdict(list)
        for module in *self.imports, self:
            for equation in module._own_equations(tick):
                theirs = module.grammar(tick).signature
                left, right = signature.adopt([equation.left, equation.right], theirs)
                found[signature.operator(left)].append(replace(equation, left=left, right=right))
        return dict(found)

    def _own_equations(self, tick: Tick) -> list[Equation]:
        """An equation is parsed in the grammar of its own module, whatever an importer adds."""
        return kept(self, "_own", (), lambda: list(self._parsed_equations(tick)))

    def _parsed_equations(self, tick: Tick) -> Iterator[Equation]:
        is_lenient = self.declarations.is_lenient
        for statement in self.declarations.equations:
            try:
                yield _equation(statement, self.grammar(tick), is_lenient, tick)
            except Undeclared as error:
                if not is_lenient:
                    raise
                self.dropped[error.cause] = None


def _equation(
    statement: Sequence[Token], grammar: Grammar, is_lenient: bool, tick: Tick
) -> Equation:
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
        if is_lenient and isinstance(refusal, Undeclared):
            raise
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
    """The left side of a refused equation, which tells the commands that it could affect.

    If that cannot be read either, the refusal is raised, and so holds for every command that uses
    equations.
    """
    sign = next(outside_parentheses(words, "="), None)
    if sign is None or any("=" in operator.first.syntax for operator in grammar.mixfix):
        raise refusal
    try:
        return parse(grammar, words[:sign], TERM, words[sign].offset, tick)[0]
    except Refusal:
        raise refusal from None
