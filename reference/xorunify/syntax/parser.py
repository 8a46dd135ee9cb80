"""Text to syntax trees, by `grammar.lark`. Imported on first use, since lark is slow to load."""

from functools import cache
from importlib.resources import files

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from xorunify.syntax import diagnosis
from xorunify.syntax.sections import Section
from xorunify.syntax.tokens import Statements
from xorunify_normalize.limits import Tick


@cache
def _lark() -> Lark:
    grammar = files("xorunify.syntax").joinpath("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", start=["problem", "term", "answer"])


def statements(section: Section, start: str, tick: Tick) -> list[Tree[Token]]:
    """The statements of a section, read as a "problem", a "term" or an "answer"."""
    text = section.text()
    parser = _lark().parse_interactive(text, start)
    # lark gives this one method no annotations.
    lexed = parser.lexer_thread.lex(parser.parser_state)  # type: ignore[no-untyped-call]
    tokens = Statements(lexed)
    try:
        for token in tokens:
            tick()
            parser.feed_token(token)
        tree: Tree[Token] = parser.feed_token(Token("$END", "", start_pos=len(text.rstrip())))
    except UnexpectedCharacters as error:
        found = diagnosis.of_character(error.char, error.pos_in_stream or 0, start)
    except UnexpectedToken as error:
        found = diagnosis.of_token(error.token, tokens, start)
    else:
        return subtrees(tree)
    raise section.error(*found)


def subtrees(tree: Tree[Token]) -> list[Tree[Token]]:
    return [child for child in tree.children if isinstance(child, Tree)]


def tokens_of(tree: Tree[Token]) -> list[Token]:
    return [child for child in tree.children if isinstance(child, Token)]
