"""`solve` for Maude's notation, which prints a transcript."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xorunify.console import answering
from xorunify.console.answering import Options, Result
from xorunify.console.terminal import Status, say, warn
from xorunify.console.timing import working_on
from xorunify.maude.language.commands import Command
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.meaning.questions import Question
from xorunify.maude.reporting import Failure, command_fields, commands_of
from xorunify.maude.transcripts.line_kinds import SEPARATOR
from xorunify.model.output import CONFIRMED, plural
from xorunify.model.variant import NO_PROOF
from xorunify.solving.variants.computing import Computation
from xorunify.text.source import Source, printable
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import Budget


@dataclass
class _Answer:
    """The answer to one command, with its terms written in the module's operators.

    A variant has its substitution in `unifiers`, and its sort and term in `terms`.
    """

    result: Result = field(default_factory=Result)
    variables: list[str] = field(default_factory=list)
    unifiers: list[dict[str, str]] = field(default_factory=list)
    terms: list[tuple[str, str]] = field(default_factory=list)
    reduced: tuple[str, str] | None = None  # A sort and a term.
    bounded: bool = False  # Whether the command's bound left unifiers out.
    legend: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    failure: Failure | None = None


def solve(sources: Sequence[Source], options: Options) -> Status:
    malformed = False
    with answering.Outputs(options) as outputs:
        for source in sources:
            for command in commands_of(source, options.timeout):
                answer = _answer(command, source, options)
                if options.as_json:
                    say([json.dumps(_fields(command, source, answer, options))])
                else:
                    say(map(printable, _lines(command, answer, options)))
                for assumption in answer.assumptions:
                    warn(f"warning: {source.name}:{command.line}: {assumption}")
                if answer.failure is not None and answer.failure.malformed:
                    malformed = True
                    warn(f"error: {answer.failure.report}")
                elif answer.reduced is None:
                    placed = f"{source.name}:{command.line}:" in (answer.result.limit or "")
                    outputs.add(None if placed else f"line {command.line}", answer.result)
    return Status.BAD_INPUT if malformed else outputs.status


def _answer(command: Command, source: Source, options: Options) -> _Answer:
    answer = _Answer()
    budget = Budget(options.timeout)
    try:
        with working_on(f"line {command.line}", budget):
            question = Question(command, budget)
            answer.result.is_beyond = question.beyond is not None
            answer.assumptions = question.assumptions
            if command.asks.reduces:
                answer.reduced = question.sorted_text(question.normal_form(verify=options.verify))
                return answer
            answer.variables = question.variable_names()
            answer.legend = question.translation.legend() if options.record else []
            if command.lists_variants:
                _add_variants(answer, question, options)
                return answer
        answer.result, answer.bounded = _within_bound(question, options)
        budget.renew()  # The search may have used up the time.
        budget.phase = "printing"
        for unifier in answer.result.unifiers:
            answer.unifiers.append(question.unifier(unifier))
    except (Refusal, LimitError) as error:
        answer.failure = Failure.of(error, source, command)
        shown = answer.result.unifiers[: len(answer.unifiers)]
        limit = answer.result.limit or answer.failure.summary
        answer.result = replace(answer.result, unifiers=shown, limit=limit)
    return answer


def _add_variants(answer: _Answer, question: Question, options: Options) -> None:
    """Finds all variants, even under a bound. After a limit, `answer` has what was done so far."""
    _require_fit_for_variants(options)
    command, computation = question.command, Computation(question.problem, question.budget)
    minimize = options.minimize or command.asks.minimal
    try:
        found = computation.variants("cases", minimize=minimize, verify=options.verify)
    finally:
        answer.result.found = question.budget.found
        answer.result.explanation = computation.explanation() if options.explain else []
    question.budget.phase = "printing"
    for variant in found[: command.bound]:
        term, bindings = question.variant(variant)
        answer.result.unifiers.append(variant.substitution)
        answer.unifiers.append(bindings)
        answer.terms.append(term)
    answer.bounded = len(answer.terms) < len(found)


def _require_fit_for_variants(options: Options) -> None:
    if options.proof_file is not None:
        raise Refusal(f"--proof is refused, since {NO_PROOF}")
    given = {
        "--without": bool(options.without),
        f"--algorithm {options.algorithm}": options.algorithm != Options.algorithm,
        "--graph": options.graph_file is not None,
        "--max-unifiers": options.most is not None,
    }
    for option in filter(given.get, given):
        raise Refusal(f"{option} applies to a search for unifiers, and not to variants")


def _searched(question: Question, options: Options) -> Result:
    asked = {"a proof": options.proof_file, "a graph": options.graph_file}
    for what in filter(asked.get, asked):
        question.require_in_class(what)
    if options.algorithm in ("general", "optimized"):
        question.require_in_class(f"the algorithm `{options.algorithm}`")
    try:
        return answering.answer(question.problem, options)
    except InputError:  # Its message would name the operator in our notation.
        if options.algorithm == "narrowing":
            raise Refusal("`narrowing` takes no exponents that have a kind of their own") from None
        raise Refusal(
            f"the algorithm `{options.algorithm}` does not solve problems that hold an AC "
            "operator, a product or a power of Diffie-Hellman; `guided`, the default, does"
        ) from None


def _within_bound(question: Question, options: Options) -> tuple[Result, bool]:
    """Returns at most the command's bound of unifiers, and whether there may be more.

    The search stops early if it can. It cannot if only the most general unifiers or a proof are
    wanted, since both need all unifiers.
    """
    bound = most = question.command.bound
    if bound is None or question.command.asks.sifts or options.proof_file:
        most = None
    while most is not None and (options.most is None or most < options.most):
        result = _searched(question, replace(options, most=most))
        if not result.cut_off or len(result.unifiers) >= (bound or 0):
            break
        most *= 2  # Minimizing left fewer than were asked for.
    else:
        result = _searched(question, options)
    if bound is None or len(result.unifiers) < bound:
        return result, False
    limit = None if result.cut_off else result.limit
    bounded = result.cut_off or len(result.unifiers) > bound
    return replace(result, unifiers=result.unifiers[:bound], limit=limit), bounded


def _lines(command: Command, answer: _Answer, options: Options) -> list[str]:
    lines = [SEPARATOR, command.heading()]
    lines += [f"*** {line}" for line in [*answer.legend, *answer.result.explanation]]
    if answer.reduced is not None:
        basis = [f"*** {CONFIRMED}"] * answer.result.is_beyond
        return [*lines, "result {}: {}".format(*answer.reduced), *basis]
    if answer.failure is not None and not answer.unifiers:
        return [*lines, f"*** undecided: {answer.result.limit}"]
    verb = command.asks
    noun, lines = str(verb.noun), [*lines, *verb.listing(answer.unifiers, answer.terms)]
    summary = answering.summary(answer.result, options, noun)
    if answer.result.limit is not None:
        return [*lines, "", f"*** {summary}"]
    if answer.bounded:
        count = plural(len(answer.unifiers), noun)
        qualities = ["cut at the bound", *answering.confirmation(answer.result, options)]
        return [*lines, "", f"*** {count}: {', '.join(qualities)}"]
    last = verb.last_line(bool(answer.unifiers))
    says_more = bool(answer.unifiers) or answer.result.is_narrowed
    return [*lines, "", *([last] if last else []), *[f"*** {summary}"] * says_more]


def _fields(
    command: Command, source: Source, answer: _Answer, options: Options
) -> dict[str, object]:
    fields = command_fields(command, source)
    limit = answer.result.limit
    if answer.reduced is not None:
        fields["sort"], fields["result"] = answer.reduced
    elif command.lists_variants:
        pairs = zip(answer.terms, answer.unifiers, strict=True)
        variants = [{"term": term, "substitution": bindings} for (_, term), bindings in pairs]
        fields |= {"variables": answer.variables, "variants": variants, "proved": False}
        if limit is not None:  # Every undecided command has this field, even `reduce`.
            fields["unifiers"] = []
    else:
        fields |= {"variables": answer.variables, "unifiers": answer.unifiers}
    fields["complete"] = limit is None and not answer.bounded
    if limit is not None:
        fields |= {"limit": limit, "found": answer.result.found}
    fields |= answering.basis_fields(answer.result, options)
    if answer.assumptions:
        fields["warnings"] = answer.assumptions
    if options.explain:
        fields["explanation"] = [*answer.legend, *answer.result.explanation]
    return fields
