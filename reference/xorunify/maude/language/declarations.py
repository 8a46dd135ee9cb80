"""The statements of one module, as written. Its equations stay tokens until there is a grammar."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

from xorunify.maude.language.refusals import Malformed, Refusal
from xorunify.maude.language.tokens import SPECIAL, Token, outside_parentheses, quoted
from xorunify_normalize.limits import MAX_NODES, TOO_MANY_NODES

HOLE = "_"
MAX_SUBSORTS = 10_000  # This counts pairs of sorts. One statement can declare quadratically many.
IMPORTS = frozenset(
    {"protecting", "pr", "extending", "ex", "including", "inc", "generated-by", "gb", "using", "us"}
)
_EQUATIONS = frozenset({"eq", "ceq", "cq"})
_TRANSITIONS = frozenset({"rl", "crl"})  # No command that we answer applies them.
KEYWORDS = frozenset(
    {"sort", "sorts", "subsort", "subsorts", "op", "ops", "var", "vars", "mb", "cmb", "msg", "msgs"}
    | IMPORTS
    | _EQUATIONS
    | _TRANSITIONS
)
_LONG_FORMS = {
    "associative": "assoc", "commutative": "comm", "constructor": "ctor", "idempotent": "idem",
    "iterated": "iter", "precedence": "prec", "strategy": "strat", "polymorphic": "poly",
    "configuration": "config", "obj": "object", "message": "msg", "identity:": "id:",
}  # fmt: skip
_ATTRIBUTES = frozenset(
    {"id:", "left", "right", "gather", "format", "frozen", "memo", "ditto", "special", "latex"}
    | {"metadata", "portal", "pconst", "rpo", *_LONG_FORMS.values()}
)
# `frozen` stops only rules (`rl`). Equations reduce and narrow below it.
_WITHOUT_EFFECT = frozenset({"ctor", "frozen", "memo", "format", "latex", "metadata"})
_NAME_PART = re.compile(r"`?([_()\[\]{},])|([^_`()\[\]{},]+)")


@dataclass(frozen=True, eq=False)
class Declaration:
    """The declaration of one operator.

    `syntax` lists the tokens and holes of its name. In `domain` and `range`, a kind is written
    `[Sort]`.
    """

    syntax: tuple[str, ...]
    domain: tuple[str, ...]
    range: str
    attributes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    offset: int | None = None
    identity: Sequence[Token] = ()  # The term after `id:`.


@dataclass(eq=False)
class Declarations:
    """All that one module declares, without its imports.

    If it has a `refusal`, no command is answered in it, nor in a module that imports it. The
    prelude's modules count towards no limit. An equation with an undeclared name is an error,
    unless the module `is_lenient`: then it is dropped, as Maude drops it.
    """

    name: str
    imports: list[Token] = field(default_factory=list)
    sorts: list[str] = field(default_factory=list)
    subsorts: list[tuple[Token, Token]] = field(default_factory=list)
    operators: list[Declaration] = field(default_factory=list)
    variables: dict[str, Token] = field(default_factory=dict)
    equations: list[Sequence[Token]] = field(default_factory=list)
    refusal: Refusal | None = None
    is_prelude: bool = False
    is_lenient: bool = False
    text: str = ""

    def add(self, statement: Sequence[Token]) -> None:
        """Adds one statement, which is given without its period."""
        keyword, *rest = statement
        if keyword.text not in KEYWORDS:
            raise Malformed(f"no statement starts with {quoted(keyword.text)}", keyword.offset)
        if not rest:
            raise Malformed("this statement is empty", keyword.offset)
        if keyword.text in IMPORTS:
            self.imports += _summands(rest)
        elif keyword.text in ("sort", "sorts"):
            self.sorts += [_sort_name(word).text for word in rest]
        elif keyword.text in ("subsort", "subsorts"):
            self.subsorts += islice(_subsorts(rest), MAX_SUBSORTS + 1)
            if len(self.subsorts) > MAX_SUBSORTS:
                raise Refusal(f"more than the limit of {MAX_SUBSORTS:,} subsorts", keyword.offset)
        elif keyword.text in ("op", "ops"):
            self.operators += _operators(keyword, rest)
        elif keyword.text in ("var", "vars"):
            self._add_variables(keyword, rest)
        elif keyword.text in _EQUATIONS:
            self.equations.append(statement)
        elif keyword.text not in _TRANSITIONS:
            what = "memberships" if keyword.text.endswith("mb") else "messages"
            raise Refusal(f"{what} are not supported", keyword.offset)

    def _add_variables(self, keyword: Token, rest: Sequence[Token]) -> None:
        names, after = _split(keyword, rest, ":")
        sorts = _types(after)
        if len(sorts) != 1 or not names:
            raise Malformed("expected names, a colon, one sort and a period", keyword.offset)
        for name in names:
            if self.variables.setdefault(name.text, sorts[0]).text != sorts[0].text:
                raise Refusal(f"the variable {quoted(name.text)} is declared twice", name.offset)


def _summands(words: Sequence[Token]) -> Sequence[Token]:
    """The modules of `A + B`."""
    if len(words) % 2 == 0 or any(word.text != "+" for word in words[1::2]):
        raise Refusal("renamed and instantiated modules are not supported", words[0].offset)
    return words[::2]


def _sort_name(word: Token) -> Token:
    if word.text == "{":
        raise Refusal("parameterized sorts are not supported", word.offset)
    if word.text in SPECIAL | {"<", "->", "~>"} or "." in word.text or ":" in word.text:
        missing = "; is a period missing before it?" * (word.text == ":")
        raise Malformed(f"{quoted(word.text)} cannot name a sort{missing}", word.offset)
    return word


def _subsorts(words: Sequence[Token]) -> Iterator[tuple[Token, Token]]:
    levels: list[list[Token]] = [[]]
    for word in words:
        if word.text == "<":
            levels.append([])
        else:
            levels[-1].append(_sort_name(word))
    if len(levels) < 2 or not all(levels):
        raise Malformed("expected sorts on each side of `<`", words[0].offset)
    return ((low, high) for lower, upper in pairwise(levels) for low in lower for high in upper)


def _types(words: Sequence[Token]) -> list[Token]:
    """Reads a list of sorts and kinds. A kind `[A,B]` becomes `[A]`, as one sort identifies it."""
    types: list[Token] = []
    remaining = iter(words)
    for word in remaining:
        if word.text != "[":
            types.append(_sort_name(word))
            continue
        first = _sort_name(next(remaining, word))
        while (separator := next(remaining, word)).text == ",":
            _sort_name(next(remaining, word))
        if separator.text != "]":
            _sort_name(separator)
            raise Malformed("expected `]` after the sort of a kind", separator.offset)
        types.append(Token(f"[{first.text}]", first.offset))
    return types


def _split(
    keyword: Token, words: Sequence[Token], *separators: str
) -> tuple[Sequence[Token], Sequence[Token]]:
    at = next(outside_parentheses(words, *separators), None)
    if at is None:
        cause = f"this declaration lacks `{separators[0]}`, with a space on each side"
        raise Malformed(cause, keyword.offset)
    return words[:at], words[at + 1 :]


def _operators(keyword: Token, rest: Sequence[Token]) -> Iterator[Declaration]:
    names, profile = _split(keyword, rest, ":")
    before, after = _split(keyword, profile, "->", "~>")
    if not names and profile[0].text == ":":
        raise Refusal("an operator named `:` is supported only as `(:)`", keyword.offset)
    if not names or not after:
        raise Malformed("expected a name, a colon, sorts, `->` and a sort", keyword.offset)
    end = 1
    if after[0].text == "[":
        end = next(outside_parentheses(after, "]"), len(after)) + 1
    sorts = [sort.text for sort in _types([*before, *after[:end]])]
    if profile[len(before)].text == "~>":
        sorts = [f"[{sort.strip('[]')}]" for sort in sorts]
    if len(names) * len(sorts) > MAX_NODES:
        raise Refusal(f"this declaration has {TOO_MANY_NODES}", keyword.offset)
    given = _attributes(after[end:])
    attributes = {
        k: tuple(w.text for w in words if w.text not in "()") for k, words in given.items()
    }
    for name in [names] if keyword.text == "op" else _groups(names):
        syntax = _syntax(name)
        if syntax.count(HOLE) not in (0, len(sorts) - 1):
            raise Malformed("this operator needs one `_` for each argument", name[0].offset)
        yield Declaration(
            syntax, tuple(sorts[:-1]), sorts[-1], attributes, name[0].offset, given.get("id:", ())
        )


def _groups(words: Sequence[Token]) -> Iterator[Sequence[Token]]:
    """Splits the words into single tokens and parenthesized groups."""
    start = depth = 0
    for end, word in enumerate(words, start=1):
        depth += (word.text == "(") - (word.text == ")")
        if not depth:
            yield words[start:end]
            start = end


def _syntax(name: Sequence[Token]) -> tuple[str, ...]:
    offset = name[0].offset
    if name[0].text == "(" and len(list(_groups(name))) == 1:
        name = name[1:-1]
    if any("`_" in word.text or '"' in word.text for word in name):
        raise Refusal("strings and escaped underscores in a name are not supported", offset)
    parts = tuple(a or b for word in name for a, b in _NAME_PART.findall(word.text))
    if parts in ((), (HOLE,)):
        raise Refusal("an operator without a name is not supported", offset)
    return parts


def _attributes(words: Sequence[Token]) -> dict[str, list[Token]]:
    """The attributes that affect meaning or parsing, each with its arguments."""
    if not words:
        return {}
    if words[0].text == "{":
        _sort_name(words[0])
    if words[0].text != "[" or words[-1].text != "]":
        raise Malformed("expected attributes in brackets, or a period", words[0].offset)
    found: dict[str, list[Token]] = {}
    name = None
    for group in _groups(words[1:-1]):
        text = _LONG_FORMS.get(group[0].text, group[0].text)
        if text in _ATTRIBUTES:
            found[name := text] = []
        elif name in ("id:", "prec", "metadata", "rpo") or (name and text == "("):
            found[name] += group
        else:
            raise Malformed(f"{quoted(text)} is no attribute of an operator", group[0].offset)
    return {name: given for name, given in found.items() if name not in _WITHOUT_EFFECT}
