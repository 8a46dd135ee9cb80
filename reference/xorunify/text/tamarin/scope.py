"""What the words of a Tamarin text mean, as far as it has been read."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Mapping, MutableMapping, Sequence
from functools import partial
from itertools import pairwise
from typing import ClassVar, Self

from xorunify.text.native.overlay import Overlay
from xorunify.text.native.scope import NamingError, Scope
from xorunify.text.native.term_parser import tuple_of
from xorunify.text.native.tokens import AND, NAME, Lexicon, unescaped
from xorunify.text.tamarin.signature import (
    KEY_INVERSE,
    NEUTRAL,
    OUR_ENC,
    OUR_XOR,
    Macro,
    TamarinSignature,
    is_symbol,
)
from xorunify.text.tamarin.words import (
    SIGILS,
    Word,
    candidates,
    is_natural,
    plain_word,
    rank,
    require_legible,
    stem_of,
    word_of,
)
from xorunify_normalize.terms.names import (
    ARITIES,
    BUILT_IN,
    ENC,
    FIXED,
    INV,
    PAIR,
    ROOT,
    UNION,
    UNIT,
    XOR,
    is_name,
    qualified_names,
)
from xorunify_normalize.terms.signature import VARIADIC, Meaning, Signature
from xorunify_normalize.terms.term import ZERO, App, Term, Var, name_of
from xorunify_normalize.theory.named import GROUP

# Tamarin reads a first 1 as the unit. A bare numeral is left out: it is rarely meant as a variable.
_BARE = rf"{NAME}|(?!0(?:XOR|xor|in)\b)[02-9]\d*+\w+"
_LEXICON = Lexicon(
    name=rf"[~%]?'[^'\n]*'|1:nat\b|(?:[~$%](?:{NAME}|\d\w*)|{_BARE})(?:\.\d+)?(?::{NAME})?",
    comment="#|//",
    signs=r"[+%]\+|XOR(?=')|(?:builtins|functions?|equations)(?=:)|macros?(?=:\w+\()",
    spellings={"+": "++", "&": AND},
    # `sections` leaves a block comment that follows a %, since in our syntax % starts a comment.
    block=r"/\*(?:(?!/\*).)*?\*/",
)
_RESERVED = frozenset({"let", "problem", XOR})
_CLAIMING = re.compile(r"~?'.*'|[~$][^:]+|(?!zero$)\d*[^\W\d][^:]*(?::(?:msg|fresh|pub))?")
_LET_ZERO = (
    "zero is read as its `let` says. Under `builtins: xor`, Tamarin would take the zero of XOR: "
    "give the `let` another name"
)
_MISSPELT = {
    "mult": "a product is written with *, under `builtins: diffie-hellman`",
    "mun": "multiset union is written with + or ++, under `builtins: multiset`",
}
_OWN_UNION = "multiset union is written with + or ++. For a free symbol, write `functions: union/2`"
# These can be names of our symbols. A model's symbol with such a word may then get another name.
_YIELDING = ROOT, UNION, ENC, PAIR, XOR, *GROUP
# The symbols of `builtins: xor`. They have their meaning without it too, unless they are declared.
_OF_XOR = {XOR: 2, "zero": 0}
NEEDS_POWERS = "needs the line `builtins: diffie-hellman`"


def _aliases_in(signature: Signature) -> Mapping[Word, str]:
    """A theory keeps no words, but a name such as root_fun in it shows which word it stood for."""
    if isinstance(signature, TamarinSignature):
        return signature.aliases
    stems = _YIELDING if signature.powers else (*_YIELDING, INV)
    names = {stem: next(qualified_names(stem, variable=False, sort=None)) for stem in stems}
    return {Word(stem, False): name for stem, name in names.items() if name in signature.entries}


class TamarinScope(Scope):
    """A bare name is a variable, unless it is declared as a symbol."""

    lexicon: ClassVar[Lexicon] = _LEXICON

    def __init__(self, signature: Signature) -> None:
        super().__init__(signature)
        self._aliases: MutableMapping[Word, str] = dict(_aliases_in(signature))
        self._aliased: MutableMapping[str, Word] = {n: w for w, n in self._aliases.items()}
        self._claims: dict[str, Word] = {}  # The word that each name is kept for.
        self._pinned: set[Word] = set()  # The words that a `names:` line has named.
        self._of_xor: set[str] = set()  # The words that have been read as symbols of XOR.
        self.macros: dict[str, Macro] = {}
        self._shadows: dict[Word, Term] = {}
        if isinstance(signature, TamarinSignature):
            self.macros, self._shadows = dict(signature.macros), dict(signature.shadows)

    def signature(self) -> Signature:
        plain = super().signature()
        aliases, macros, shadows = dict(self._aliases), dict(self.macros), dict(self._shadows)
        return TamarinSignature(**vars(plain), aliases=aliases, macros=macros, shadows=shadows)

    def child(self) -> Self:
        child = super().child()
        child._aliases, child._aliased = dict(self._aliases), dict(self._aliased)
        child.macros, child._pinned = dict(self.macros), set(self._pinned)
        child._shadows = dict(self._shadows)
        return child

    def begin_answer(self, unused: Container[str]) -> None:
        super().begin_answer(unused)
        self._shadows = {}  # An answer has to be able to name the variables.

    def for_rule(self) -> Self:
        child = super().for_rule()
        child.macros = {}  # Tamarin expands none in an equation.
        child._claims = {}

        def is_seen(name: str) -> bool:
            entry = self.entries.get(name)
            return name in BUILT_IN or (entry is not None and self._in_rule(name, entry) is entry)

        child._aliases = Overlay(self._aliases, lambda _, name: name if is_seen(name) else None)
        child._aliased = Overlay(self._aliased, lambda name, word: word if is_seen(name) else None)
        return child

    def for_equation(self) -> Self:
        """A `let` belongs to one rule of a model: in `equations:` its name is a variable."""
        child = self.for_rule()
        child.entries = child._uses = Overlay(
            child.entries, lambda _, entry: entry if isinstance(entry, Meaning) else Meaning(True)
        )
        child._shadows = {}
        return child

    def expect(self, tokens: Iterable[str]) -> None:
        """Settles which word gets a name that several want, so that their order cannot matter."""
        words: list[Word] = []
        in_answer = self._unused is not None
        for token, following in pairwise([*self._with_bodies(list(tokens)), ""]):
            if _CLAIMING.fullmatch(token):
                applied = following in ("(", "{")
                words.append(Word(unescaped(token), False) if applied else word_of(token))
        for word in sorted(set(words) - self._pinned, key=partial(rank, in_answer=in_answer)):
            self._claims.setdefault(stem_of(word), word)

    def _with_bodies(self, tokens: list[str]) -> list[str]:
        """The tokens, with those in the body of each macro that they use, even indirectly."""
        unused = dict(self.macros)
        for token in tokens if unused else ():
            if macro := unused.pop(self._aliases.get(Word(token, False), token), None):
                tokens += ["", *(t for t in macro.body if t not in macro.parameters)]
        return tokens

    def pin(self, word: Word, name: str) -> None:
        """Gives a word that has not occurred a name that is still free."""
        if word in self._aliases or self._first_name(word) in self.entries:
            raise NamingError(f"{word} has a name already")
        if name in self.entries or name in GROUP or not self._is_for(word, name):
            raise NamingError(f"the name {name} is not free")
        self._alias(word, name)
        self._pinned.add(word)

    def _alias(self, word: Word, name: str) -> None:
        self._aliases[word] = name
        self._aliased[name] = word

    def _first_name(self, word: Word) -> str:
        return next(name for name in candidates(word) if self._is_for(word, name))

    def _name(self, word: Word) -> str:
        """The name that the word has, or else the first that it can have."""
        if (alias := self._aliases.get(word)) is not None:
            return alias
        name = self._first_name(word)
        if plain_word(name, Meaning(word.variable, 0, word.sort)) != word:
            self._alias(word, name)
        return name

    def _is_for(self, word: Word, name: str) -> bool:
        if not is_name(name) or name in BUILT_IN or self._is_withheld(name):
            return False
        entry = self.entries.get(name)
        if entry is None:
            same_kind = self.assumed.get(name, word.variable) == word.variable
            return same_kind and self._claims.get(name, word) == word
        if not isinstance(entry, Meaning):
            return False
        holder = plain_word(name, entry)
        if self._unused is None and word == Word(name, True) and holder.variable and holder.sort:
            # As a key in JSON, the name could then mean either.
            raise NamingError(f"{holder} stands above, so this variable needs another name")
        return holder == word

    def _is_withheld(self, name: str) -> bool:
        """Whether the name is kept for a symbol of the theory, or was given to another word."""
        if name in self._aliased:
            return True
        if name in GROUP:
            in_answer = self.has_stand_ins and self._unused is not None
            return self.products or (in_answer and name not in self._base.entries)
        return name == ROOT or (name == UNION and self.entries.get(name) == VARIADIC)

    def define(self, name: str, term: Term, *, again: bool = False) -> None:
        """A `let` binds a variable, and so it may have any word that a variable may."""
        if is_natural(name):
            return  # Each use of a natural number is a gap, whatever its definition.
        entry, word = self.entries.get(name), word_of(name)
        is_taken = isinstance(entry, Meaning) and (entry.arity or self._is_withheld(name))
        is_odd = name in BUILT_IN or not is_name(name)
        if self.let_for(word) is not None:
            name = self._aliases.get(word, word.text)
        elif word == Word(word.text, True) and name not in _RESERVED and (is_taken or is_odd):
            name = self._name(word)
        super().define(name, term, again=again)
        if again:
            self.leaves.clear()  # The cache may hold the word under another spelling.

    def shadow(self, written: str, term: Term, before: Container[str]) -> bool:
        """In `let a = h(b)  b = c  in`, b stays a variable within a, and is c from there on.

        Makes such a definition, if the word became a variable after the names `before` the block.
        """
        if is_natural(written) or (word := word_of(written)).sort is not None:
            return False
        name = self._aliases.get(word, word.text)
        if found := self.entries.get(name) == Meaning(variable=True) and name not in before:
            self._shadows[word] = term
            self.leaves.clear()
        return found

    def let_for(self, word: Word) -> Term | None:
        if word in self._shadows:
            return self._shadows[word]
        is_plain = word.variable and word.sort is None
        entry = self.entries.get(self._aliases.get(word, word.text)) if is_plain else None
        return None if isinstance(entry, Meaning) else entry

    def _declared_as(self, word: Word) -> Term | None:
        """What `let`, `functions:` or a sort of our own makes of a name without a sigil."""
        is_odd = word in self._aliases or word in self._shadows
        if is_odd and (term := self.let_for(word)) is not None:
            return term
        name = self._aliases.get(Word(word.text, False), word.text)
        if isinstance(symbol := self.entries.get(name), Meaning) and symbol.arity:
            name = word.text  # A symbol that takes arguments hides no `let`.
        entry = self.entries.get(name)
        if name == word.text and (name in self._aliased or (self.products and name in GROUP)):
            return None  # The name stands for another word, or for a symbol of the group.
        if not isinstance(entry, Meaning):
            return None if word.sort else entry
        if entry.arity or entry.sort in SIGILS or entry == Meaning(variable=True):
            return None
        return (self.variable if entry.variable else self.constant)(name, word.sort)

    def leaf(self, written: str) -> Term:
        word = word_of(written)
        term = None if word.sort in SIGILS else self._declared_as(word)
        if written in _RESERVED and not self.has_symbol(written):
            raise NamingError(f"`{written}` is reserved")
        # Tamarin looks for a builtin's constant first, and for a `let` only then.
        is_let = term is not None and term is self.let_for(word)
        if written == "zero" and is_let:
            self.remarks[_LET_ZERO] = None
        if term is None and written == "zero":
            term = ZERO
            self._of_xor.add(written)
        if written == NEUTRAL or (written == UNIT and self.powers):
            term = self._unit(written, term, is_let=is_let)
        if term is None and word.sort not in (None, *SIGILS):
            term = self.variable(word.text, word.sort)
        if term is None:
            require_legible(word)
            term = (self.variable if word.variable else self.constant)(self._name(word), word.sort)
        self.leaves[written] = term
        return term

    def _unit(self, written: str, declared: Term | None, *, is_let: bool) -> Term:
        """Under the builtin, Tamarin takes DH_neutral for its own, and `one` before any `let`."""
        if is_let and self.powers:
            raise NamingError(f"{written} is a constant of diffie-hellman", "rename the `let`")
        has_group = self.products or self.has_stand_ins
        if declared is not None and not (has_group and written == NEUTRAL):
            return declared
        if not has_group:
            raise NamingError(f"{written} {NEEDS_POWERS}")
        return self.of_group(FIXED if written == NEUTRAL else UNIT)

    def application(self, written: str, args: Sequence[Term]) -> Term:
        text = unescaped(written)
        if text == OUR_ENC:
            return self.symbol(ENC, args)
        if not re.fullmatch(r"[^~$%':.][^:.]*", text):
            raise NamingError(f"{text} is a name, so it takes no arguments")
        is_own = self.has_symbol(text)
        if (text == "zero" and not is_own) or text in _RESERVED - {XOR}:
            raise NamingError(f"`{text}` is reserved")
        if text == INV and not is_own:
            raise NamingError(f"inv takes 1 argument, not {len(args)}")
        if text == OUR_XOR or (text == XOR and not is_own):
            self._of_xor.add(text)
            return App(XOR, *args)
        if text == KEY_INVERSE and self.entries.get(text) is None:
            return self.symbol(INV, args)
        name = self._symbol_name(text, len(args))
        entry = self.entries.get(name)
        if entry is None and text in _MISSPELT:
            raise NamingError(_MISSPELT[text])
        if entry is None and text == UNION and self.entries.get(text) == VARIADIC:
            raise NamingError(_OWN_UNION)
        unary = text == "h" if entry is None else isinstance(entry, Meaning) and entry.arity == 1
        return self.symbol(name, [tuple_of(list(args))] if unary else args)

    def has_symbol(self, text: str) -> bool:
        return is_symbol(self.entries.get(self._aliases.get(Word(text, False), text)))

    def use_xor(self) -> None:
        self.require_not_own(*_OF_XOR)
        self._declared.add(XOR)

    def require_not_own(self, *words: str) -> None:
        """Refuses a builtin with these symbols if the model has declared one of them itself."""
        for text in filter(self.has_symbol, words):
            raise NamingError(f"{text} is declared above, and is a symbol of this builtin too")

    def _uses_xor(self) -> bool:
        return self._is_declared(XOR)

    def _require_unreserved(self, text: str) -> None:
        """As in Tamarin, a model may declare the symbols of a builtin that it does not use."""
        if text == OUR_XOR or text in _RESERVED - {XOR}:
            raise NamingError(f"`{text}` is reserved")
        if text not in (INV, *_OF_XOR) or self.has_symbol(text):
            return
        if self._unused is not None or (self.powers if text == INV else self._uses_xor()):
            raise NamingError(f"`{text}` is reserved here, as a symbol of a builtin")
        if text in self._of_xor:
            raise NamingError(f"{text} is read as that of XOR above", "move this line to the top")

    def declare_macro(self, text: str, macro: Macro) -> str:
        """The same macro may be declared again, as when a model is read beside its own theory."""
        name = self._aliases.get(Word(text, False), text)
        if text in (*ARITIES, *_OF_XOR) or (
            self.has_symbol(text) and self.macros.get(name) != macro
        ):
            raise NamingError(f"{text} is already a symbol or a macro")
        self.macros[name := self.declare_symbol(text, len(macro.parameters))] = macro
        return name

    def declare_symbol(self, text: str, arity: int) -> str:
        if text == "zero" and not arity and self._uses_xor():
            return XOR  # To Tamarin, this declares the builtin's constant again.
        self._require_unreserved(text)
        if (name := self._symbol_name(text, arity)) not in BUILT_IN:
            self.declare(name, Meaning(False, arity))
        elif ARITIES[name] != arity:
            raise NamingError(f"{text} is already {Meaning(False, ARITIES[name])}")
        return name

    def declare_variadic(self, name: str) -> None:
        if name in self.macros:
            raise NamingError(f"{name} is already a macro")
        super().declare_variadic(name)

    def macros_with_variable(self, text: str) -> list[str]:
        """The macros whose body holds the word, if that is neither declared nor a parameter."""
        if self._is_declared(self._aliases.get(Word(text, False), text)):
            return []
        return [n for n, m in self.macros.items() if text in m.body and text not in m.parameters]

    def ac_name(self, text: str) -> str:
        """The name for a symbol that is about to be declared AC. It is never multisets' union."""
        self._require_unreserved(text)
        word = Word(text, False)
        self._claims[stem_of(word)] = word  # Between its operands, it looked like a variable.
        if text == UNION and word not in self._aliases:
            self.require_no_own_union()
            name = next(name for name in candidates(word) if name not in (UNION, *self.entries))
            self._alias(word, name)
        self._declared.add(name := self._name(word))
        return name

    def require_no_own_union(self) -> None:
        if self.entries.get(UNION, VARIADIC) != VARIADIC:
            raise NamingError("the name union is in use above", "move this line to the top")

    def ac_words(self) -> set[str]:
        words = {name: word.text for word, name in self._aliases.items()}
        variadic = (name for name, entry in self.entries.items() if entry == VARIADIC)
        return {words.get(n, n) for n in variadic if n in words or not self._is_withheld(n)}

    def _symbol_name(self, text: str, arity: int) -> str:
        """enc and pair are the built-in symbols if they are binary where they first occur."""
        if text != INV and ARITIES.get(text) == arity:
            return self._aliases.setdefault(Word(text, False), text)
        return self._name(Word(text, False))

    def is_written(self, key: str) -> bool:
        entry = self._base.entries.get(key)
        if isinstance(entry, Meaning) and entry.variable:
            return False
        return bool(
            re.fullmatch(
                r"(?:[~$]\w|[^\W\d]|[02-9]\d*[^\W\d])\w*(?:\.\d+)?(?::(?:msg|fresh|pub))?", key
            )
        )

    def assume_bound(self, written: str) -> None:
        if not word_of(written).variable or isinstance(self.entries.get(written), Var | App):
            raise NamingError(f"{written} is no variable: it cannot be bound")

    def adopt(self, symbols: Iterable[Term], rule: Scope | None = None) -> None:
        symbols = list(symbols)
        names = set(map(name_of, symbols))
        if isinstance(rule, TamarinScope) and isinstance(rule._aliases, Overlay):
            for word, name in rule._aliases.own.items():
                if name in names:
                    self._alias(word, name)
        super().adopt(symbols)
