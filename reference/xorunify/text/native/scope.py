"""What each name means at a point of a text. A scope is a signature that is still growing."""

from __future__ import annotations

from collections.abc import Container, Iterable, MutableMapping, Sequence
from copy import copy
from functools import lru_cache
from typing import ClassVar, Self

from xorunify.text.native.overlay import Overlay
from xorunify.text.native.tokens import OURS, Lexicon, unescaped
from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import (
    ARITIES,
    BUILT_IN,
    KEYWORDS,
    MULT,
    XOR,
    is_name,
    looks_like_variable,
)
from xorunify_normalize.terms.signature import (
    VARIADIC,
    Meaning,
    Signature,
    can_be_variadic,
    meaning_of,
)
from xorunify_normalize.terms.term import App, Term, Var, arguments, name_of
from xorunify_normalize.theory.named import GROUP
from xorunify_normalize.theory.widening import STAND_INS

_BEFORE_USE = "declare a name once, before its first use"
_RESERVED = BUILT_IN | KEYWORDS


class NamingError(InputError):
    """A misused name. Whoever knows its place in the input reports it."""

    def __init__(self, cause: str, hint: str = "") -> None:
        super().__init__(cause)
        self.hint = hint


@lru_cache(maxsize=1024)
def _by_case(written: str) -> tuple[Term, Meaning] | None:
    """What the case of its first letter makes of an ordinary name that is not declared."""
    if written in BUILT_IN or not is_name(written):
        return None
    term = Var(written) if looks_like_variable(written) else App(written)
    return term, meaning_of(term)


