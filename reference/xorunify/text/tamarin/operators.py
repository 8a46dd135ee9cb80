"""Tamarin's terms, where they differ from ours."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from xorunify.text.native.statements import Reader
from xorunify.text.native.term_parser import Frame, Product, Value, tuple_of
from xorunify.text.native.tokens import INVERSE, unescaped
from xorunify.text.tamarin import gaps
from xorunify.text.tamarin.names import NEEDS_POWERS, TamarinScope
from xorunify.text.tamarin.words import is_natural
from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import EXP, INV, UNION, XOR
from xorunify_normalize.terms.signature import VARIADIC
from xorunify_normalize.terms.term import App, Term, Var, recip
from xorunify_normalize.theory.notes import Gap

_ZERO = "0 is read as the zero of XOR, but in Tamarin it is a variable. Write zero, or a name"
_NOT_XOR = "Tamarin's + and ++ are not XOR, which is XOR or ⊕"
_PLUS = "%+"  # Of natural numbers.
_OPERATORS = frozenset({"^", "*", "/", "+", "++", XOR, INVERSE})


@dataclass(frozen=True)
class _Infix:
    """s f t, for an AC symbol f, as it waits for its last operand."""

    word: str
    operands: list[Term]
    finish: Callable[[Value], Value]

    def __call__(self, last: Value) -> Value:
        return self.finish(last)


class OperatorReader(Reader):
    applying: ClassVar[tuple[str, ...]] = ("(", "{")
    continuing: ClassVar[frozenset[str]] = Reader.continuing | {"^", "*", _PLUS}
    has_singletons: ClassVar[bool] = True
    _gaps: dict[Gap, None]  # They go into the theory when the section has been read.

    def _names(self) -> TamarinScope:
        assert isinstance(self.scope, TamarinScope)
        return self.scope

    def _note_infixes(self) -> None:
        self._infixes = self._names().ac_words()
        self._before_sum |= {*self._infixes, _PLUS}

    def _lacks(self, *gaps: Gap) -> None:
        self._gaps.update(dict.fromkeys(gaps))

    def _placeholder(self, word: str, *args: Term) -> Term:
        self._lacks(((gaps.PLACEHOLDERS[word],), gaps.CAUSES[word]))
        return App(gaps.PLACEHOLDERS[word], *args)

    def _zero(self) -> Term:
        if not self._names().has_symbol("zero"):  # Otherwise there is no other way to write it.
            self.scope.remarks[_ZERO] = None
        return super()._zero()

    def _leaf(self, at: int) -> Term:
        return self._placeholder("nat") if is_natural(self._items[at]) else super()._leaf(at)

    def _no_operand(self, at: int) -> Term:
        """A constant may be written c(), and a comma may follow the last of several arguments."""
        frame, before = self._frames[-1], at - 1
        while self._items[before] == "\n":
            before -= 1
        if frame.name is None or self._items[at] != ")":
            return super()._no_operand(at)
        if self._items[before] == "," and len(frame.items) > 1:
            self._at = at
            return frame.items.pop()
        if before != frame.bracket or self._items[before] != "(":
            return super()._no_operand(at)
        self._frames.pop()
        return self._constant(frame.name)

    def _constant(self, at: int) -> Term:
        constant = self._leaf(at)
        if isinstance(constant, Var) or constant.args or constant.sort:
            raise self._tokens.error(
                at, "this is no symbol without arguments", "declare one as in functions: c/0"
            )
        return constant

    def _braces(self, name: int | None, at: int, items: list[Term], last: Value) -> Value | None:
        """f{m, n}k is f(<m, n>, k)."""
        if name is None or self._items[self._at - 1] != "}":
            raise self._tokens.error(at, "braces follow a symbol here", "as in senc{m}k")
        message = tuple_of([*items, self._as_term(last)])
        self._wait(lambda key: self._application(name, [message], key), tight=True)
        return None

    def _application(self, at: int, args: list[Term], last: Value) -> Value:
        name = self._items[at]
        if name == INV and not args and not self._names().has_symbol(INV):
            return self._inverse(last, at)
        if name == EXP and self.scope.powers and len(args) == 1:
            return self._power(args[0], last)
        if name in ("diff", "pmult", "em") and not self._names().has_symbol(unescaped(name)):
            return self._placeholder(name, *args, self._as_term(last))
        return super()._application(at, args, last)

    def _inverse(self, value: Value, at: int) -> Value:
        if not self.scope.powers:
            raise self._tokens.error(at, f"inv {NEEDS_POWERS}", "it inverts a factor, and no key")
        if self.scope.products:
            return recip(self._as_term(value))
        return Product(self._inverted(self._factors(value)), at)

    def _unite(self, frame: Frame, value: Value) -> None:
        if self.scope.entries.get(UNION) != VARIADIC:
            cause = "multiset union needs the line `builtins: multiset`"
            raise self._tokens.error(self._at, cause, _NOT_XOR)
        super()._unite(frame, value)

    def _goes_on(self, at: int) -> bool:
        """No statement starts with an AC symbol and a name or a tuple."""
        following = self._items[at + 1]
        is_operand = following == "<" or self.lexicon.is_name(following) is not None
        return super()._goes_on(at) or (self._items[at] in self._infixes and is_operand)

    def _operators(self, frame: Frame, value: Value) -> Value | None:
        """An AC symbol may stand between its operands, though not beside another operator."""
        word, at = self._operator(), self._at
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
        self._at += 1
        return None

    def _unbracketed(self, word: str) -> InputError:
        cause = f"beside another operator, `{word}` needs brackets"
        return self._tokens.error(self._at, cause, f"write (s {word} t), or {word}(s, t)")


def _waiting_infixes(frame: Frame) -> list[str]:
    """One stands first, if at all."""
    return [operator.word for _, operator in frame.waiting[:1] if isinstance(operator, _Infix)]
