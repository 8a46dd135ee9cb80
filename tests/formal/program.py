"""Runs the two checkers on the text of a proof file."""

import json
import subprocess

from tests.support import ROOT
from xorunify import InputError, LimitError, ProofError, Substitution, verify_proof
from xorunify.proof import model
from xorunify.solving.evidence import writer
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.term import subterms

PROGRAM = ROOT / "build" / "xorunify-verified"
_PARTS = {
    "cases": model.Case,
    "witnesses": model.Witness,
    "offset": model.Factor,
    "chain": model.AtMost,
    "tallies": model.Tally,
}


def verified(text, program=PROGRAM):
    data = text.encode() if isinstance(text, str) else text
    done = subprocess.run([program, "-"], input=data, capture_output=True, timeout=1200)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert done.returncode in range(4)
    assert "Fatal error" not in done.stderr
    assert bool(done.stdout) == (done.returncode == 0)
    return done


def in_python(text):
    """The exit status of `xorunify verify`, and its message."""
    try:
        verify_proof(text)
    except (ProofError, InputError, LimitError) as error:
        return {ProofError: 1, InputError: 2, LimitError: 3}[type(error)], str(error)
    return 0, ""


def file_of(proofs, version=3):
    return json.dumps({"format": model.FORMAT, "version": version, "proofs": proofs})


def forged_file(forgery):
    proof = forgery.proof()
    matchers = [getattr(node, "matcher", Substitution()) for node in proof.nodes]
    values = [term for bindings in (*proof.unifiers, *matchers) for term in bindings.values()]
    rules = [side for rule in proof.problem.theory.rules for side in (rule.left, rule.right)]
    whole = proof._replace(
        terms=subterms([*proof.terms, *rules, *values]), nodes=list(map(_typed, proof.nodes))
    )
    return file_of([json.loads(writer.write(whole, unlimited).text)])


def _typed(node):
    """Forgeries write the parts of a node as bare tuples."""
    kinds = {k: v for k, v in _PARTS.items() if k in node._fields}
    parts = {k: [_typed(kind(*p)) for p in getattr(node, k)] for k, kind in kinds.items()}
    return node._replace(**parts)
