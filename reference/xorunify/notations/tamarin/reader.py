"""The statements and the operators of Tamarin, where they differ from ours."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from xorunify.model.widening import GROUP, namesakes
from xorunify.notations.tamarin.names import NEEDS_POWERS, TamarinScope
from xorunify.syntax.scope import NamingError
from xorunify.syntax.statements import Reader
from xorunify.syntax.term_parser import Frame, Product, Value, tuple_of
from xorunify.syntax.tokens import END, INVERSE, STATEMENT_ENDS, unescaped
from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import EXP, FRESH, INV, PUBLIC, UNION, XOR
from xorunify_normalize.terms.signature import VARIADIC
from xorunify_normalize.terms.term import App, Term, Var, recip
from xorunify_normalize.theory.named import DIFFIE_HELLMAN, EXPONENTIATION, MULTISETS
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import own_symbols, provisional

_THEORIES = {
    "diffie-hellman": EXPONENTIATION,  # Provisionally: see model/widening.py.
    "multiset": MULTISETS,
    **{name: name for name in ("symmetric-encryption", "asymmetric-encryption", "signing")},
}
_M, _K = Var("m"), Var("k")
_SIGNED = App("revealSign", _M, _K)
_REVEALING = (
    Rule(App("revealVerify", _SIGNED, _M, App("pk", _K)), App("true")),
    Rule(App("getMessage", _SIGNED), _M),
)
_SUPPORTED = (XOR, "hashing", *_THEORIES, "revealing-signing")
_ZERO = "0 is read as the zero of XOR, but in Tamarin it is a variable. Write zero, or a name"
_NOT_XOR = "Tamarin's + and ++ are not XOR, which is XOR or ⊕"
_OPERATORS = frozenset({"^", "*", "/", "+", "++", XOR, INVERSE})


@dataclass(frozen=True)
class _Infix:
    """s f t, for an AC symbol f, as it waits for its last operand."""

    word: str
    operands: list[Term]
    finish: Callable[[Value], Value]

    def __call__(self, last: Value) -> Value:
        return self.finish(last)


class TamarinReader(Reader):
    applying: ClassVar[tuple[str, ...]] = ("(", "{")

    def _begin(self) -> None:
        scope = self._names()
        # Names that the theory has told from the group's symbols already.
        self._inherited = namesakes(scope.entries) if scope.provisional else set()
        self._is_ac: dict[str, bool] = {}  # What `functions:` says of each word in this section.
        self._note_infixes()
        if self._states_theory():
            scope.provisional = scope.powers and not scope.products
            if "projections" not in self.theory.use:
                self._use("projections", 0)

    def _states_theory(self) -> bool:
        return self._reading in ("problem", "term")

    def _note_infixes(self) -> None:
        self._infixes = self._names().ac_words()
        self._before_sum |= self._infixes

    def _use(self, name: str, at: int) -> None:
        """Exponentiation is provisional here, and so is diffie-hellman if it needs names moved."""
        scope = self._names()
        if name == MULTISETS:
            try:
                scope.require_no_own_union()
            except NamingError as error:
                raise self._misnamed(at, error) from None
        if name == EXPONENTIATION and scope.products:
            return
        if name == DIFFIE_HELLMAN and not scope.entries.keys().isdisjoint(GROUP):
            self._use(EXPONENTIATION, at)
        super()._use(name, at)
        scope.provisional |= name == EXPONENTIATION and self._states_theory()

    def _ac(self, symbol: str, at: int) -> None:
        super()._ac(symbol, at)
        self._note_infixes()

    def _names(self) -> TamarinScope:
        assert isinstance(self.scope, TamarinScope)
        return self.scope

    def _theory_statement(self) -> bool:
        keyword, following = self._items[self._at : self._at + 2]
        lists: dict[str, Callable[[], None]] = {
            "builtins": self._builtin,
            "equations": lambda: self._rule("=", self._names().for_equation()),
        }
        lists |= dict.fromkeys(("function", "functions"), self._function)
        if keyword not in lists or following not in (":", "["):
            return super()._theory_statement()
        self._at += 1
        if keyword == "equations" and self._takes("["):
            self._require("convergent")
            self._require("]")
        self._require(":")
        while True:
            while self._takes("\n"):
                pass
            lists[keyword]()
            if not self._takes_across_lines(",") or self._list_ends(keyword):
                return True

    def _list_ends(self, keyword: str) -> bool:
        """Whether the comma just read was a last one, which Tamarin allows."""
        at = self._at
        while self._items[at] == "\n":
            at += 1
        first, second = self._items[at : at + 2]
        if first in STATEMENT_ENDS or second == ":":
            return True
        if at == self._at or keyword == "equations":
            return False
        return second not in ("/", "-", ",", "\n", END)

    def _builtin(self) -> None:
        at, name = self._hyphenated()
        if name not in _SUPPORTED:
            hint = (
                f"leave it out if these terms do not need it; supported are {', '.join(_SUPPORTED)}"
            )
            raise self._tokens.error(at, f"the builtin {name} is not supported", hint)
        if name in _THEORIES:
            self._use(_THEORIES[name], at)
        try:
            if name == "hashing":
                self._names().declare_symbol("h", 1)
            for rule in _REVEALING if name == "revealing-signing" else ():
                self._add_rule(rule, at)
        except NamingError as error:
            raise self._misnamed(at, error) from None

    def _function(self) -> None:
        at = self._name()
        self._require("/")
        arity = self._items[self._at]
        if not (arity.isascii() and arity.isdigit() and len(arity) < 7):
            raise self._tokens.error(self._at, "the arity is missing", "write functions: f/2, c/0")
        self._at += 1
        word, is_ac = unescaped(self._items[at]), "AC" in self._attributes()
        if is_ac and int(arity) != 2:
            raise self._tokens.error(at, "an AC symbol is binary", f"write {word}/2 [AC]")
        if self._is_ac.setdefault(word, is_ac) != is_ac:  # In Tamarin they would be two symbols.
            raise self._tokens.error(at, f"{word} is declared both with [AC] and without")
        try:
            if not is_ac:
                self._names().declare_symbol(word, int(arity))
                return
            name = self._names().ac_name(word)
        except InputError as error:
            raise self._misnamed(at, error) from None
        self._ac(name, at)

    def _attributes(self) -> list[str]:
        found: list[str] = []
        while self._takes("," if found else "["):
            at, attribute = self._hyphenated()
            if attribute not in ("private", "AC"):
                raise self._tokens.error(at, f"the attribute {attribute} is not supported")
            found.append(attribute)
        if found:
            self._require("]")
        return found

    def _declaration(self) -> bool:
        """`vars` and `consts` may name variables here."""
        keyword, following = self._items[self._at : self._at + 2]
        is_keyword = keyword == "let" or self.lexicon.is_name(following) is not None
        return is_keyword and super()._declaration()

    def _declare_names(self, *, variable: bool) -> None:
        """A plain `vars` only lists, since a name here shows what it is."""
        start = self._at
        places = self._names_to_colon()
        if self._items[self._at] == ":" and self._items[self._at + 1] in (FRESH, PUBLIC):
            hint = "write ~x and $x for variables, and ~'x' and 'x' for constants"
            raise self._tokens.error(self._at, "here a name shows its sort", hint)
        if not variable or self._items[self._at] == ":":
            self._at = start
            super()._declare_names(variable=variable)
            return
        for at in places:
            self._bound(at)

    def _let(self) -> None:
        """One definition, or all up to `in`."""
        end = self._at
        while self._items[end] not in ("in", "let", ";", END):
            end += 1
        if self._items[end] != "in":
            super()._let()
            return
        while self._skip_ends() != "in":
            super()._let()
        self._items[self._at] = ";"  # It ends the statement: a term may follow on the same line.

    def _zero(self) -> Term:
        self.scope.remarks[_ZERO] = None
        return super()._zero()

    def _no_operand(self, at: int) -> Term:
        """A constant may be written c()."""
        name = self._frames[-1].name
        if name is None or self._items[at - 1 : at + 1] != ["(", ")"] or name != at - 2:
            return super()._no_operand(at)
        constant = self._leaf(name)
        if isinstance(constant, Var) or constant.args or constant.sort:
            raise self._tokens.error(
                name, "this is no symbol without arguments", "declare one as in functions: c/0"
            )
        self._frames.pop()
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
        if name == INV and not args:
            return self._inverse(last, at)
        if name == EXP and self.scope.powers and len(args) == 1:
            return self._power(args[0], last)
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

    def _operators(self, frame: Frame, value: Value) -> Value | None:
        """An AC symbol may stand between its operands, though not beside another operator."""
        word, at = self._operator(), self._at
        pending = frame.waiting[-1][1] if frame.waiting else None
        chain = pending if isinstance(pending, _Infix) else None
        if chain is not None and word == chain.word:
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

    def _finish(self) -> None:
        """In a problem or a term of Tamarin, any powers are Tamarin's."""
        super()._finish()
        if self.scope.provisional and self._states_theory():
            own = namesakes(self.scope.entries) - self._inherited
            self.theory = provisional(self.theory, own_symbols(self.theory) | own)


def _waiting_infixes(frame: Frame) -> list[str]:
    """One stands first, if at all."""
    return [operator.word for _, operator in frame.waiting[:1] if isinstance(operator, _Infix)]
