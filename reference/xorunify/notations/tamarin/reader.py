"""The statements and the operators of Tamarin, where they differ from ours."""

from collections.abc import Callable, Iterable
from typing import ClassVar

from xorunify.model.tamarin_powers import exponents_in, possible_product
from xorunify.notations.tamarin.names import TamarinScope, TamarinSignature
from xorunify.syntax.scope import NamingError
from xorunify.syntax.statements import Reader
from xorunify.syntax.term_parser import Product, Value, tuple_of
from xorunify.syntax.tokens import END, STATEMENT_ENDS, unescaped
from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import EXP, FRESH, INV, PUBLIC, XOR
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.signature import Signature
from xorunify_normalize.terms.term import App, Term, Var, subterms
from xorunify_normalize.theory.named import EXPONENTIATION
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import Theory, is_power

_THEORIES = {
    "diffie-hellman": EXPONENTIATION,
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
_ONE_FACTOR = "use a fresh or public variable, as in g^~x, or a term under a free symbol"


def require_single_factors(terms: Iterable[Term], signature: Signature, theory: Theory) -> None:
    """The reader's test of exponents, for terms whose theory has grown since they were read."""
    if signature.syntax != TamarinSignature.syntax:
        return
    if (exponent := possible_product(exponents_in(terms, theory), theory)) is not None:
        raise InputError(f"{_refusal(exponent, signature)}\nhint: {_ONE_FACTOR}")


def _refusal(exponent: Term, signature: Signature) -> str:
    shown = brief(exponent, signature=signature)
    return f"an exponent that could stand for a product is not supported: {shown}"


class TamarinReader(Reader):
    applying: ClassVar[tuple[str, ...]] = ("(", "{")

    def _begin(self) -> None:
        # The token at which each whole term, and each factor of an exponent, first stands.
        self._terms: dict[Term, int] = {}
        self._exponents: dict[Term, int] = {}
        if self._reading in ("problem", "term") and "projections" not in self.theory.use:
            self._use("projections", 0)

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
        if self._takes("["):
            if (attribute := self._items[self._name()]) != "private":
                raise self._tokens.error(
                    self._at - 1, f"the attribute {attribute} is not supported"
                )
            self._require("]")
        try:
            self._names().declare_symbol(unescaped(self._items[at]), int(arity))
        except InputError as error:
            raise self._misnamed(at, error) from None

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

    def _term(self) -> Term:
        at = self._at
        self._terms.setdefault(term := super()._term(), at)
        return term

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
            return Product(self._inverted(self._factors(last, at)), at)
        if name == EXP and self.scope.powers and len(args) == 1:
            return self._power(args[0], last, at)
        return super()._application(at, args, last)

    def _power(self, base: Term, exponent: Value, at: int) -> Term:
        for factor in self._factors(exponent, at):
            self._exponents.setdefault(factor.term, factor.at)
        return super()._power(base, exponent, at)

    def _finish(self) -> None:
        """Tests the exponents in the final theory, also those of a `let` of an earlier section."""
        super()._finish()
        exponents = list(self._exponents)
        if self._reading in ("problem", "term"):  # An answer adds nothing to the theory.
            exponents += exponents_in(self._terms, self.theory)
        if (exponent := possible_product(exponents, self.theory)) is not None:
            cause = _refusal(exponent, self.scope.signature())
            raise self._tokens.error(self._place_of(exponent), cause, _ONE_FACTOR)

    def _place_of(self, exponent: Term) -> int:
        """Where it is written as one, or else the first term that holds a power by it."""
        if exponent in self._exponents:
            return self._exponents[exponent]
        holders: set[Term] = set()
        for term in subterms(self._terms):
            is_its_power = is_power(term, self.theory) and term.args[-1] is exponent
            if is_its_power or not holders.isdisjoint(term.args):
                holders.add(term)
        return next(at for term, at in self._terms.items() if term in holders)
