"""The command `xorunify-maude`, which answers a client in Maude's place.

Tamarin waits for ever if its Maude exits, and stops at a reply that it cannot parse, which it then
shows. So whatever goes wrong with a command becomes such a reply.
"""

import traceback
from collections.abc import Callable, Iterable, Iterator

from xorunify.maude.dialogue.listening import FAREWELL, PROMPT, Said, decoded, listen
from xorunify.maude.language.cache import kept
from xorunify.maude.language.commands import Command, Use
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.language.sentences import BLOCKS
from xorunify.maude.language.tokens import quoted
from xorunify.maude.meaning.questions import Question
from xorunify.maude.transcripts.line_kinds import SEPARATOR
from xorunify.text.source import printable
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import Budget

_SILENT = "set", "select", *BLOCKS
_REWRITES = "rewrites: 0"  # Tamarin needs this line, and ignores its number.
_REMEMBERED = 10_000


def serve(chunks: Iterable[bytes], write: Callable[[str], None], *, has_prompts: bool) -> None:
    """Writes each reply in one piece with the prompt after it. The first prompt is the caller's."""
    for said in filter(None, listen(decoded(chunks))):
        write("".join(_output(said, has_prompts)) + PROMPT * (has_prompts and said.ends_line))
    write(f"{FAREWELL}\n")


def _output(said: Said, has_prompts: bool) -> Iterator[str]:
    if (command := said.command) is None:
        if (keyword := said.text.split(maxsplit=1)[0]) not in _SILENT:
            yield _giving_up(f"{quoted(keyword)} is not supported")
        return
    if command.echoed and command.verb:
        yield f"{SEPARATOR}\n" * (not has_prompts) + f"{printable(command.heading())}\n"
    yield _reply(said, command)


def _reply(said: Said, command: Command) -> str:
    try:
        return kept(
            serve, "replies", said.key, lambda: "\n".join([*_lines(command), ""]), _REMEMBERED
        )
    except (Refusal, LimitError, MemoryError) as error:
        return _giving_up(str(error) or "out of memory")
    except BaseException:  # A panic in an extension module is no Exception.
        return _giving_up(f"internal error, please report it: {traceback.format_exc()}")


def _lines(command: Command) -> Iterator[str]:
    question, verb, bound = Question(command, Budget()), command.asks, command.bound
    if verb.reduces:
        yield "result {}: {}".format(*question.sorted_text(question.normal_form()))
        return
    if verb.lists_variants:
        variants = list(map(question.variant, question.variants(verify=True)))
        terms, unifiers = [term for term, _ in variants], [bindings for _, bindings in variants]
    else:
        found = question.unifiers(verify=True)
        terms, unifiers = [], [question.unifier(unifier, renamed=True) for unifier in found]
    counts = [_REWRITES] * (verb.use is Use.NARROWING)
    yield from verb.listing(unifiers[:bound], terms, counts)
    if (bound is None or len(unifiers) < bound) and (last := verb.last_line(bool(unifiers))):
        yield from ["", last, *counts] if counts else [last]


def _giving_up(cause: str) -> str:
    line = printable(" ".join(cause.split())).replace(PROMPT.strip(), "Maude")
    return f"*** undecided: xorunify-maude cannot answer: {line}\n"
