"""Finds out which notation a text is in, and puts together the reader for it."""

import re
from typing import Literal, NamedTuple, TypeAlias, get_args

from xorunify.text.native.declarations import Declarations
from xorunify.text.native.reader import Reader
from xorunify.text.native.scope import Scope
from xorunify.text.native.term_parser import TermParser
from xorunify.text.native.theory_statements import TheoryStatements
from xorunify.text.sections import Section
from xorunify.text.tamarin.declarations import TamarinDeclarations
from xorunify.text.tamarin.scope import TamarinScope
from xorunify.text.tamarin.signature import TamarinSignature
from xorunify.text.tamarin.term_parser import TamarinParser
from xorunify.text.tamarin.theory_statements import TamarinTheoryStatements
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.signature import Signature
from xorunify_normalize.theory.theory import Theory, notes_of

Syntax: TypeAlias = Literal["xorunify", "tamarin"]
SYNTAXES: tuple[Syntax, ...] = get_args(Syntax)

_SYNTAX_STATEMENT = re.compile(
    r"(?:[\s;\u200b\ufeff]|(?:#|//|%).*+)*+syntax[^\S\n]+(?!(?:XOR|xor)\b)([^\W\d][\w-]*)"
)


class Context(NamedTuple):
    """What holds where a text begins."""

    signature: Signature
    theory: Theory
    syntax: str


def open_reader(section: Section, context: Context, tick: Tick) -> Reader:
    section.require_within_limits()
    section, syntax = stated_syntax(section, context.syntax)
    scope = new_scope(context.signature, context.theory, syntax)
    return reader_for(section, scope, context.theory, tick)


def new_scope(signature: Signature, theory: Theory, syntax: str) -> Scope:
    scope = TamarinScope(signature) if syntax == TamarinSignature.syntax else Scope(signature)
    scope.has_stand_ins = notes_of(theory).tamarin_powers
    return scope


def reader_for(section: Section, scope: Scope, theory: Theory, tick: Tick) -> Reader:
    if isinstance(scope, TamarinScope):
        own = TamarinParser(section, scope, tick)
        return Reader(own, TamarinDeclarations(own), TamarinTheoryStatements(own, theory))
    parser = TermParser(section, scope, tick)
    return Reader(parser, Declarations(parser), TheoryStatements(parser, theory))


def stated_syntax(section: Section, default: str) -> tuple[Section, str]:
    """The syntax that a first statement chooses, and the section without that statement."""
    found = _SYNTAX_STATEMENT.match(section.code, section.body, section.end)
    if found is None:
        return section, default
    if found[1] not in SYNTAXES:
        hint = "a Maude file needs --syntax maude, or a name that ends in .maude"
        raise section.source.error(
            found.start(1),
            f"no syntax is named {found[1]}",
            hint if found[1].lower() == "maude" else f"there are {' and '.join(SYNTAXES)}",
        )
    return section._replace(body=found.end()), found[1]


def context_after(reader: Reader) -> Context:
    signature, theory = reader.declared()
    return Context(signature, theory, signature.syntax)
