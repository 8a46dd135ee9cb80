"""Parses terms by operator precedence. It has its own stack, so deep terms need no recursion.

From the tightest binding to the loosest: k^-1 and g^a, {m}k, a * b and a / b, s + t, s ++ t.
"""

from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple, TypeAlias

from xorunify.text.native import diagnosis
from xorunify.text.native.cursor import Cursor
from xorunify.text.native.scope import Scope
from xorunify.text.native.tokens import INVERSE, OPENING, RELATIONS
from xorunify.text.sections import Section
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import EXP, MULT, RECIP, ROOT, UNION, UNIT, XOR
from xorunify_normalize.terms.signature import VARIADIC
from xorunify_normalize.terms.term import ONE, ZERO, App, Term, Var, enc, exp, inv, pair


class Factor(NamedTuple):
    term: Term
    divides: bool


class Product(NamedTuple):
    """Factors that are no term yet: under exponentiation, they may only be an exponent."""

    factors: list[Factor]
    at: int  # The token that made this a product.


Value: TypeAlias = Term | Product
_PRODUCT, _KEY, _TIGHT = range(3)
_BEFORE_SUM = frozenset({INVERSE, "^", "*", "/"})


class Frame:
    """What has been read since a bracket was opened, or since the term began."""

    __slots__ = ("bracket", "elements", "items", "name", "summands", "waiting")

    def __init__(self, bracket: int, name: int | None = None) -> None:
        self.bracket = bracket
        self.name = name  # The token of the symbol that is applied.
        self.items: list[Term] = []
        self.elements: list[Term] = []
        self.summands: list[Term] = []
        # The operators that lack their right operand: how tightly each binds, and what it does.
        self.waiting: list[tuple[int, Callable[[Value], Value]]] = []


