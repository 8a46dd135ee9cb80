"""What a run asks for: unifiers, matchers, variants or normal forms.

Each question travels as a problem, so that one set of tools names, shrinks and saves them all. For
matchers, a left side is a pattern and a right side its target. A term t travels as t =? t.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

from xorunify import InputError, LimitError, Problem, Substitution, Theory, Variant, Verdict
from xorunify.model.problem import about, renamed, sides, signature_of
from xorunify.model.variant import NO_PROOF, VariantVerdict, term_of
from xorunify.solving.algorithms import start
from xorunify.solving.matchers import Matching
from xorunify.solving.oracle import Rules, judge_all
from xorunify.solving.variants import judging, soundness
from xorunify.solving.variants.computing import Computation
from xorunify.text.answers import claimed_variants, from_values
from xorunify_normalize import equality
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.modulo.translation import NO_RULES_FOR_POWERS
from xorunify_normalize.terms.signature import EMPTY
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.term import ZERO, equations_of, name_of, subterms
from xorunify_normalize.theory.fragment import for_generating
from xorunify_normalize.theory.gaps import require_no_gap
from xorunify_normalize.theory.theory import has_powers, notes_of, with_theory
from xorunify_normalize.theory.widening import Question, Widening
from xorunify_props.affordability import has_few_variants, is_affordable
from xorunify_props.conform.outcome import Kind, Member
from xorunify_props.generation import Generator

Ask: TypeAlias = Literal["unifiers", "matchers", "variants", "normal-forms"]
_Case: TypeAlias = tuple[Problem, Sequence[Member]]


class Ruling(NamedTuple):
    kind: Kind
    verdict: Verdict | VariantVerdict | None = None
    detail: str = ""


class Task:
    """Asks for unifiers. The other tasks say how they differ."""

    name: Ask = "unifiers"
    field = "unifiers"  # The field of a reply that holds the answer.
    noun = "unifier"
    is_about_terms = False

    def require_fit(self, rules: Rules, disequations: bool) -> None:
        """Refuses the options that make no sense for the task."""
        if disequations and self.name != "unifiers":
            raise InputError(f"a question about {self.name} has no disequations")

    def theory(self, theory: Theory) -> Theory:
        """The theory in which problems are generated."""
        return theory

    def posed(self, problem: Problem) -> Problem:
        """A user's problem as a question of this task."""
        self.require_fit(Rules(), bool(problem.disequations))
        return problem

    def draw(self, generator: Generator, name: str) -> Problem:
        return generator.problem(name)

    def is_affordable(self, problem: Problem) -> bool:
        return is_affordable(problem)

    def read(self, answer: object, problem: Problem, tick: Tick) -> list[Member]:
        """Reads what a function returned, or a whole reply. Raises InputError."""
        if isinstance(answer, Mapping) and self.field in answer:
            answer = {"unifiers": answer[self.field], "let": answer.get("let", {})}
        return list(map(Member, from_values(answer, problem, tick, "the answer")))

    def judge(self, cases: Sequence[_Case], rules: Rules, seconds: float) -> Iterator[Ruling]:
        answers = [(p, partial(_given, [m.bindings for m in members])) for p, members in cases]
        return map(_ruling, judge_all(answers, rules, seconds))

    def ours(self, problem: Problem, budget: Budget) -> list[Member]:
        return [Member({**u}) for u in start(problem, budget).solve(minimize=True, verify=True)]


def _given(bindings: list[Bindings], problem: Problem, tick: Tick) -> list[Bindings]:
    return bindings


def _ruling(verdict: Verdict | VariantVerdict | InputError) -> Ruling:
    """An answer with several faults counts as unsound before it counts as incomplete."""
    if isinstance(verdict, InputError):
        return Ruling(Kind.MALFORMED, detail=str(verdict))
    if verdict.status != "fail":
        return Ruling(Kind.PASS if verdict.ok else Kind.UNDECIDED, verdict)
    if not verdict.sound:
        return Ruling(Kind.UNSOUND, verdict)
    return Ruling(Kind.NOT_MINIMAL if verdict.complete else Kind.INCOMPLETE, verdict)


class _Matchers(Task):
    name, field, noun = "matchers", "matchers", "matcher"

    def draw(self, generator: Generator, name: str) -> Problem:
        return generator.matching(name)

    def is_affordable(self, problem: Problem) -> bool:
        return is_affordable(Matching(problem).frozen)

    def judge(self, cases: Sequence[_Case], rules: Rules, seconds: float) -> Iterator[Ruling]:
        matchings, frozen = list[Matching](), list[_Case]()
        for problem, members in cases:
            terms = subterms(t for member in members for t in member.terms)
            matchings.append(matching := Matching(problem, set(map(name_of, terms))))
            frozen.append((matching.frozen, [Member(matching.freeze(m.bindings)) for m in members]))
        for matching, ruling in zip(matchings, super().judge(frozen, rules, seconds), strict=True):
            if isinstance(ruling.verdict, Verdict) and ruling.kind is not Kind.PASS:
                ruling = ruling._replace(verdict=_thawed(ruling.verdict, matching))
            yield ruling

    def ours(self, problem: Problem, budget: Budget) -> list[Member]:
        return [Member({**matcher}) for matcher in Matching(problem).solve(budget)]


