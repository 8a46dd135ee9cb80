"""Judges another solver's answer to a problem: whether it is sound, complete and minimal."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from xorunify.checking import soundness, subsumption
from xorunify.checking.foreign import for_comparing
from xorunify.checking.soundness import Hold
from xorunify.model.problem import Problem
from xorunify.model.verdict import Redundant, Unsound, Verdict
from xorunify.solving.algorithms import start
from xorunify.solving.batches import in_batches
from xorunify.solving.evidence.certifying import certify, certify_users
from xorunify.solving.guided_search import GuidedSearch
from xorunify.solving.hints import likely_misreadings
from xorunify.solving.renaming import normalize_all
from xorunify.text.answers import Answer
from xorunify_normalize import egraph, equality
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import Budget
from xorunify_normalize.terms.substitution import Bindings, Substitution, substitute, unfold


@dataclass(frozen=True, kw_only=True)
class Rules:
    """How an answer is read, what it must satisfy, and whether a pass must be proved."""

    triangular: bool = False
    require_complete: bool = True
    require_minimal: bool = False
    certify: bool = False
    verified_checker: str | None = None  # The path of that program. It implies `certify`.
    keeps_proof: bool = False  # Whether the verdict holds the proof file. It implies `certify`.

    @property
    def needs_proof(self) -> bool:
        return self.certify or self.keeps_proof or self.verified_checker is not None


def judge(problem: Problem, answer: Answer, rules: Rules, budget: Budget) -> Verdict:
    """Raises InputError if the answer cannot be read. At a limit, the rest stays undecided."""
    trial = _Trial(problem, rules, budget, egraph.hold)
    try:
        trial.run(answer)
    except LimitError as error:
        return trial.verdict(limit=str(error))
    return trial.verdict()


def judge_all(
    cases: Iterable[tuple[Problem, Answer]], rules: Rules, timeout: float | None
) -> Iterator[Verdict | InputError]:
    """Yields what `judge` returns or raises for each case. Batching may read an answer twice."""

    def alone(case: tuple[Problem, Answer]) -> Verdict | InputError:
        try:
            return judge(*case, rules, Budget(timeout))
        except InputError as error:
            return error

    return in_batches(cases, partial(draft, rules=rules), alone, timeout)


def draft(case: tuple[Problem, Answer], budget: Budget, hold: Hold, rules: Rules) -> Verdict:
    """Judges as if `hold` were always right. Unlike `judge`, it raises LimitError at a limit."""
    problem, answer = case
    trial = _Trial(problem, rules, budget, hold)
    trial.run(answer)
    return trial.verdict()


class _Trial:
    """Decides soundness, completeness and minimality in turn. Each is None until it is known."""

    def __init__(self, problem: Problem, rules: Rules, budget: Budget, hold: Hold) -> None:
        self._problem = problem  # In a wider theory, if the answer needs that.
        self._rules = rules
        self._budget = budget
        self._hold = hold
        self._given: list[Bindings] = []
        self._known = Verdict(
            problem=problem,
            require_complete=rules.require_complete,
            require_minimal=rules.require_minimal,
        )

    def run(self, answer: Answer) -> None:
        problem, rules = self._known.problem, self._rules
        self._given = answer(problem, self._budget.tick)
        unifiers = [_substitution(b, n, problem, rules) for n, b in enumerate(self._given, start=1)]
        self._problem, unifiers = for_comparing(problem, unifiers, whole=rules.needs_proof)
        unsound = self._find_unsound(unifiers)
        self._known = replace(self._known, sound=unsound is None, unsound=unsound)
        if rules.require_complete:
            self._decide_completeness(unifiers)
        redundant = self._find_redundant(unifiers)
        self._known = replace(self._known, minimal=redundant is None, redundant=redundant)

    def verdict(self, limit: str | None = None) -> Verdict:
        known, rules = self._known, self._rules
        wrong = False in (known.sound, known.complete)
        notes = likely_misreadings(known.problem, self._given, rules.triangular) if wrong else ()
        return replace(
            known,
            # A witness can be printed only beside the problem whose names and theory it has.
            problem=self._problem if wrong or known.minimal is False else known.problem,
            certified=rules.needs_proof and known.complete is not None,
            verified_checker=rules.verified_checker is not None and known.complete is not None,
            limit=limit,
            notes=tuple(notes),
        )

    def _find_unsound(self, unifiers: Sequence[Substitution]) -> Unsound | None:
        self._budget.phase = "checking soundness"
        tick = self._budget.tick
        failure = soundness.first_failure(self._problem, unifiers, tick, self._hold)
        if failure is None:
            return None
        index, kind, sides = failure
        instances = substitute(unifiers[index], sides, tick)
        left, right = equality.normal_forms(instances, self._problem.theory, tick)
        if kind == "sort":
            sides, left = (sides[0], instances[1]), sides[0]
        return Unsound(index, unifiers[index], sides, left, right, kind)

    def _decide_completeness(self, unifiers: Sequence[Substitution]) -> None:
        """An answer is complete iff it subsumes each member of some complete set."""
        problem, budget, tick = self._problem, self._budget, self._budget.tick
        run = start(problem, budget, proof=self._rules.needs_proof, shortcuts=False)
        reference = run.solve(minimize=True, verify=False)
        budget.phase = "checking completeness"
        covered = subsumption.cover(unifiers, reference, problem, tick, self._hold)
        missed = next((unifier for i, unifier in enumerate(reference) if i not in covered), None)
        is_right = missed is None and bool(self._known.sound)
        if not is_right:
            # Otherwise the reference is verified already: each member is an instance of a unifier.
            soundness.confirm(problem, reference, tick, self._hold)
        if self._rules.needs_proof:
            assert isinstance(run.search, GuidedSearch)
            if is_right:
                self._prove(run.search, unifiers)
            else:
                certify(run.search, reference, self._rules.verified_checker, write=False)
        self._known = replace(self._known, complete=missed is None, missed=missed)

    def _prove(self, search: GuidedSearch, unifiers: Sequence[Substitution]) -> None:
        """A right answer is itself proved, so that a pass need not trust the tests above."""
        program, write = self._rules.verified_checker, self._rules.keeps_proof
        text = certify_users(search, unifiers, self._problem.theory, program, write=write)
        self._known = replace(self._known, proved=True, proof=text)

    def _find_redundant(self, unifiers: Sequence[Substitution]) -> Redundant | None:
        self._budget.phase = "checking minimality"
        problem, tick = self._problem, self._budget.tick
        found = subsumption.redundancies(unifiers, problem, tick, self._hold, first_only=True)
        if not found:
            return None
        general, special, matcher = found[0]
        return Redundant(special, general, *normalize_all([matcher], problem.theory, tick))


def _substitution(bindings: Bindings, number: int, problem: Problem, rules: Rules) -> Substitution:
    """Reads the bindings as a substitution, restricted to the problem's variables."""
    values = meant(bindings, number, rules.triangular)
    return Substitution({x: values[x] for x in problem.variables if x in values})


def meant(bindings: Bindings, number: int, triangular: bool) -> Bindings:
    if (values := unfold(bindings) if triangular else bindings) is None:
        raise InputError(
            f"unifier {number} is not triangular: its bindings form a cycle, "
            "as they do when an occurs check is missing"
        )
    return values