class Scope:
    """A name means what it was declared or first used as, and otherwise what its case says.

    `leaf`, `application` and `assume_bound` take a name as the text spells it, with any escapes and
    sort. The other methods take the name itself.
    """

    lexicon: ClassVar[Lexicon] = OURS

    def __init__(self, signature: Signature) -> None:
        self._base = signature
        self.entries: MutableMapping[str, Meaning | Term] = dict(signature.entries)
        self.powers, self.products = signature.powers, signature.products
        # Whether the powers are Tamarin's, so that a product is a term, with a stand-in on top.
        self.has_stand_ins = False
        self.remarks = dict.fromkeys(signature.remarks)
        self.assumed: dict[str, bool] = {}  # Whether a name is a variable, whatever its case.
        self.leaves: dict[str, Term] = {}  # A cache of the results of `leaf`.
        self.defined: set[str] = set()  # The names that a `let` of this text has defined.
        self._declared: set[str] = set()
        self.sorts: set[str | None] = set()  # The sorts that are known, beside the signature's.
        # An answer may declare anew the names that its problem does not use. It has replaced some.
        self._unused: Container[str] | None = None
        self._replaced: set[str] = set()
        # The meaning of a name is noted here at its first use. In an answer, this is not `entries`.
        self._uses: MutableMapping[str, Meaning | Term] = self.entries

    def signature(self) -> Signature:
        declared = self._base.declared | self._declared
        entries, remarks = dict(self.entries), tuple(self.remarks)
        return Signature(entries, declared, self.powers, products=self.products, remarks=remarks)

    def child(self) -> Self:
        """A scope whose additions this one does not see."""
        child = type(self)(self._base)
        child.entries.update(self.entries)
        child.assumed.update(self.assumed)
        child.powers, child.products, child.sorts = self.powers, self.products, set(self.sorts)
        child.has_stand_ins = self.has_stand_ins
        child._unused, child._replaced = self._unused, set(self._replaced)
        return child

    def for_rule(self) -> Self:
        """A scope for one rule. It is an overlay, since a copy for each rule would be quadratic."""
        child = copy(self)
        child.entries = child._uses = Overlay(self.entries, self._in_rule)
        child.leaves, child.remarks = {}, {}
        return child

    def _in_rule(self, name: str, entry: Meaning | Term) -> Meaning | Term | None:
        """Of the variables and the sorted names, a rule sees only the declared ones."""
        hidden = isinstance(entry, Meaning) and (entry.variable or entry.sort)
        return entry if not hidden or self._is_declared(name) else None

    def _is_declared(self, name: str) -> bool:
        return name in self._declared or name in self._base.declared

    def begin_answer(self, unused: Container[str]) -> None:
        """From now on declarations may replace the problem's `unused` names, and uses bind nothing.

        So neither a definition nor one unifier says anything about the names in another unifier.
        """
        self._unused, self._uses = unused, {}

    def note_uses(self, child: Scope) -> None:
        """Remembers a unifier's names, so that a later declaration that contradicts it fails."""
        self._uses.update({n: child.entries[n] for n in child.entries.keys() - self.entries.keys()})

    def expect(self, tokens: Iterable[str]) -> None:
        """Looks ahead at the tokens to come. Tamarin's notation needs that to choose names."""

    def declare(self, name: str, meaning: Meaning) -> None:
        if (entry := self._standing(name)) is not None:
            if entry.variable != meaning.variable:
                was = "a variable" if entry.variable else "a constant or symbol"
                raise NamingError(f"{name} is already {was}", _BEFORE_USE)
            says_less = meaning.sort is None and (meaning.variable or meaning.arity is None)
            if not (says_less or entry.admits(meaning)):
                raise NamingError(f"{name} is already {entry}", _BEFORE_USE)
            if says_less or entry == VARIADIC:
                meaning = entry
        self.entries[name] = meaning
        self._declared.add(name)
        self.sorts.add(meaning.sort)
        self.leaves.clear()

    def declare_variadic(self, name: str) -> None:
        """Declares an associative symbol, which may have been used with one arity already."""
        if name in _RESERVED:
            raise NamingError(f"`{name}` is reserved")
        if not can_be_variadic(entry := self.entries.get(name)):
            was = entry if isinstance(entry, Meaning) else "the name of a term"
            raise NamingError(f"{name} is {VARIADIC} here, but {was} before")
        Var(name)  # Refuses what is no name.
        self.entries[name] = VARIADIC

    def define(self, name: str, term: Term, *, again: bool = False) -> None:
        is_new = (again and name in self.defined) or self._standing(name) is None
        if not is_new or name in self.assumed:
            raise NamingError(f"{name} is already in use", "a `let` comes before the name's uses")
        self.entries[name] = term
        self.defined.add(name)
        self.leaves.pop(name, None)

    def _standing(self, name: str) -> Meaning | None:
        """The meaning that a declaration of the name has to agree with."""
        if name in _RESERVED:
            raise NamingError(f"`{name}` is reserved")
        Var(name)  # Refuses what is no name.
        entry = self.entries.get(name) or self._uses.get(name)
        inherited = name in self._base.entries and name not in self._replaced
        if inherited and self._unused is not None and name in self._unused:
            self._replaced.add(name)
            return None
        if isinstance(entry, Var | App):
            raise NamingError(f"{name} already names a term")
        return entry

    def leaf(self, written: str) -> Term:
        """The term that `name` or `name:sort` stands for."""
        if usual := _by_case(written):
            term, meaning = usual
            entry = self.entries.get(written)
            if entry is meaning or (entry is None and written not in self.assumed):
                self._uses[written] = meaning
                self.leaves[written] = term
                return term
        name, _, sort = unescaped(written).partition(":")
        entry = self.entries.get(name)
        if isinstance(entry, Var | App) and not sort:
            term = entry
        elif name == XOR:
            raise NamingError("xor needs arguments", "the empty sum is written 0")
        elif self._is_variable(name, entry):
            term = self.variable(name, sort or None)
        else:
            term = self.constant(name, sort or None)
        self.leaves[written] = term
        return term

    def application(self, written: str, args: Sequence[Term]) -> Term:
        name = unescaped(written)
        entry = self.entries.get(name)
        if ":" in name:
            raise NamingError("only a variable or a constant has a sort")
        if entry is not None and not isinstance(entry, Meaning):
            raise NamingError(f"{name} names a term, so it takes no arguments")
        if self._is_variable(name, entry):
            raise NamingError(f"the variable {name} is applied to arguments", _symbol_hint(name))
        return self.symbol(name, args)

    def assume_bound(self, written: str) -> None:
        """Whatever a unifier binds is a variable, in the terms beside it too."""
        name = unescaped(written).partition(":")[0]
        if not self.may_be_variable(name):
            raise NamingError(f"{name} is a constant, a symbol or a `let`: it cannot be bound")
        self.assumed[name] = True

    def is_written(self, key: str) -> bool:
        """Whether a variable's name in JSON is as text writes it, and not the name itself."""
        if ":" not in key:
            return False
        name, _, sort = key.partition(":")
        return sort in self._base.sorts and is_name(name)

    def may_be_variable(self, name: str) -> bool:
        entry = self.entries.get(name)
        if entry is None:
            return name not in BUILT_IN and self.assumed.get(name, True)
        return isinstance(entry, Meaning) and entry.variable

    def _is_variable(self, name: str, entry: Meaning | Term | None) -> bool:
        if isinstance(entry, Meaning):
            return entry.variable
        return self.assumed[name] if name in self.assumed else looks_like_variable(name)

    def variable(self, name: str, sort: str | None = None) -> Var:
        """The variable. If no sort is given, it has the one that is known for its name."""
        variable = Var(name, self._sort(name, sort))
        self.admit(name, meaning_of(variable))
        return variable

    def constant(self, name: str, sort: str | None = None) -> Term:
        if name in _RESERVED and sort is None:
            return self.symbol(name, ())
        constant = App(name, sort=self._sort(name, sort))
        self.admit(name, meaning_of(constant))
        return constant

    def _sort(self, name: str, given: str | None) -> str | None:
        if given is None:
            entry = self.entries.get(name)
            return entry.sort if isinstance(entry, Meaning) else None
        if not (self._base.takes_inline(given) or given in self.sorts):
            raise NamingError(
                f"no sort {given} is declared",
                f"a variable for any term is written {name} alone; "
                f"for one that stands only for names, declare `vars {name} : {given}`",
            )
        return given

    def symbol(self, name: str, args: Sequence[Term]) -> Term:
        """The application of a symbol, whatever the case of its name."""
        if name in _RESERVED:
            return _reserved(name, args)
        if not args:
            return self.constant(name)
        term = App(name, *args)
        self.admit(name, meaning_of(term))
        return term

    def of_group(self, name: str, *args: Term) -> Term:
        """A term with mult, recip, one or neutral on top, or with the stand-in for that symbol."""
        return App(name if self.products else self.stand_in(name), *args)

    def stand_in(self, name: str) -> str:
        """Notes a stand-in, which will have the question widened to diffie-hellman."""
        self.entries[STAND_INS[name]] = GROUP[name]
        return STAND_INS[name]

    def admit(self, name: str, meaning: Meaning) -> None:
        """Notes a use of the name, which must agree with what is known of it."""
        entry = self.entries.get(name)
        if entry is None and name == MULT and self.has_stand_ins and VARIADIC.admits(meaning):
            entry = VARIADIC
        if entry is not None and entry is not meaning:
            if not isinstance(entry, Meaning) or (entry.variable and not meaning.variable):
                raise NamingError(f"{name} is used as {meaning}, but it names a variable or a term")
            if not entry.admits(meaning):
                raise NamingError(f"{name} is {meaning} here, but {entry} before")
        self._uses[name] = VARIADIC if entry == VARIADIC else meaning

    def adopt(self, symbols: Iterable[Term], rule: Scope | None = None) -> None:
        """Notes the uses of symbols of the theory. They may have been read in a `rule` scope."""
        for term in symbols:
            if (name := name_of(term)) not in BUILT_IN:
                self.admit(name, meaning_of(term))


def _reserved(name: str, args: Sequence[Term]) -> Term:
    if name in KEYWORDS:
        hint = "`problem NAME` starts a line" if name == "problem" else ""
        raise NamingError(f"`{name}` is a keyword", hint)
    if (arity := ARITIES.get(name, len(args))) != len(args):
        hint = {"pair": "a longer tuple is written <a, b, c>"}.get(name, "")
        raise NamingError(f"{name} takes {arguments(arity)}, not {len(args)}", hint)
    return App(name, *args)


def _symbol_hint(name: str) -> str:
    if name.lower() in BUILT_IN:
        return f"the built-in symbol is written in lower case: {name.lower()}(...)"
    return f"a symbol starts in lower case, or is declared with `consts {name}`"
