"""Reads theories from text, and sets up the context in which problems are read under one."""

import os
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import TypeAlias

from xorunify.text.notations import SYNTAXES, Context, Syntax, context_after, open_reader
from xorunify.text.sections import sections
from xorunify.text.source import Source, read
from xorunify.text.tamarin.spthy.model import Model, is_model, model_in
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Tick, unlimited
from xorunify_normalize.terms.signature import EMPTY
from xorunify_normalize.theory.fragment import settled
from xorunify_normalize.theory.notes import Notes, without_layout
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import (
    PLAIN,
    Theory,
    as_fragment,
    as_whole,
    noted,
    notes_of,
    with_notes,
    with_sorts,
    with_theory,
)
from xorunify_normalize.theory.widening import Question

# A theory file, or the declarations of a whole model. It is read as if it stood above the problems.
Preamble: TypeAlias = Source | Model


def parse_theory(
    text: str | bytes | os.PathLike[str], *, syntax: Syntax = "xorunify", flags: Iterable[str] = ()
) -> Theory:
    """The theory that `use`, `ac`, `comm` and `rule` give, with the sorts that are declared.

    The text may also be a whole Tamarin model, and `flags` are then those of its `#ifdef`s. Given a
    `pathlib.Path`, this reads that file and those that it includes. Given text, it opens no file.

    >>> parse_theory("use projections; vars N : fresh")
    Theory(use=['projections'], sorts=['fresh'])
    """
    source = read(Path(text)) if isinstance(text, os.PathLike) else Source(text, "<theory>")
    return read_theory(preamble_in(source, flags, unlimited), syntax=syntax)


def preamble_in(source: Source, flags: Iterable[str], tick: Tick) -> Preamble:
    names = _flag_names(flags)
    if is_model(source):
        return model_in(source, names, tick)
    if names:
        raise InputError(
            f"{source.name}: the flag {names[0]} is for a Tamarin model, and this is none\n"
            "hint: a model starts with `theory NAME begin`"
        )
    return source


def _flag_names(flags: Iterable[str]) -> list[str]:
    if not isinstance(flags, Iterable):
        raise InputError(f"`flags` is a collection of names, not {type(flags).__name__}")
    names = flags.split() if isinstance(flags, str) else list(flags)
    for name in names:
        if not (isinstance(name, str) and re.fullmatch(r"\w+", name)):
            raise InputError(f"{name!r} is not the name of a flag")
    return [unicodedata.normalize("NFC", name) for name in names]


def read_theory(preamble: Preamble, *, syntax: Syntax = "xorunify") -> Theory:
    signature, theory, _ = first_context(PLAIN, syntax, preamble, unlimited)
    theory = settled(Question([], signature, theory), solving=False).theory
    theory = as_whole(with_sorts(theory, signature.sorts))
    # Without a model's constants and macros, its terms would be misread.
    if isinstance(preamble, Model):
        return noted(theory, Notes(preambles=(without_layout(preamble.declarations.text),)))
    return noted(theory, Notes(preambles=(preamble.text,))) if notes_of(theory).gaps else theory


def first_context(
    theory: Theory, syntax: Syntax, preamble: Preamble | None, tick: Tick, *, tested: bool = True
) -> Context:
    """What holds where the first problem or term begins. Rules not `tested` may diverge."""
    require_syntax(syntax)
    theory = as_fragment(require_theory(theory))
    if notes_of(theory).preambles:
        context = _after_preambles(_Request(theory, theory.rules, tick))._replace(syntax=syntax)
    else:
        context = Context(with_theory(EMPTY, theory), theory, syntax)
    if isinstance(preamble, Model):
        context = context._replace(theory=noted(context.theory, Notes(warnings=preamble.warnings)))
        return _after(preamble.declarations, context, "tamarin", tick, tested)
    return context if preamble is None else _after(preamble, context, syntax, tick, tested)


@dataclass(frozen=True)
class _Request:
    """The key of a cache. It has the order of the rules, which proofs show and `==` ignores."""

    theory: Theory
    rules: tuple[Rule, ...]
    tick: Tick = field(compare=False)


@lru_cache(maxsize=16)
def _after_preambles(request: _Request) -> Context:
    """Reads the declarations that a theory carries, once for all the texts that it is used with."""
    theory, notes = request.theory, notes_of(request.theory)
    bare = with_notes(theory, notes._replace(preambles=()))
    context = Context(with_theory(EMPTY, theory), bare, "tamarin")
    for text in notes.preambles:
        context = _after(Source(text, "<theory>"), context, "tamarin", request.tick)
    return context


def _after(
    source: Source, context: Context, syntax: Syntax, tick: Tick, tested: bool = True
) -> Context:
    first, *titled = sections(source)
    reader = open_reader(first, context._replace(syntax=syntax), tick)
    if not tested:
        reader.leave_rules_untested()
    if any(reader.equations()) or titled:
        hint = "it holds `use`, `ac`, `comm` and `rule` statements, and declarations"
        raise InputError(f"{source.name}: a theory file holds no problem\nhint: {hint}")
    return context_after(reader)._replace(syntax=context.syntax)


def require_syntax(syntax: object) -> None:
    if syntax not in SYNTAXES:
        raise InputError(f"`syntax` is {' or '.join(map(repr, SYNTAXES))}, not {syntax!r}")


def require_theory(theory: Theory) -> Theory:
    if not isinstance(theory, Theory):
        raise InputError(
            f"`theory` is a Theory, not a {type(theory).__name__}\n"
            'hint: write theory=Theory("projections"), or parse_theory(text)'
        )
    return theory