def _thawed(verdict: Verdict, matching: Matching) -> Verdict:
    """The verdict with its witnesses in the variables of the target, as the solver was asked."""
    unsound, missed, redundant = verdict.unsound, verdict.missed, verdict.redundant
    if unsound is not None:
        s, t, left, right = matching.thawed([*unsound.equation, unsound.left, unsound.right])
        answer = matching.thaw(unsound.answer)
        unsound = replace(unsound, answer=answer, equation=(s, t), left=left, right=right)
    if redundant is not None:
        values = zip(redundant.matcher, matching.thawed(redundant.matcher.values()), strict=True)
        redundant = replace(redundant, matcher=Substitution(dict(values)))
    equations = equations_of(matching.thawed(sides(verdict.problem)))
    return replace(
        verdict,
        problem=Problem(equations, verdict.problem.name, theory=verdict.problem.theory),
        unsound=unsound,
        missed=None if missed is None else matching.thaw(missed),
        redundant=redundant,
    )


class _AboutTerms(Task):
    is_about_terms = True

    def require_fit(self, rules: Rules, disequations: bool) -> None:
        super().require_fit(rules, disequations)
        if rules.needs_proof:
            cause = NO_PROOF if self.name == "variants" else "normal forms have no proof"
            raise InputError(f"nothing can be certified, since {cause}")
        if rules.triangular:
            raise InputError(f"only unifiers and matchers can be triangular, not {self.name}")

    def theory(self, theory: Theory) -> Theory:
        if notes_of(theory := for_generating(theory)).tamarin_powers:
            theory = Widening(with_theory(EMPTY, theory), theory).theory
        if has_powers(theory):
            raise InputError(NO_RULES_FOR_POWERS)
        return theory

    def posed(self, problem: Problem) -> Problem:
        if len(terms := sides(problem)) != 2 or terms[0] is not terms[1] or problem.disequations:
            cause = f"a question about the {self.name} of a term t is written t =? t"
            raise InputError(f"the problem {problem.name}: {cause}")
        problem = renamed(
            about(Question(terms[:1], signature_of(problem), problem.theory)), problem.name
        )
        self.theory(problem.theory)
        return problem

    def judge(self, cases: Sequence[_Case], rules: Rules, seconds: float) -> Iterator[Ruling]:
        for problem, members in cases:
            variants = [Variant(m.term or ZERO, Substitution(m.bindings)) for m in members]
            try:
                yield self._judge(problem, variants, rules, Budget(seconds))
            except InputError as error:
                yield _ruling(error)
            except LimitError as error:
                yield Ruling(Kind.UNDECIDED, detail=str(error))

    def _judge(
        self, problem: Problem, given: list[Variant], rules: Rules, budget: Budget
    ) -> Ruling:
        raise NotImplementedError


class _Variants(_AboutTerms):
    name, field, noun = "variants", "variants", "variant"

    def draw(self, generator: Generator, name: str) -> Problem:
        return generator.with_variants(name)

    def is_affordable(self, problem: Problem) -> bool:
        return has_few_variants(problem)

    def read(self, answer: object, problem: Problem, tick: Tick) -> list[Member]:
        variants = claimed_variants(answer, problem, tick)
        return [Member({**variant.substitution}, variant.term) for variant in variants]

    def _judge(
        self, problem: Problem, given: list[Variant], rules: Rules, budget: Budget
    ) -> Ruling:
        minimal = rules.require_minimal
        return _ruling(judging.judge(problem, lambda *_: given, budget, require_minimal=minimal))

    def ours(self, problem: Problem, budget: Budget) -> list[Member]:
        variants = Computation(problem, budget).variants("cases", minimize=True, verify=True)
        return [Member({**variant.substitution}, variant.term) for variant in variants]


class _NormalForms(_AboutTerms):
    name, field, noun = "normal-forms", "normal_form", "normal form"

    def require_fit(self, rules: Rules, disequations: bool) -> None:
        super().require_fit(rules, disequations)
        if rules.require_minimal:
            raise InputError("a normal form is no set, so it cannot be required to be minimal")

    def draw(self, generator: Generator, name: str) -> Problem:
        return generator.reducible(name)

    def is_affordable(self, problem: Problem) -> bool:
        return True

    def read(self, answer: object, problem: Problem, tick: Tick) -> list[Member]:
        """A normal form is read as the variant that has the empty substitution."""
        lets: object = {}
        if isinstance(answer, Mapping) and self.field in answer:
            answer, lets = answer[self.field], answer.get("let", {})
        try:
            (variant,) = claimed_variants({"variants": [(answer, {})], "let": lets}, problem, tick)
        except InputError as error:
            raise InputError(str(error).replace(", variant 1", "")) from None
        return [Member({}, variant.term)]

    def _judge(
        self, problem: Problem, given: list[Variant], rules: Rules, budget: Budget
    ) -> Ruling:
        claimed, theory = given[0].term, problem.theory
        require_no_gap([claimed], theory)
        ours, its = equality.normal_forms([term_of(problem), claimed], theory, budget.tick)
        if ours is not its:
            return Ruling(Kind.UNSOUND, detail="the reply does not equal the term")
        if not soundness.is_written_as(claimed, ours, theory, budget.tick):
            return Ruling(Kind.NOT_NORMAL, detail="the reply equals the term, but is reducible")
        return Ruling(Kind.PASS)

    def ours(self, problem: Problem, budget: Budget) -> list[Member]:
        (form,) = equality.normal_forms([term_of(problem)], problem.theory, budget.tick)
        return [Member({}, form)]


UNIFIERS = Task()
TASKS = {task.name: task for task in (UNIFIERS, _Matchers(), _Variants(), _NormalForms())}


def task_named(name: str) -> Task:
    for task in TASKS.values():
        if task.name == name:
            return task
    raise InputError(f"`ask` is one of {', '.join(TASKS)}, not {name!r}")
