"""Tamarin's names as ours, and back.

There x, ~x, $x, 'x', ~'x' and x(...) are six things, and x.1 and '1' are names. Each becomes the
name x where it can, and otherwise one such as x_fresh, whose spelling the signature remembers.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, pairwise
from typing import ClassVar, NamedTuple, Self

from xorunify.syntax.scope import NamingError, Scope
from xorunify.syntax.term_parser import tuple_of
from xorunify.syntax.tokens import AND, NAME, Lexicon, unescaped
from xorunify_normalize.terms.names import (
    ARITIES,
    BUILT_IN,
    ENC,
    EXP,
    FRESH,
    INV,
    PUBLIC,
    ROOT,
    XOR,
    is_name,
)
from xorunify_normalize.terms.signature import Meaning, Signature, Stored
from xorunify_normalize.terms.term import ZERO, App, Term, Var, name_of

_LEXICON = Lexicon(
    name=rf"~?'[^'\n]*'|[~$]?{NAME}(?:\.\d+)?(?::{NAME})?",
    comment="#|//",
    signs=r"\+\+|XOR(?=')|(?:builtins|functions?|equations)(?=:)",
    spellings={"+": "++", "&": AND},
)
_SIGILS = {FRESH: "~", PUBLIC: "$"}
# Tamarin has no inverse of a key, but a theory or an answer from elsewhere may hold one.
_KEY_INVERSE = "key_inverse"
# Likewise our {m}k, in a model whose own enc is not binary.
_OUR_ENC = "enc.2"
_RESERVED = frozenset({"let", "problem", XOR})
_CLAIMING = re.compile(r"~?'.*'|[~$][^:]+|(?!zero$)[^\W\d][^:]*(?::(?:msg|fresh|pub))?")
# Tamarin skips blanks, and comments, after an opening quote. It reads an index as a number.
_OPENING_BLANKS = re.compile(r"^[^\S\x1c-\x1f]+")
_INDEX_ZEROS = re.compile(r"(?<=\.)0+(?=\d)")
_LET_ZERO = (
    "zero is read as its `let` says. Under `builtins: xor`, Tamarin would take the zero of XOR: "
    "give the `let` another name"
)
_UNSUPPORTED = {
    "diff": "diff is not supported: unify the two sides one by one",
    "pmult": "bilinear pairing is not supported",
    "em": "bilinear pairing is not supported",
    "mult": "a product is written with *, and is supported only as an exponent",
    "mun": "multiset union is not supported",
}


class Word(NamedTuple):
    """A name as Tamarin tells names apart. Symbols of all arities are one kind."""

    text: str
    variable: bool
    sort: str | None = None

    def __str__(self) -> str:
        if self.sort not in _SIGILS:
            return self.text
        if self.variable:
            return _SIGILS[self.sort] + self.text
        return f"{'~' if self.sort == FRESH else ''}'{self.text}'"


def word_of(written: str) -> Word:
    """For a token that is not applied to arguments, and names no symbol."""
    if written.endswith("'") and written.lstrip("~").startswith("'"):
        quoted = _OPENING_BLANKS.sub("", written.lstrip("~")[1:-1])
        return Word(unescaped(quoted), False, FRESH if written[0] == "~" else PUBLIC)
    written = unescaped(written)
    text, _, sort = _INDEX_ZEROS.sub("", written).lstrip("~$").partition(":")
    signed = {"~": FRESH, "$": PUBLIC}.get(written[0])
    if sort in ("nat", "node"):
        raise NamingError(f"the sort {sort} is not supported")
    if signed and sort not in ("", signed):
        raise NamingError(f"{written} has two sorts")
    return Word(text.removesuffix(".0"), True, signed or (None if sort in ("", "msg") else sort))


def _require_legible(word: Word) -> None:
    if not word.text or not word.text.isprintable():
        raise NamingError("this name is empty, or holds an invisible character")
    if word.text.startswith(("//", "/*")):
        cause = f"after an opening quote, Tamarin takes {word.text[:2]} for the start of a comment"
        raise NamingError(cause, "start the name with another character")


def _plain_word(name: str, meaning: Meaning) -> Word:
    """How a name is written if nothing is remembered about it."""
    numeral = not meaning.variable and meaning.sort in _SIGILS and re.match(r"_\d", name)
    return Word(name[1:] if numeral else name, meaning.variable, meaning.sort)


def _stem(word: Word) -> str:
    text = re.sub(r"\W", "_", unicodedata.normalize("NFC", word.text))
    return text if re.match(r"[^\W\d]", text) else f"_{text}"


def _candidates(word: Word) -> Iterator[str]:
    kind = ("var" if word.variable else "fun") if word.sort is None else word.sort
    longer = f"{_stem(word)}_{kind if word.variable or word.sort is None else kind + '_name'}"
    yield _stem(word)
    yield longer
    yield from (f"{longer}{number}" for number in count(2))


@dataclass(frozen=True, eq=False)
class TamarinSignature(Signature):
    aliases: Mapping[Word, str] = field(default_factory=dict)

    syntax: ClassVar[str] = "tamarin"
    plus: ClassVar[str] = " XOR "
    zero: ClassVar[str] = "zero"
    has_braces: ClassVar[bool] = False
    has_division: ClassVar[bool] = False

    @cached_property
    def _words(self) -> dict[tuple[str, bool, str | None], Word]:
        return {(name, word.variable, word.sort): word for word, name in self.aliases.items()}

    def stored(self) -> Stored:
        aliases = {(w.text, w.variable, w.sort): name for w, name in self.aliases.items()}
        return {**super().stored(), "aliases": aliases}

    @classmethod
    def from_stored(cls, stored: Stored, lets: Mapping[str, Term]) -> Self:
        aliases = {Word(*word): name for word, name in stored["aliases"].items()}
        return replace(super().from_stored(stored, lets), aliases=aliases)

    def is_plain(self, name: str, meaning: Meaning) -> bool:
        if meaning.sort is not None:
            return meaning.sort in _SIGILS
        return meaning.variable or (self.powers and name in (EXP, ROOT))

    def written(self, name: str, meaning: Meaning) -> str:
        if name == INV:
            return _KEY_INVERSE
        if name == ENC and self.aliases.get(Word(ENC, False), ENC) != ENC:
            return _OUR_ENC
        word = self._words.get((name, meaning.variable, meaning.sort)) or _plain_word(name, meaning)
        other_sort = meaning.sort not in (None, *_SIGILS) and name not in self.entries
        return f"{word}:{meaning.sort}" if other_sort else str(word)

    def needs_declaring(self, name: str, meaning: Meaning) -> bool:
        if meaning.sort is None or meaning.sort in _SIGILS:
            return not self.is_plain(name, meaning)
        return not (meaning.variable and self.takes_inline(meaning.sort))

    def placeholders(self, nodes: Iterable[Term]) -> list[tuple[str, Meaning]]:
        """If ~k became k_fresh because of a `let`, which is not printed, k must stay taken."""
        used = set(map(name_of, nodes))
        stems = dict.fromkeys(_stem(word) for word, name in self.aliases.items() if name in used)
        return [
            (stem, Meaning(variable=True))
            for stem in stems
            if stem not in used and (entry := self.entries.get(stem)) is not None
            if not isinstance(entry, Meaning) or entry.variable or entry.sort
        ]

    def declarations(self, names: Sequence[tuple[str, Meaning]]) -> list[str]:
        ours = [(name, m) for name, m in names if m.sort not in (None, *_SIGILS)]
        rest = [(self.written(name, m), m) for name, m in names if m.sort in (None, *_SIGILS)]
        symbols = [f"{text}/{m.arity or 0}" for text, m in rest if not m.variable]
        variables = [text for text, m in rest if m.variable]
        return [
            *([f"functions: {', '.join(symbols)}"] if symbols else []),
            *([f"vars {' '.join(variables)}"] if variables else []),
            *super().declarations(ours),
        ]


class TamarinScope(Scope):
    """A bare name is a variable, unless it is declared as a symbol."""

    lexicon: ClassVar[Lexicon] = _LEXICON

    def __init__(self, signature: Signature) -> None:
        super().__init__(signature)
        self._aliases = dict(signature.aliases if isinstance(signature, TamarinSignature) else {})
        self._aliased = set(self._aliases.values())
        self._claims: dict[str, Word] = {}

    def signature(self) -> Signature:
        plain = super().signature()
        return TamarinSignature(**vars(plain), aliases=dict(self._aliases))

    def child(self) -> Self:
        child = super().child()
        child._aliases, child._aliased = dict(self._aliases), set(self._aliased)
        return child

    def for_rule(self) -> Self:
        child = super().for_rule()
        seen = {*child.entries, *BUILT_IN}
        child._aliases = {word: name for word, name in self._aliases.items() if name in seen}
        child._aliased = set(child._aliases.values())
        return child

    def for_equation(self) -> Self:
        """A `let` belongs to one rule of a model: in `equations:` its name is a variable."""
        child = self.for_rule()
        lets = [name for name, entry in child.entries.items() if not isinstance(entry, Meaning)]
        child.entries.update(dict.fromkeys(lets, Meaning(variable=True)))
        return child

    def expect(self, tokens: Iterable[str]) -> None:
        """Settles who gets a name that several words want, so that their order does not matter."""
        words: list[Word] = []
        for token, following in pairwise([*tokens, ""]):
            if _CLAIMING.fullmatch(token):
                applied = following in ("(", "{")
                words.append(Word(unescaped(token), False) if applied else word_of(token))
        for word in sorted(set(words), key=self._rank):
            self._claims.setdefault(_stem(word), word)

    def _rank(self, word: Word) -> tuple[bool, bool, bool, str, str]:
        """In a problem, a bare variable keeps its name, which is its key in JSON.

        In an answer the constants do, since they must be the same in all unifiers.
        """
        later = word.variable == (self._unused is not None)
        is_symbol = not word.variable and word.sort is None
        return not is_symbol, word.text != _stem(word), later, word.sort or "", word.text

    def _name(self, word: Word) -> str:
        """The name that the word has, or else the first that it can have."""
        if (alias := self._aliases.get(word)) is not None:
            return alias
        name = next(name for name in _candidates(word) if self._is_for(word, name))
        if _plain_word(name, Meaning(word.variable, 0, word.sort)) != word:
            self._aliases[word] = name
            self._aliased.add(name)
        return name

    def _is_for(self, word: Word, name: str) -> bool:
        if not is_name(name) or name in (*BUILT_IN, ROOT) or name in self._aliased:
            return False
        entry = self.entries.get(name)
        if entry is None:
            same_kind = self.assumed.get(name, word.variable) == word.variable
            return same_kind and self._claims.get(name, word) == word
        if not isinstance(entry, Meaning):
            return False
        holder = _plain_word(name, entry)
        if self._unused is None and word == Word(name, True) and holder.variable and holder.sort:
            # As a key in JSON, the name could then mean either.
            raise NamingError(f"{holder} stands above, so this variable needs another name")
        return holder == word

    def _declared_as(self, word: Word) -> Term | None:
        """What `let`, `functions:` or a sort of our own makes of a name without a sigil."""
        name = self._aliases.get(Word(word.text, False), word.text)
        if isinstance(symbol := self.entries.get(name), Meaning) and symbol.arity:
            name = word.text  # A symbol that takes arguments hides no `let`.
        entry = self.entries.get(name)
        if name == word.text and name in self._aliased:
            return None  # The name is ours for another word.
        if not isinstance(entry, Meaning):
            return None if word.sort else entry
        if entry.arity or entry.sort in _SIGILS or entry == Meaning(variable=True):
            return None
        return (self.variable if entry.variable else self.constant)(name, word.sort)

    def leaf(self, written: str) -> Term:
        word = word_of(written)
        term = None if word.sort in _SIGILS else self._declared_as(word)
        if written in _RESERVED:
            raise NamingError(f"`{written}` is reserved")
        # Tamarin looks for a builtin's constant first, and for a `let` only then.
        is_let = term is not None and term is self.entries.get(written)
        if written == "zero" and is_let:
            self.remarks[_LET_ZERO] = None
        if term is None and written == "zero":
            term = ZERO
        is_unit = written == "DH_neutral" or (written == "one" and self.powers)
        if is_unit and (term is None or (is_let and self.powers)):
            raise NamingError(f"{written} is not supported")
        if term is None and word.sort not in (None, *_SIGILS):
            term = self.variable(word.text, word.sort)
        if term is None:
            _require_legible(word)
            term = (self.variable if word.variable else self.constant)(self._name(word), word.sort)
        self.leaves[written] = term
        return term

    def application(self, written: str, args: Sequence[Term]) -> Term:
        text = unescaped(written)
        if text == _OUR_ENC:
            return self.symbol(ENC, args)
        if not re.fullmatch(r"[^~$':.][^:.]*", text):
            raise NamingError(f"{text} is a name, so it takes no arguments")
        if text == "zero" or text in _RESERVED - {XOR}:
            raise NamingError(f"`{text}` is reserved")
        if text == INV:
            raise NamingError(f"inv takes 1 argument, not {len(args)}")
        if text in (XOR, "Xor"):
            return App(XOR, *args)
        if text == _KEY_INVERSE and self.entries.get(text) is None:
            return self.symbol(INV, args)
        name = self._symbol_name(text, len(args))
        entry = self.entries.get(name)
        if entry is None and text in _UNSUPPORTED:
            raise NamingError(_UNSUPPORTED[text])
        unary = text == "h" if entry is None else isinstance(entry, Meaning) and entry.arity == 1
        return self.symbol(name, [tuple_of(list(args))] if unary else args)

    def declare_symbol(self, text: str, arity: int) -> None:
        if text in (INV, "zero", "Xor", *_RESERVED):
            raise NamingError(f"`{text}` is reserved")
        if (name := self._symbol_name(text, arity)) not in BUILT_IN:
            self.declare(name, Meaning(False, arity))
        elif ARITIES[name] != arity:
            raise NamingError(f"{text} is already {Meaning(False, ARITIES[name])}")

    def _symbol_name(self, text: str, arity: int) -> str:
        """enc and pair are the built-in symbols if they are binary where they first occur."""
        if ARITIES.get(text) == arity:
            return self._aliases.setdefault(Word(text, False), text)
        return self._name(Word(text, False))

    def is_written(self, key: str) -> bool:
        entry = self._base.entries.get(key)
        if isinstance(entry, Meaning) and entry.variable:
            return False
        return bool(re.fullmatch(r"[~$]?[^\W\d]\w*(?:\.\d+)?(?::(?:msg|fresh|pub))?", key))

    def assume_bound(self, written: str) -> None:
        if not word_of(written).variable or isinstance(self.entries.get(written), Var | App):
            raise NamingError(f"{written} is no variable: it cannot be bound")

    def adopt(self, symbols: Iterable[Term], rule: Scope | None = None) -> None:
        symbols = list(symbols)
        names = set(map(name_of, symbols))
        for word, name in rule._aliases.items() if isinstance(rule, TamarinScope) else ():
            if name in names:
                self._aliases[word] = name
                self._aliased.add(name)
        super().adopt(symbols)
