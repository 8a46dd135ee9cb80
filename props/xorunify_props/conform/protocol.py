"""The JSON Lines protocol, from the side that asks. docs/testing.md describes it."""

import json
import time
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace

from xorunify import InputError, LimitError, Problem, Theory
from xorunify.solving.oracle import Rules
from xorunify.text.json.decoding import load as load_json
from xorunify.text.json.trees import tree_texts
from xorunify.text.source import Source, printable
from xorunify_normalize.terms.term import Equation, sides_of
from xorunify_normalize.theory.theory import all_rules, wide_rules, without_idle_pairing
from xorunify_props.conform.child import Child, Misbehaviour
from xorunify_props.conform.outcome import Kind, Outcome
from xorunify_props.conform.report import untitled
from xorunify_props.conform.subject import JUDGING_SECONDS, Subject

_LOG_HINT = "standard output is for replies alone, one a line; send all else to standard error"
_NO_ANSWER = 'the reply lacks "unifiers" and "unsupported"'


def request_line(number: int, problem: Problem) -> bytes:
    """The fields `theory` and `disequations` are left out if empty, for clients of plain E."""
    fields = {
        "id": str(number),
        "variables": json.dumps([variable.name for variable in problem.variables]),
        "equations": _pairs(problem.equations),
        "text": json.dumps(untitled(problem)),
    }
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
    rules = _pairs([(rule.left, rule.right) for rule in (*all_rules(theory), *wide_rules(theory))])
    use, sorts = json.dumps(theory.use), json.dumps(theory.sorts)
    axioms = {"ac": theory.ac, "comm": theory.comm}
    more = "".join(
        f', "{key}": {json.dumps(symbols)}' for key, symbols in axioms.items() if symbols
    )
    return f'{{"use": {use}, "rules": {rules}, "sorts": {sorts}{more}}}'


class Command(Subject, AbstractContextManager["Command"]):
    """A solver that is a program. It is started when needed, and again after it has misbehaved."""

    can_restart = True

    def __init__(self, words: Sequence[str], rules: Rules, timeout: float) -> None:
        super().__init__(rules, max(timeout, JUDGING_SECONDS))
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
            request = request_line(turn, problem)
        except LimitError as error:
            return Outcome(problem, Kind.UNDECIDED, f"it was not asked: {error}")
        self._child, self._turn = self._child or Child(self._words), turn
        start = time.monotonic()
        try:
            reply = _reply(self._child.exchange(request, self._timeout), turn)
            if self._child.replied_unasked:
                raise Misbehaviour(Kind.NOT_READING, "it replied before it had read its input")
        except Misbehaviour as error:
            seconds = time.monotonic() - start
            outcome = Outcome(problem, error.kind, str(error), stderr=self._stop())
            return replace(outcome, turn=turn, seconds=seconds)
        seconds = time.monotonic() - start
        if reply.get("unsupported") is True:
            outcome = Outcome(problem, Kind.UNSUPPORTED)
        elif "unifiers" in reply:
            outcome = self.read(problem, reply)
        else:
            outcome = Outcome(problem, Kind.MALFORMED, _NO_ANSWER)
        return replace(outcome, turn=turn, seconds=seconds)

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
