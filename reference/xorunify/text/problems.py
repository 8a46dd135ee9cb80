"""Reads terms and problems from text."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from xorunify.model.problem import Problem, as_read, sides, signature_of, with_sides
from xorunify.text.notations import Context, Syntax, context_after, open_reader
from xorunify.text.sections import Section, sections, whole
from xorunify.text.source import Source
from xorunify.text.theories import Preamble, first_context, require_theory
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import Budget, Tick, unlimited
from xorunify_normalize.terms.names import BUILT_IN
from xorunify_normalize.terms.signature import meaning_of
from xorunify_normalize.terms.term import App, Equation, Term, Var, name_of, subterms
from xorunify_normalize.theory.fragment import joined, settled
from xorunify_normalize.theory.gaps import require_no_gap
from xorunify_normalize.theory.theory import PLAIN, Theory, notes_of, with_tamarin_powers
from xorunify_normalize.theory.widening import Question, namesakes


class Refused(NamedTuple):
    """A problem that reached a limit while it was read. Its neighbours in the file still count."""

    name: str | None
    error: LimitError


def parse_term(text: str, *, theory: Theory = PLAIN, syntax: Syntax = "xorunify") -> Term:
    """The term in the text, which may start with declarations.

    >>> print(parse_term("{m}_k⁻¹ ⊕ ⟨X, a⟩"))
    {m}inv(k) + <X, a>
    """
    if not isinstance(text, str | bytes):
        raise InputError(f"<term>: expected text, not {type(text).__name__}")
    return read_terms_in([text], theory, unlimited, syntax=syntax)[0][0]


def parse_problem(text: str, *, theory: Theory = PLAIN, syntax: Syntax = "xorunify") -> Problem:
    """The one problem in the text. Its own `use` and `rule` statements add to `theory`.

    >>> parse_problem("vars x; x + a =? Y").variables
    (Var('x'), Var('Y'))
    """
    return as_problem(Source(text, "<problem>"), theory=theory, syntax=syntax)


def parse_problems(
    text: str | bytes, *, theory: Theory = PLAIN, syntax: Syntax = "xorunify"
) -> list[Problem]:
    """All problems in the content of a problem file. Bytes are decoded as a file is."""
    return accepted(iter_problems(Source(text, "<problems>"), theory=theory, syntax=syntax))


def as_problem(
    problem: Problem | Source | str,
    timeout: float | None = None,
    *,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
) -> Problem:
    """The problem, with `theory` added to its own."""
    if isinstance(problem, Problem):
        if not (require_theory(theory).use or theory.rules or theory.ac or theory.comm):
            return problem
        question = Question(sides(problem), signature_of(problem), problem.theory)
        return with_sides(problem, joined(question, theory))
    source = problem if isinstance(problem, Source) else Source(problem, "<problem>")
    found = accepted(iter_problems(source, timeout, theory=theory, syntax=syntax))
    if len(found) > 1:
        raise InputError(f"expected one problem, found {len(found)}; use parse_problems")
    return found[0]


def accepted(problems: Iterable[Problem | Refused]) -> list[Problem]:
    """Reads them all first, so that a malformed problem outranks an earlier one past a limit."""
    problems = list(problems)
    for refused in (problem for problem in problems if isinstance(problem, Refused)):
        raise refused.error
    return [problem for problem in problems if isinstance(problem, Problem)]


def read_terms_in(
    given: Sequence[Term | str],
    theory: Theory,
    tick: Tick,
    *,
    syntax: Syntax = "xorunify",
    preamble: Preamble | None = None,
) -> tuple[list[Term], Context]:
    """Reads the texts among the given terms, such that a name means the same in all of them."""
    terms, context = _read_together(given, first_context(theory, syntax, preamble, tick), tick)
    question = Question(terms, context.signature, context.theory)
    terms, signature, theory = settled(question, solving=False)
    require_no_gap(terms, theory)
    return terms, Context(signature, theory, context.syntax)


def _read_together(
    given: Sequence[Term | str], context: Context, tick: Tick
) -> tuple[list[Term], Context]:
    ready = [term for term in given if isinstance(term, Var | App)]
    known = context.signature
    if len(ready) == len(given) and not known.entries:
        return ready, context
    # Terms from Python must agree with the theory, but among themselves a name may mean two things.
    below = subterms(ready)
    known = known.extended(term for term in below if name_of(term) in known.entries)
    more = {name_of(term): meaning_of(term) for term in below if name_of(term) not in BUILT_IN}
    context = context._replace(signature=replace(known, entries={**more, **known.entries}))
    # In a Python term, mult is the group's symbol, even if only a later text brings the powers.
    of_group = namesakes(more).difference(notes_of(context.theory).own_symbols)
    terms: list[Term] = []
    for term in given:
        if not isinstance(term, Var | App):
            reader = open_reader(whole(Source(term, "<term>")), context, tick)
            term = reader.term()
            context = context_after(reader)
        terms.append(term)
    if (notes := notes_of(context.theory)).tamarin_powers:
        own = set(notes.own_symbols) - of_group
        context = context._replace(theory=with_tamarin_powers(context.theory, own))
    return terms, context


def iter_problems(
    source: Source,
    timeout: float | None = None,
    *,
    theory: Theory = PLAIN,
    syntax: Syntax = "xorunify",
    preamble: Preamble | None = None,
) -> Iterator[Problem | Refused]:
    """Each problem of a file, of which there is at least one, read when it is asked for.

    Reading each may take `timeout` seconds, and so may reading the `preamble` above them all.
    """
    try:
        common = first_context(theory, syntax, preamble, _new_tick(timeout))
    except LimitError as error:
        yield Refused(None, error)
        return
    empty = True
    for section in sections(source):
        if section.end == 0:
            continue
        try:
            reader = open_reader(section, common, _new_tick(timeout))
            equations, disequations = reader.equations()
        except LimitError as error:
            yield Refused(section.name, error)
            if section.name is None:
                return  # It may declare names for the others, which must not be misread.
            empty = False
            continue
        after = context_after(reader)
        if equations or disequations:
            empty = False
            if section.name is None:
                common = common._replace(syntax=after.syntax)
            yield _problem(section, equations, disequations, after)
        elif section.name is None:
            common = after  # Declarations above the first title hold for every problem.
        else:
            raise source.error(section.start, f"the problem {section.name} has no equation")
    if empty:
        state = "holds no equation" if source.text.strip() else "is empty"
        raise InputError(f"{source.name}: the input {state}\nhint: a problem looks like X + a =? b")


def _new_tick(timeout: float | None) -> Tick:
    return unlimited if timeout is None else Budget(timeout).tick


def _problem(
    section: Section, equations: list[Equation], disequations: list[Equation], after: Context
) -> Problem:
    try:
        return as_read(equations, disequations, section.name, after.theory, after.signature)
    except InputError as error:  # Widening may refuse a name, and knows no places.
        raise section.source.error(section.start, str(error)) from None