class TermParser(Cursor):
    applying: ClassVar[tuple[str, ...]] = ("(",)  # The brackets that may follow a symbol.
    continuing: ClassVar[frozenset[str]] = RELATIONS | {"+", "++"}  # These go on with a last line.
    has_singletons: ClassVar[bool] = False  # Whether <x> is x.

    def __init__(self, section: Section, scope: Scope, tick: Tick) -> None:
        super().__init__(section, scope.lexicon)
        self.scope, self.tick = scope, tick
        self.lines_end = True  # Whether a line end outside the term's own brackets ends the term.
        self._frames: list[Frame] = []
        self._before_sum = _BEFORE_SUM  # The tokens that `_operators` deals with.

    def require(self, *tokens: str) -> str:
        if (token := self.operator()) not in tokens:
            raise self.unexpected(self.at)
        self.at += 1
        return token

    def variable(self, at: int) -> Var:
        variable = self.leaf(at)
        if not isinstance(variable, Var):
            raise self.tokens.error(at, f"{self.items[at]} is no variable: it cannot be bound")
        return variable

    def term(self) -> Term:
        items = self.items
        frames = self._frames = [Frame(-1)]
        while True:
            self.tick()
            value: Value | None = self._primary()
            while value is not None:
                frame = frames[-1]
                if (token := items[self.at]) == "\n":
                    token = self.operator()
                if frame.waiting or token in self._before_sum:
                    if (value := self._operators(frame, value)) is None:
                        break
                    token = items[self.at]
                if token == "+" or token == XOR:
                    frame.summands.append(self._as_term(value))
                    self.at += 1
                    break
                if frame.summands:
                    value = App(XOR, *frame.summands, self._as_term(value))
                    frame.summands.clear()
                if token == "++":
                    self._unite(frame, value)
                    break
                if frame.elements:
                    value = App(UNION, *frame.elements, self._as_term(value))
                    frame.elements.clear()
                if len(frames) == 1:
                    return self._as_term(value)
                if token == "," and (frame.name is not None or items[frame.bracket] != "("):
                    frame.items.append(self._as_term(value))
                    self.at += 1
                    break
                value = self._close(frame, value)

    def _unite(self, frame: Frame, value: Value) -> None:
        if self.scope.entries.get(UNION) != VARIADIC:
            raise self.unexpected(self.at)
        frame.elements.append(self._as_term(value))
        self.at += 1

    def _primary(self) -> Value:
        """Reads the next name or number, and opens the brackets before it."""
        items = self.items
        while True:
            at = self.at
            token = items[at]
            self.at = at + 1
            if token in OPENING:
                self._frames.append(Frame(at))
            elif (leaf := self.scope.leaves.get(token)) or self.lexicon.is_name(token):
                if (following := items[at + 1]) == "\n":
                    following = self.operator()
                if following not in self.applying:
                    return leaf or self.leaf(at)
                self._frames.append(Frame(self.at, at))
                self.at += 1
            elif token == "0":
                return self._zero()
            elif token == "1" and self.scope.powers:
                return Product([], at)
            elif token != "\n" or not (self._in_brackets() or items[at - 1] not in ("}", "}_")):
                return self._no_operand(at)

    def _zero(self) -> Term:
        """Tamarin's notation adds a warning here."""
        return ZERO

    def _no_operand(self, at: int) -> Term:
        """Tamarin's notation lets an operand be missing, as in c()."""
        raise self.unexpected(at)

    def operator(self) -> str:
        """The token after an operand, past the line ends that do not end the statement."""
        items, at = self.items, self.at
        if items[at] != "\n":
            return items[at]
        while items[at] == "\n":
            at += 1
        if self._in_brackets() or self._goes_on(at):
            self.at = at
        return items[self.at]

    def _goes_on(self, at: int) -> bool:
        return self.items[at] in self.continuing or self._is_infix_xor(at)

    def _in_brackets(self) -> bool:
        return len(self._frames) > 1 or not self.lines_end

    def _is_infix_xor(self, at: int) -> bool:
        return self.items[at] == XOR and self.items[at + 1] != "("

    def _operators(self, frame: Frame, value: Value) -> Value | None:
        """Applies what binds tighter than +. Returns None if an operator waits for its operand."""
        if frame.waiting and frame.waiting[-1][0] == _TIGHT and self.operator() == INVERSE:
            raise self.tokens.error(self.at, *diagnosis.INVERTED_POWER)
        value = self._complete(frame, value, _TIGHT)
        while (token := self.operator()) == INVERSE:
            value = inv(self._as_term(value))
            self.at += 1
        if token not in _BEFORE_SUM:
            return self._complete(frame, value, _PRODUCT)
        if not self.scope.powers:
            raise self.unexpected(self.at)
        at = self.at
        self.at += 1
        if token == "^":
            base = self._as_term(value)
            frame.waiting.append((_TIGHT, lambda exponent: self._power(base, exponent)))
        else:
            left = self._complete(frame, value, _PRODUCT)
            frame.waiting.append((_PRODUCT, lambda right: self._product(left, right, at)))
        return None

    @staticmethod
    def _complete(frame: Frame, value: Value, tightness: int) -> Value:
        while frame.waiting and frame.waiting[-1][0] >= tightness:
            value = frame.waiting.pop()[1](value)
        return value

    def _product(self, left: Value, right: Value, at: int) -> Product:
        factors = self._factors(left)
        if self.scope.products:  # The term is kept as it is written, but for the 1 of 1 / a.
            factors = factors or [Factor(ONE, False)] * (self.items[at] == "*")
            right = self._as_term(right)
        more = self._factors(right)
        factors += self._inverted(more) if self.items[at] == "/" else more
        return Product(factors, at)

    @staticmethod
    def _factors(value: Value) -> list[Factor]:
        return value.factors if isinstance(value, Product) else [Factor(value, False)]

    def _inverted(self, factors: Sequence[Factor]) -> list[Factor]:
        self.tick()
        return [Factor(term, not divides) for term, divides in factors]

    def _power(self, base: Term, exponent: Value) -> Term:
        if self.scope.products:
            return exp(base, self._as_term(exponent))
        for factor in self._factors(exponent):
            self.tick()
            base = App(ROOT if factor.divides else EXP, base, factor.term)
        return base

    def _close(self, frame: Frame, last: Value) -> Value | None:
        """The value of the brackets that end here, or None if a message waits for its key."""
        items, opening = self.items, self.items[frame.bracket]
        closing = items[self.at]
        is_short = opening == "<" and not (frame.items or self.has_singletons)
        if closing[:1] != OPENING[opening] or is_short:
            raise self.unexpected(self.at)
        self.at += 1
        self._frames.pop()
        if self.scope.products:
            last = self._as_term(last)
        if opening == "{":
            return self._braces(frame.name, frame.bracket, frame.items, last)
        if frame.name is not None:
            return self._application(frame.name, frame.items, last)
        return tuple_of([*frame.items, self._as_term(last)]) if frame.items else last

    def _braces(self, name: int | None, at: int, items: list[Term], last: Value) -> Value | None:
        """Braces encrypt in {m}k, but only group in TeX's {m}_{k} and g^{a}."""
        before = self.items[at - 1] if self.items[self.at - 1] == "}" else ""
        if before == "^" or (before == "}_" and not self._operand_follows()):
            return tuple_of([*items, self._as_term(last)]) if items else last
        message = tuple_of([*items, self._as_term(last)])
        self._wait(lambda key: enc(message, self._as_term(key)), tight=False)
        return None

    def _wait(self, operator: Callable[[Value], Value], *, tight: bool) -> None:
        self._frames[-1].waiting.append((_TIGHT if tight else _KEY, operator))

    def _operand_follows(self) -> bool:
        token = self.operator()
        starts = token in OPENING or token in ("0", "1") or self.lexicon.is_name(token) is not None
        return starts and not self._is_infix_xor(self.at)

    def leaf(self, at: int) -> Term:
        try:
            return self.scope.leaf(self.items[at])
        except InputError as error:
            raise self.misnamed(at, error) from None

    def _application(self, at: int, args: list[Term], last: Value) -> Value:
        args.append(self._as_term(last))
        try:
            return self.scope.application(self.items[at], args)
        except InputError as error:
            raise self.misnamed(at, error) from None

    def _as_term(self, value: Value) -> Term:
        if not isinstance(value, Product):
            return value
        scope = self.scope
        if not (scope.products or scope.has_stand_ins):
            raise self.tokens.error(value.at, *diagnosis.outside_exponent(self.items[value.at]))
        factors = [scope.of_group(RECIP, t) if divides else t for t, divides in value.factors]
        if len(factors) == 1:
            return factors[0]
        return scope.of_group(MULT if factors else UNIT, *factors)

    def _open_brackets(self) -> list[int]:
        return [*self.enclosing, *(frame.bracket for frame in self._frames[1:])]


def tuple_of(terms: list[Term]) -> Term:
    """The terms as pairs that are nested to the right. The tuple of one term is that term."""
    term = terms.pop()
    while terms:
        term = pair(terms.pop(), term)
    return term
