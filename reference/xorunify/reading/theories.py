"""Theories from text, and what a theory or its file sets up for the texts below it."""

import re

from xorunify.model import widening
from xorunify.model.problem import with_theory
from xorunify.notations.tamarin.models import is_model, model_in
from xorunify.reading.syntaxes import SYNTAXES, Context, Syntax, context_after, open_reader
from xorunify.syntax.sections import Section, sections
from xorunify.syntax.source import Source
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.signature import EMPTY
from xorunify_normalize.theory.notes import Notes
from xorunify_normalize.theory.theory import (
    PLAIN,
    Theory,
    noted,
    notes_of,
    with_notes,
    with_sorts,
)


def parse_theory(text: str | bytes, *, syntax: Syntax = "xorunify") -> Theory:
    """The theory that `use`, `ac` and `rule` statements give, with the sorts that are declared.

    The text may also be a whole Tamarin model.

    >>> parse_theory("use projections; vars N : fresh")
    Theory(use=['projections'], sorts=['fresh'])
    """
    return read_theory(Source(text, "<theory>"), syntax=syntax)


def read_theory(source: Source, *, syntax: Syntax = "xorunify") -> Theory:
    signature, theory, _ = first_context(PLAIN, syntax, source)
    theory = with_sorts(widening.for_equality([], signature, theory).theory, signature.sorts)
    # Without a model's constants and macros, its terms would be misread.
    if is_model(source):
        text = re.sub("  +", " ", model_in(source).declarations.code)
        return noted(theory, Notes(preambles=(text,)))
    return noted(theory, Notes(preambles=(source.text,))) if notes_of(theory).gaps else theory


def first_context(theory: Theory, syntax: Syntax, preamble: Source | None) -> Context:
    """What holds where the first problem or term begins."""
    require_syntax(syntax)
    context = Context(with_theory(EMPTY, require_theory(theory)), theory, syntax)
    if (notes := notes_of(theory)).preambles:
        context = context._replace(theory=with_notes(theory, notes._replace(preambles=())))
        for text in notes.preambles:
            context = _after(Source(text, "<theory>"), context, "tamarin")
    return context if preamble is None else _after(preamble, context, syntax)


def _after(preamble: Source, context: Context, syntax: Syntax) -> Context:
    titled: list[Section] = []
    if is_model(preamble):
        first, warnings = model_in(preamble)
        context = context._replace(theory=noted(context.theory, Notes(warnings=warnings)))
        syntax = "tamarin"
    else:
        first, *titled = sections(preamble)
    reader = open_reader(first, context._replace(syntax=syntax), unlimited)
    if any(reader.equations()) or titled:
        hint = "it holds `use`, `ac` and `rule` statements, and declarations"
        raise InputError(f"{preamble.name}: a theory file holds no problem\nhint: {hint}")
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
