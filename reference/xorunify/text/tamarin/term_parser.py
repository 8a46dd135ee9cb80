"""Tamarin's terms, where they differ from ours, and the expansion of macros."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, NamedTuple

from xorunify.text.native.term_parser import Frame, Product, TermParser, Value, tuple_of
from xorunify.text.native.tokens import INVERSE, Tokens
from xorunify.text.sections import Section, whole
from xorunify.text.source import Source
from xorunify.text.tamarin.gaps import CAUSES, PLACEHOLDERS
from xorunify.text.tamarin.scope import NEEDS_POWERS, TamarinScope
from xorunify.text.tamarin.signature import Macro
from xorunify.text.tamarin.words import is_natural, word_of
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import MAX_NODES, Tick
from xorunify_normalize.terms.names import EXP, INV, UNION, XOR
from xorunify_normalize.terms.signature import VARIADIC
from xorunify_normalize.terms.term import App, Term, Var, name_of, recip
from xorunify_normalize.theory.notes import Gap

_DEEPEST = 50  # This bounds macros within macros, since their expansion recurses.
_TOO_LARGE = f"macros expand past the limit of {_DEEPEST} levels or {MAX_NODES:,} tokens"
_ZERO = "0 is read as the zero of XOR, but in Tamarin it is a variable. Write zero, or a name"
_NOT_XOR = "Tamarin's + and ++ are not XOR, which is XOR or ⊕"
_PLUS = "%+"  # The addition of natural numbers.
_OPERATORS = frozenset({"^", "*", "/", "+", "++", XOR, INVERSE})


@dataclass(frozen=True)
class _Infix:
    """An AC symbol f in `s f t`, while it waits for its last operand."""

    word: str
    operands: list[Term]
    finish: Callable[[Value], Value]

    def __call__(self, last: Value) -> Value:
        return self.finish(last)


class Asked(NamedTuple):
    term: Term
    tokens: range


class TamarinParser(TermParser):
    applying: ClassVar[tuple[str, ...]] = ("(", "{")
    continuing: ClassVar[frozenset[str]] = TermParser.continuing | {"^", "*", _PLUS}
    has_singletons: ClassVar[bool] = True
    scope: TamarinScope

    def __init__(self, section: Section, scope: TamarinScope, tick: Tick) -> None:
        super().__init__(section, scope, tick)
        self.gaps: dict[Gap, None] = {}  # These go into the theory when the section has been read.
        self.asked: list[Asked] = []  # The terms of the question, which must reach no gap.
        self._depth = self._expanded = 0  # The macros that are open, and the tokens of all so far.
        self.note_infixes()

    def note_infixes(self) -> None:
        self._infixes = self.scope.ac_words()
        self._before_sum |= {*self._infixes, _PLUS}

    def lacks(self, *gaps: Gap) -> None:
        self.gaps.update(dict.fromkeys(gaps))

    def members(self, closing: str) -> Iterator[None]:
        """Pauses at each member of a list with commas, and then passes the closing bracket."""
        while self.skip_lines() != closing:
            yield
            if self.skip_lines() != closing:
                self.require(",")
        self.at += 1

    def term(self) -> Term:
        start, term = self.at, super().term()
        self.asked.append(Asked(term, range(start, self.at)))
        return term

    def _placeholder(self, word: str, *args: Term) -> Term:
        self.lacks(((PLACEHOLDERS[word],), CAUSES[word]))
        return App(PLACEHOLDERS[word], *args)

    def _zero(self) -> Term:
        if not self.scope.has_symbol("zero"):  # Otherwise there is no other way to write it.
            self.scope.remarks[_ZERO] = None
        return super()._zero()

    def leaf(self, at: int) -> Term:
        if not self._is_macro(term := self._unexpanded_leaf(at)):
            return term
        del self.scope.leaves[self.items[at]]
        return self._expansion(term)

    def _unexpanded_leaf(self, at: int) -> Term:
        return self._placeholder("nat") if is_natural(self.items[at]) else super().leaf(at)

    def _no_operand(self, at: int) -> Term:
        """A constant may be written c(), and a comma may follow the last of several arguments."""
        frame, before = self._frames[-1], at - 1
        while self.items[before] == "\n":
            before -= 1
        if frame.name is None or self.items[at] != ")":
            return super()._no_operand(at)
        if self.items[before] == "," and len(frame.items) > 1:
            self.at = at
            return frame.items.pop()
        if before != frame.bracket or self.items[before] != "(":
            return super()._no_operand(at)
        self._frames.pop()
        return self._constant(frame.name)

    def _constant(self, at: int) -> Term:
        if self._is_macro(constant := self._unexpanded_leaf(at)):
            return self.leaf(at)
        if isinstance(constant, Var) or constant.args or constant.sort:
            raise self.tokens.error(
                at, "this is no symbol without arguments", "declare one as in functions: c/0"
            )
        return constant

    def _braces(self, name: int | None, at: int, items: list[Term], last: Value) -> Value | None:
        """f{m, n}k is f(<m, n>, k)."""
        if name is None or self.items[self.at - 1] != "}":
            raise self.tokens.error(at, "braces follow a symbol here", "as in senc{m}k")
        message = tuple_of([*items, self._as_term(last)])
        self._wait(lambda key: self._application(name, [message], key), tight=True)
        return None

    def _application(self, at: int, args: list[Term], last: Value) -> Value:
        name = self.items[at]
        if name == INV and not args and not self.scope.has_symbol(INV):
            return self._inverse(last, at)
        if name == EXP and self.scope.powers and len(args) == 1:
            return self._power(args[0], last)
        if name in ("diff", "pmult", "em") and not self.scope.has_symbol(name):
            return self._placeholder(name, *args, self._as_term(last))
        value = super()._application(at, args, last)
        return self._expansion(value) if isinstance(value, App) and self._is_macro(value) else value

    def _inverse(self, value: Value, at: int) -> Value:
        if not self.scope.powers:
            raise self.tokens.error(at, f"inv {NEEDS_POWERS}", "it inverts a factor, and no key")
        if self.scope.products:
            return recip(self._as_term(value))
        return Product(self._inverted(self._factors(value)), at)

    def _unite(self, frame: Frame, value: Value) -> None:
        if self.scope.entries.get(UNION) != VARIADIC:
            cause = "multiset union needs the line `builtins: multiset`"
            raise self.tokens.error(self.at, cause, _NOT_XOR)
        super()._unite(frame, value)

    def _goes_on(self, at: int) -> bool:
        """A line that starts with an AC symbol and an operand continues the line before it."""
        following = self.items[at + 1]
        is_operand = following == "<" or self.lexicon.is_name(following) is not None
        return super()._goes_on(at) or (self.items[at] in self._infixes and is_operand)

    def _operators(self, frame: Frame, value: Value) -> Value | None:
        """An AC symbol may stand between its operands, though not beside another operator."""
        word, at = self.operator(), self.at
        pending = frame.waiting[-1][1] if frame.waiting else None
        chain = pending if isinstance(pending, _Infix) else None
        if word == _PLUS:  # However it binds, the whole term holds a natural number.
            left = self._as_term(value)
            self._wait(lambda t: self._placeholder("nat", left, self._as_term(t)), tight=True)
        elif chain is not None and word == chain.word:
            chain.operands.append(self._as_term(value))
        elif word in self._infixes:
            if frame.waiting or frame.summands or frame.elements:
                raise self._unbracketed(word)
            operands = [self._as_term(value)]
            finish = partial(self._application, at, operands)
            self._wait(_Infix(word, operands, finish), tight=True)
        elif word in _OPERATORS and (words := _waiting_infixes(frame)):
            raise self._unbracketed(words[0])
        else:
            return super()._operators(frame, value)
        self.at += 1
        return None

    def _unbracketed(self, word: str) -> InputError:
        cause = f"beside another operator, `{word}` needs brackets"
        return self.tokens.error(self.at, cause, f"write (s {word} t), or {word}(s, t)")

    def _is_macro(self, term: Term) -> bool:
        return isinstance(term, App) and term.symbol in self.scope.macros

    def _expansion(self, use: Term) -> Term:
        """Reads the body again, so that its names mean what they do in the place of this use."""
        scope, name = self.scope, name_of(use)
        macro = scope.macros[name]
        self._expanded += len(macro.body)
        if self._depth == _DEEPEST or self._expanded > MAX_NODES:
            raise LimitError(f"the macro {name}: {_TOO_LARGE}")
        saved = self.tokens, self.items, self.at, self._frames, scope.leaves
        body = Source(" ".join(macro.body), f"<the macro {name}>")
        self.tokens = Tokens(whole(body), self.lexicon)
        self.items, self.at, scope.leaves = self.tokens.items, 0, {}
        self._depth += 1
        try:
            self._bind(macro, use)
            return super().term()
        finally:
            self.tokens, self.items, self.at, self._frames, scope.leaves = saved
            self._depth -= 1

    def _bind(self, macro: Macro, use: Term) -> None:
        """Tamarin replaces the `let`s before it expands, so no name in a body may be a `let`."""
        pairs = zip(macro.parameters, use.args, strict=True)
        values = {word_of(token): value for token, value in pairs if not is_natural(token)}
        for at, token in enumerate(self.items[:-1]):
            is_applied = self.items[at + 1] in self.applying
            if is_applied or is_natural(token) or not self.lexicon.is_name(token):
                continue
            if (word := word_of(token)) in values:
                self.scope.leaves[token] = values[word]
            elif self.scope.let_for(word) is not None:
                cause = f"{token} is a variable of this macro, and the name of a `let`"
                raise self.tokens.error(at, cause, "rename the `let`")


def _waiting_infixes(frame: Frame) -> list[str]:
    """An infix AC symbol stands beside no other operator, so only the first can be one."""
    return [operator.word for _, operator in frame.waiting[:1] if isinstance(operator, _Infix)]
