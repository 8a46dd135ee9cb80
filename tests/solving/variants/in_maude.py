"""Asks Maude, through its bindings, for irredundant variants. As a program, it answers `ask`."""

import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile

from tests.support import PATIENCE, ROOT
from xorunify import Problem, Substitution, Var, Variant
from xorunify_props.conform.protocol import request_line
from xorunify_props.maude_adapter.answers import read_unifier
from xorunify_props.maude_adapter.problem import MaudeProblem

_TERM = Var("TheTerm")


def ask(questions, seconds):
    """The variants of each term in its theory, or None if Maude needs more processor time."""
    done = subprocess.run(
        [sys.executable, "-m", __name__],
        input=pickle.dumps((questions, seconds)),
        stdout=subprocess.PIPE,
        cwd=ROOT,
        timeout=PATIENCE + 10 * seconds * len(questions),
        check=True,
    )
    return pickle.loads(done.stdout)


class _Question(MaudeProblem):
    def variants(self):
        taken = {*self._names.aliases, *(x.name for x in self._variables.values())}
        for term, bindings in self._equations[0][0].get_variants(irredundant=True):
            values = {self._variables[x.getVarName()]: value for x, value in bindings}
            read = read_unifier({**values, _TERM: term}, self._names, taken)
            yield Variant(read.pop(_TERM), Substitution(read))


def _in_a_fork(term, theory, seconds):
    """Maude cannot be interrupted, and some small terms take it hours."""
    request = json.loads(request_line(1, Problem([(term, term)], theory=theory)))
    with tempfile.TemporaryFile() as reply:
        if not (child := os.fork()):
            question = _Question(request["equations"], request.get("theory"))
            signal.setitimer(signal.ITIMER_PROF, seconds)
            pickle.dump(list(question.variants()), reply)
            reply.flush()
            os._exit(0)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert status in (0, -signal.SIGPROF), (term, status)
        reply.seek(0)
        return None if status else pickle.load(reply)


if __name__ == "__main__":
    asked, allowed = pickle.load(sys.stdin.buffer)
    pickle.dump([_in_a_fork(*question, allowed) for question in asked], sys.stdout.buffer)
