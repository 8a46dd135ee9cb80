"""Fuzz targets for Maude files and transcripts, with their samples."""

import contextlib
import io
import tempfile
from functools import partial
from pathlib import Path
from unittest import mock

from tests.maude.dialogue.samples import RIGHT, prompted, replayed
from tests.maude.samples import XOR
from xorunify.console.answering import Options
from xorunify.console.proofs import ProofFile
from xorunify.console.terminal import Status
from xorunify.maude import checking, solving
from xorunify.maude.dialogue import stand_in
from xorunify.solving.oracle import Rules
from xorunify.text.source import Source
from xorunify_normalize.limits import Budget

_ASKED = f"""{XOR}variant unify f(X) + f(Y) =? f(a) + f(N:Name) .
variant match [1] X + Y <=? X .
red < a + 0, b > .
irredundant unify X + Y =? a + b .
get irredundant variants [3] f(X) + f(a) .
"""
_SAID, _PRINTED = prompted(RIGHT, RIGHT.values())


_OPTIONS = Rules(), 2, False, ProofFile(None)


def _quietly(command, *arguments):
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()),
    ):
        return command(*arguments), out.getvalue()


def maude_file(data):
    source = Source(data, "in.maude")
    _, printed = _quietly(solving.solve, [source], Options(timeout=2))
    status, _ = _quietly(checking.check, source, Source(printed, "out"), *_OPTIONS)
    assert status != Status.WRONG


def maude_transcript(data):
    _quietly(checking.check, Source(_ASKED, "in.maude"), Source(data, "out"), *_OPTIONS)


def _audited(said, printed):
    """The exit status of an audit, in which no fault of ours may occur."""
    with tempfile.TemporaryDirectory() as folder:
        status = replayed(Path(folder), said, printed, "--timeout=2")["exit"]
    assert status != Status.OUR_FAULT
    return status


def maude_client(data):
    written = ["Maude> "]
    with mock.patch.object(stand_in, "Budget", partial(Budget, 2)):
        stand_in.serve([data], written.append, has_prompts=True)
    assert "internal error" not in "".join(written) or b"internal error" in data
    assert _audited(data, "".join(written).encode(errors="backslashreplace")) != Status.WRONG


def maude_replies(data):
    _audited(_SAID, data)


SAMPLES = {
    maude_client: [_ASKED, _SAID],
    maude_replies: [_PRINTED],
    maude_file: [
        _ASKED,
        """***( a (comment) ) fmod A is sorts K M . subsort K < M . ops k (no key) : -> K [ctor] .
op {_}_ : M M -> M [prec 20 gather (& e)] . ops i (_!) : M -> M . op d : M M ~> M . endfm
mod B is pr A + BOOL . var X : [M] . eq [l] : X ! ! = X [variant label m] . --- note
eq d({X}Y:[M], Y:[M]) = X [variant] . ceq i(X) = k if X == k . rl k => no key . endm
select A .
set show timing off .
filtered variant unify [2] in B : d(X, k !) =? (k).K /\\ X =? Z:[K] .
get variants i(X) .""",
        """fmod N is pr NAT . sorts K M L . subsorts K < M < L . op k : Nat -> K [frozen] .
op _;_ : M M -> M [assoc comm] . op e : M K -> M . op d : M K ~> M . op l : L L -> L .
var X : M . eq d(e(X, Y:K), Y:K) = X [variant] . endfm
match l(X ; Y:K, X) <=? l(k(1) ; k(2), k(1)) .
unify [3] X ; Z:M =? k(0) ; Y:K .
variant unify d(X, k(1)) =? k(2) .
get variants l(d(X, Y:K), X ; k(1)) .
red d(e(X, k(1)), k(1)) == X .""",
        """fmod O is sorts A B T . subsorts A B < T . op e : -> A . op s : T -> B [iter] .
op _;_ : T T -> T [assoc comm id: e] . op k : T T -> T [comm] . op k : A A -> A [comm] .
op d : T T -> T [right id: (s(e))] . eq k(s(X:B), X:B) = s^2(e) [variant] . endfm
unify k(X:A, Y:T) =? Z:A .
variant unify X:T ; s(Y:T) =? k(Z:T, s(e)) .
get variants d(X:T, s(Y:A)) .""",
    ],
    maude_transcript: [
        f"""Maude> {"=" * 42}
variant unify in XOR : f(X) + f(Y) =? f(a) +
    f(N:Name) .

Unifier 1
rewrites: 1 in 0ms cpu
X --> a
Y --> %1:Name
N:Name --> %1:Name

No more unifiers.
{"=" * 42}
variant match [1] in XOR : X + Y <=? X .
Matcher 1
X --> X + #1:Msg
Y --> #1:Msg
{"=" * 42}
reduce in XOR : < 0 + a, b > .
result Msg: < a,b >
{"=" * 42}
irredundant unify in XOR : X + Y =? a + b .
Decision time: 0ms cpu (0ms real)

Unifier 1
X --> a
Y --> b
{"=" * 42}
get irredundant variants [3] in XOR : f(a) + f(X) .

Variant #1
Msg: f(a) + f(#1:Msg)
X --> #1:Msg

Variant #2
Msg: 0
X --> a

No more variants.
Bye.
"""
    ],
}
