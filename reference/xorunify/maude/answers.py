"""Answers one command, in the module's operators."""

from dataclasses import dataclass, field, replace

from xorunify.console import answering
from xorunify.console.answering import Options, Result
from xorunify.console.timing import working_on
from xorunify.maude.language.commands import Command
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.meaning.least_sorts import least_sort
from xorunify.maude.meaning.questions import Question
from xorunify.maude.reporting import Failure
from xorunify.model.variant import NO_PROOF
from xorunify.solving.variants.computing import Computation
from xorunify.text.source import Source
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import Budget


@dataclass
class Answer:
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
    failure: Failure | None = None


def answer_to(command: Command, source: Source, options: Options) -> Answer:
    answer = Answer()
    budget = Budget(options.timeout)
    try:
        with working_on(f"line {command.line}", budget):
            question = Question(command, budget)
            if command.asks.reduces:
                tree = question.normal_form()
                sort = least_sort(question.signature, tree, budget.tick)
                answer.reduced = sort, question.text(tree)
                return answer
            answer.variables = question.variable_names()
            answer.legend = question.translation.legend() if options.record else []
            if command.lists_variants:
                _add_variants(answer, question, options)
                return answer
        answer.result, answer.bounded = _within_bound(question, options)
        question.budget = Budget(options.timeout)  # The search may have used up the first budget.
        question.budget.phase = "printing"
        for unifier in answer.result.unifiers:
            answer.unifiers.append(question.unifier(unifier))
    except (Refusal, LimitError) as error:
        answer.failure = Failure.of(error, source, command)
        shown = answer.result.unifiers[: len(answer.unifiers)]
        limit = answer.result.limit or answer.failure.summary
        answer.result = replace(answer.result, unifiers=shown, limit=limit)
    return answer


def _add_variants(answer: Answer, question: Question, options: Options) -> None:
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
        sort, term, bindings = question.variant(variant)
        answer.result.unifiers.append(variant.substitution)
        answer.unifiers.append(bindings)
        answer.terms.append((sort, term))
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
    try:
        return answering.answer(question.problem, options)
    except InputError:  # Its message would name the operator in our notation.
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
