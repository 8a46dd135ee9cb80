"""Reads answers in JSON or in text: unifiers, paired with their problems, or a term's variants."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from xorunify.model.problem import Problem, nodes
from xorunify.model.variant import Variant, terms_of
from xorunify.text.json import decoding
from xorunify.text.json.answers import answer_scope, variants_from_values
from xorunify.text.json.answers import from_values as from_values
from xorunify.text.native.diagnosis import ANSWERS
from xorunify.text.notations import reader_for, stated_syntax
from xorunify.text.sections import Section, sections, whole
from xorunify.text.source import Source, printable
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.signature import EMPTY
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.term import subterms
from xorunify_normalize.theory.theory import with_theory

# Names in an answer take their meaning from its problem, so reading waits until that is known.
Answer: TypeAlias = Callable[[Problem, Tick], list[Bindings]]

_JSON_START = re.compile(r'\s*(?:\[|\{\s*")')
# At the start of a line, these show that a file is no answer in text.
_NOT_TEXT = re.compile(r'^[^\S\n]*(```|~~~|\[[^\S\n]*[]{\n]|\{[^\S\n]*")', re.MULTILINE)
_STATEMENT = re.compile(r"^[^\S\n]*+(?!#|//|%)\S|^[^#%/\n]*;", re.MULTILINE)
_UNIFIER = re.compile(r"^(?:[^#%/\n]*;)?[^\S\n]*(?:\{|no[^\S\n]+unifier)", re.MULTILINE)


def from_source(
    source: Source, problems: Sequence[Problem], syntax: str | None = None
) -> list[Answer]:
    """The answer to each problem. Without a `syntax`, each is read in that of its problem."""
    found = (_in_json if _JSON_START.match(source.text) else _in_text)(source, syntax)
    if not found:
        hint = "an empty set of unifiers is written `no unifier`, or [] in JSON"
        raise InputError(f"{source.name}: there is no answer here\nhint: {hint}")
    if all(name is None for name, _ in found) or (len(problems) == 1 and not problems[0].name):
        if len(found) != len(problems):
            counts = f"{len(found)} answer(s) for {len(problems)} problem(s)"
            raise InputError(f"{source.name}: {counts}")
        return [answer for _, answer in found]
    by_name = dict(found)
    if len(by_name) < len(found):
        raise InputError(f"{source.name}: two answers name the same problem")
    if strays := by_name.keys() - {problem.name for problem in problems}:
        stray = min("without a name" if name is None else f"named {name!r}" for name in strays)
        raise InputError(f"{source.name}: there is an answer, but no problem, {stray}")
    for problem in problems:
        if problem.name not in by_name:
            raise InputError(f"{source.name}: no answer to {problem.name or 'the first problem'}")
    return [by_name[problem.name] for problem in problems]


def _in_json(source: Source, syntax: str | None) -> list[tuple[str | None, Answer]]:
    found: list[tuple[str | None, Answer]] = []
    values = decoding.load_all(source)
    if (
        len(values) == 1
        and isinstance(only := values[0], list)
        and only
        and all(map(_is_answer, only))
    ):
        values = only  # These are the values of JSON Lines, gathered into one list.
    for value in values:
        name = value.get("name") if isinstance(value, dict) else None
        if not isinstance(name, str | None):
            raise InputError(f'{source.name}: "name" must be a string or null')
        name = name and unicodedata.normalize("NFC", name)
        place = source.name if name is None else f"{source.name}, problem {printable(name)}"
        found.append((name, partial(from_values, value, place=place, syntax=syntax)))
    return found


def _is_answer(value: object) -> bool:
    unifiers = value.get("unifiers") if isinstance(value, dict) else None
    return isinstance(unifiers, list) and all(isinstance(unifier, dict) for unifier in unifiers)


def _require_text(section: Section) -> None:
    if stray := _NOT_TEXT.search(section.code):
        cause, hint = "an answer in JSON starts with its first bracket", "remove what is above it"
        if stray[1][0] in "`~":
            cause, hint = "a Markdown fence is no part of an answer", "remove the fence's lines"
        raise section.source.error(stray.start(1), cause, hint)


def _in_text(source: Source, default: str | None) -> list[tuple[str | None, Answer]]:
    first, *titled = sections(source)
    _require_text(first)
    first, syntax = stated_syntax(first, default or "")
    if (_UNIFIER if titled else _STATEMENT).search(first.code, first.body, first.end):
        return [(s.name, partial(_from_sections, [s], syntax)) for s in (first, *titled)]
    # Declarations above the first title hold for every answer.
    return [(section.name, partial(_from_sections, [first, section], syntax)) for section in titled]


def _from_sections(
    parts: Sequence[Section], default: str, problem: Problem, tick: Tick
) -> list[Bindings]:
    *above, last = parts
    section, syntax = stated_syntax(last, default)
    scope = answer_scope(problem, syntax)
    unifiers: list[Bindings] | None = None
    for part in (*above, section):
        if unifiers is not None:
            raise part.source.error(0, "this answer stands above the first `problem` line")
        part.require_within_limits(each_statement=True, tick=tick)
        unifiers = reader_for(part, scope, problem.theory, tick).unifiers()
    if unifiers is None:
        cause = "this answer has neither a unifier nor the line `no unifier`"
        raise section.source.error(section.start, cause)
    return unifiers


def claimed_variants(
    given: object, problem: Problem, tick: Tick, syntax: str | None = None
) -> list[Variant]:
    """Reads a `Source`, or values. Without a `syntax`, text is in that of the problem."""
    place = given.name if isinstance(given, Source) else "<answer>"
    if isinstance(given, Source) and not _JSON_START.match(given.text):
        variants = _variants_in_text(given, problem, tick, syntax)
    else:
        values = decoding.load(given) if isinstance(given, Source) else given
        variants = variants_from_values(values, problem, tick, place, syntax)
    # Python terms may give a name a second meaning, which the engine for variants would confuse.
    known = with_theory(EMPTY, problem.theory).extended(nodes(problem))
    for number, variant in enumerate(variants, start=1):
        tick()
        try:
            known.extended(subterms(terms_of(variant)))
        except InputError as error:
            raise InputError(f"{place}, variant {number}: {error}") from None
    return variants


def _variants_in_text(
    source: Source, problem: Problem, tick: Tick, default: str | None
) -> list[Variant]:
    section, syntax = stated_syntax(whole(source), default or "")
    _require_text(section)
    section.require_within_limits(each_statement=True, tick=tick)
    reader = reader_for(section, answer_scope(problem, syntax), problem.theory, tick)
    if not (variants := list(reader.variants())):
        raise InputError(f"{source.name}: there is no variant here\nhint: {ANSWERS['variants']}")
    return variants
