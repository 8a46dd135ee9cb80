"""The JSON Lines protocol, from the side that asks. docs/testing.md describes it."""

import json
import time
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace

from xorunify import InputError, LimitError, Problem, Theory
from xorunify.model.problem import sides
from xorunify.solving.oracle import Rules
from xorunify.text.json.decoding import load as load_json
from xorunify.text.json.trees import tree_texts
from xorunify.text.source import Source, printable
from xorunify_normalize.terms.term import Equation, sides_of, variables
from xorunify_normalize.theory.theory import without_idle_pairing
from xorunify_props.conform.child import Child, Misbehaviour
from xorunify_props.conform.outcome import Kind, Outcome
from xorunify_props.conform.report import as_asked
from xorunify_props.conform.subject import Subject
from xorunify_props.conform.tasks import UNIFIERS, Task

_LOG_HINT = "standard output is for replies alone, one a line; send all else to standard error"


def request_line(number: int, problem: Problem, task: Task = UNIFIERS) -> bytes:
    """The fields `ask`, `theory` and `disequations` are left out where they have their defaults."""
    fields = {"id": str(number)} | ({} if task is UNIFIERS else {"ask": json.dumps(task.name)})
    unknowns = variables(sides(problem)[:: 1 if task is UNIFIERS else 2])
    fields["variables"] = json.dumps([variable.name for variable in unknowns])
    if task.is_about_terms:
        (fields["term"],) = tree_texts(sides(problem)[:1])
    else:
        fields["equations"] = _pairs(problem.equations)
    fields["text"] = json.dumps(as_asked(problem, task))
    if problem.theory:
        fields["theory"] = _theory(without_idle_pairing(problem.theory))
    if problem.disequations:
        fields["disequations"] = _pairs(problem.disequations)
    return ("{" + ", ".join(f'"{key}": {value}' for key, value in fields.items()) + "}\n").encode()


def _pairs(pairs: Sequence[Equation]) -> str:
    trees = tree_texts(sides_of(pairs))
    return f"[{', '.join(f'[{s}, {t}]' for s, t in zip(trees[::2], trees[1::2], strict=True))}]"


def _theory(theory: Theory) -> str:
    """The rules of the named theories are spelled out, so that a client needs no table of them."""
    rules = _pairs([(rule.left, rule.right) for rule in theory.all_rules])
    use, sorts = json.dumps(theory.use), json.dumps(theory.sorts)
    axioms = {"ac": theory.ac, "comm": theory.comm}
    more = "".join(
        f', "{key}": {json.dumps(symbols)}' for key, symbols in axioms.items() if symbols
    )
    return f'{{"use": {use}, "rules": {rules}, "sorts": {sorts}{more}}}'


class Command(Subject, AbstractContextManager["Command"]):
    """A solver that is a program. It is started when needed, and again after it has misbehaved."""

    can_restart = True

    def __init__(
        self, words: Sequence[str], rules: Rules, timeout: float, task: Task = UNIFIERS
    ) -> None:
        super().__init__(rules, timeout, task)
        self._words = words
        self._timeout = timeout
        self._child: Child | None = None
        # The id of the last request. Each process counts from 1, so that a replay is exact.
        self._turn = 0

    def __exit__(self, kind: object, *error: object) -> None:
        if kind is None:
            self.restart()
        self._stop()

    def restart(self) -> None:
        try:
            if self._child is not None:
                self._child.finish()
        finally:
            self._stop()

    def ask(self, problem: Problem) -> Outcome:
        turn = self._turn + 1
        try:
            request = request_line(turn, problem, self.task)
        except LimitError as error:
            return Outcome(problem, Kind.UNDECIDED, f"it was not asked: {error}")
        self._child, self._turn = self._child or Child(self._words), turn
        start, line = time.monotonic(), b""
        try:
            reply = _reply(line := self._child.exchange(request, self._timeout), turn)
            if self._child.replied_unasked:
                raise Misbehaviour(Kind.NOT_READING, "it replied before it had read its input")
        except Misbehaviour as error:
            seconds = time.monotonic() - start
            outcome = Outcome(problem, error.kind, str(error), stderr=self._stop())
            printed = line.decode(errors="replace") if error.kind is not Kind.FLOOD else ""
            return replace(outcome, turn=turn, seconds=seconds, reply=printed or None)
        seconds = time.monotonic() - start
        if reply.get("unsupported") is True:
            return Outcome(problem, Kind.UNSUPPORTED, turn=turn, seconds=seconds)
        if (field := self.task.field) in reply:
            outcome = self.read(problem, reply)
        else:
            cause = f'the reply lacks "{field}" and "unsupported"'
            outcome = Outcome(problem, Kind.MALFORMED, cause)
        return replace(outcome, turn=turn, seconds=seconds, reply=line.decode(errors="replace"))

    def _stop(self) -> str:
        stderr = "" if self._child is None else self._child.close()
        self._child, self._turn = None, 0
        return stderr


def _reply(line: bytes, number: int) -> dict[str, object]:
    try:
        reply = load_json(Source(line, "the reply"))
    except LimitError as error:
        raise Misbehaviour(Kind.FLOOD, str(error)) from None
    except InputError as error:
        raise Misbehaviour(Kind.NOT_JSON, f"{error}\n{_LOG_HINT}") from None
    shown = printable(line[:200].decode(errors="replace"))
    if not isinstance(reply, dict):
        raise Misbehaviour(Kind.NOT_JSON, f"the reply is not a JSON object: {shown}\n{_LOG_HINT}")
    if isinstance(reply.get("id"), bool) or reply.get("id") != number:
        raise Misbehaviour(Kind.WRONG_ID, f'the reply should have "id": {number}, but is {shown}')
    return reply
