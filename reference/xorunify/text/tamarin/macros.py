"""The definitions of macros.

A macro is declared as a symbol, and keeps its body as tokens for the term parser to expand. That
symbol is also a gap, so a term from elsewhere that holds it unexpanded is refused.
"""

from itertools import islice

from xorunify.text.tamarin import gaps
from xorunify.text.tamarin.signature import Macro
from xorunify.text.tamarin.term_parser import TamarinParser
from xorunify.text.tamarin.words import is_natural
from xorunify_normalize.terms.term import Term

_UNEXPANDED = "is a macro, which only a term in Tamarin's notation can use"


def read_macro(parser: TamarinParser) -> None:
    at, outer = parser.name(), parser.scope
    parser.scope = own = outer.for_equation()
    own.expect(parser.items[parser.at : _next_definition(parser)])
    parameters = _parameters(parser)
    parser.require("=")
    start = parser.at
    symbols = [t for t in gaps.own_symbols([parser.term()]) if t.sort is None]
    parser.scope = outer
    body = ["XOR" if t == "+" else t for t in parser.items[start : parser.at] if t != "\n"]
    with parser.naming(at):
        outer.adopt(symbols, own)  # So no macro can use itself, or a later one.
        name = outer.declare_macro(parser.word(at), Macro(tuple(parameters), tuple(body)))
    parser.lacks(((name,), f"{parser.word(at)} {_UNEXPANDED}"))


def retire_macros(parser: TamarinParser, constant: str) -> None:
    """Makes a gap of each macro whose body would take its variable for this later constant."""
    for name in parser.scope.macros_with_variable(constant):
        del parser.scope.macros[name]
        parser.gaps.pop(((name,), f"{name} {_UNEXPANDED}"), None)
        cause = f"{constant} is a variable in the macro {name}, and a constant below it"
        parser.lacks(((name,), cause))


def _next_definition(parser: TamarinParser) -> int:
    """The second `=` from here, which lies past the end of this definition."""
    places = (at for at in range(parser.at, len(parser.items)) if parser.items[at] == "=")
    return next(islice(places, 1, None), len(parser.items))


def _parameters(parser: TamarinParser) -> list[str]:
    parser.require("(")
    found: dict[Term | str, str] = {}
    for _ in parser.members(")"):
        token = parser.items[at := parser.name()]
        if (variable := token if is_natural(token) else parser.variable(at)) in found:
            raise parser.tokens.error(at, f"the parameter {token} stands twice")
        found[variable] = token
    return list(found.values())
