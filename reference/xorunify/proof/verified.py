"""Runs the checker that is verified in Coq, and accepts its verdict only for the same claim."""

import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest
from tempfile import TemporaryFile

from xorunify.proof.model import FORMAT, Proof
from xorunify.text.source import printable
from xorunify_normalize.errors import InputError, LimitError, ProofError, VerificationError
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.names import EXP, FIXED, MULT, RECIP, ROOT, UNION, UNIT, XOR
from xorunify_normalize.terms.term import ZERO, App, Term, Var, name_of
from xorunify_normalize.theory.theory import (
    Theory,
    ac_symbols,
    all_rules,
    has_powers,
    has_products,
    law_of,
)

_POLL_SECONDS = 0.05
_PROBE_SECONDS = 600
# A true proof that a =? b has no unifier. With [0,0] for the equation, it is a false one.
_PROBE = (
    f'{{"format":"{FORMAT}","version":3,"proofs":[{{"name":null,"terms":[["a"],["b"]],'
    '"equations":[[0,1]],"unifiers":[],"nodes":[{"rule":"parity","combination":[0,1],"atom":0}]}]}'
)
_OF_THEORIES = EXP, ROOT, MULT, RECIP, UNIT, FIXED, UNION
_MARK = re.compile(r"\[ordinary (\S+)\]")


class Unreadable(VerificationError):
    """The program finds the file malformed. That is our fault only if we wrote the file."""


def require_checker(program: str) -> None:
    """Refuses a program that does not accept a true proof and reject a false one."""
    hint = "hint: `make verified` in a clone of xorunify builds build/xorunify-verified"
    if shutil.which(program) is None:
        raise InputError(f"the verified checker {printable(program)} is no program\n{hint}")
    tick = Budget(_PROBE_SECONDS).tick
    true, false = (
        _run(program, text, tick) for text in (_PROBE, _PROBE.replace("[0,1]]", "[0,0]]"))
    )
    if (true[0], false[0]) != (0, 1) or not true[1].endswith("proved: there is no unifier\n"):
        cause = "does not answer as xorunify-verified of this release does"
        raise InputError(f"the verified checker {printable(program)} {cause}\n{hint}")


def confirm(program: str, file: str | bytes, proofs: Sequence[Proof], tick: Tick) -> None:
    """Returns only if the program accepts the file, and prints the claims of its `proofs`.

    Pass the file as it is stored: our reader composes characters and mends blanks, and so its
    text may make another claim than the file does to the program.
    """
    status, printed, complaint = _run(program, file, tick)
    cause = complaint.strip().partition(": -: ")[2] or complaint.strip() or "it gave no reason"
    cause = printable(cause[:400])
    if status == 1:
        raise ProofError(f"the verified checker does not accept the proof: {cause}")
    if status == 2:
        raise Unreadable(f"the verified checker cannot read the file: {cause}")
    if status == 3:
        raise LimitError(f"the verified checker reached a limit: {cause}")
    if status:
        raise VerificationError(f"the verified checker failed with status {status}: {cause}")
    theirs = _in_order([each.splitlines() for each in printed.split("\n\n")])
    ours = [list(_claim(proof, tick)) for proof in proofs]
    if "[ordinary " not in printed:  # A program that was built from release 1.2 marks no symbol.
        ours = [[_MARK.sub(r"\1", line) for line in claim] for claim in ours]
    for its_line, our_line in zip_longest(theirs, _in_order(ours), fillvalue="(no more)"):
        if its_line != our_line:
            raise VerificationError(
                "the verified checker printed another claim than xorunify read from the file\n"
                f"  it printed:    {printable(its_line[:200])}\n  xorunify read: {our_line[:200]}"
            )


def _run(program: str, file: str | bytes, tick: Tick) -> tuple[int, str, str]:
    with TemporaryFile() as given:
        given.write(file if isinstance(file, bytes) else file.encode())
        given.seek(0)
        try:
            pipe = subprocess.PIPE
            process = subprocess.Popen([program, "-"], stdin=given, stdout=pipe, stderr=pipe)
        except OSError as error:
            cause = f"cannot be started: {error.strerror}"
            raise InputError(f"the verified checker {printable(program)} {cause}") from None
    with process:
        try:
            while True:
                with suppress(subprocess.TimeoutExpired):
                    out, err = process.communicate(timeout=_POLL_SECONDS)
                    return process.returncode, out.decode("latin-1"), err.decode("latin-1")
                tick()
        finally:
            process.kill()


def _in_order(claims: Sequence[Sequence[str]]) -> Iterator[str]:
    """Yields the claims' lines, with rules and AC symbols sorted, since their order is free."""
    for lines in claims:
        # A constant may be named `rule` or `ac`, but a sign follows it then.
        unordered = {line for line in lines if re.match("(rule|ac) [^+=!]", line)}
        yield from sorted(unordered)
        yield from (_without_idle(line) for line in lines if line not in unordered)
        yield "(the end of the claim)"


def _without_idle(line: str) -> str:
    """Drops bindings X -> X. A file may have them, but a Substitution leaves them out."""
    if not line.startswith("{"):
        return line
    bindings = (each.partition(" -> ") for each in re.split(r", (?=\?\S+ -> )", line[1:-1]))
    return "{" + ", ".join(f"{x} -> {term}" for x, _, term in bindings if x != term) + "}"


def _claim(proof: Proof, tick: Tick) -> Iterator[str]:
    """Yields the lines of a claim, exactly as `reference/coq/program/printer.ml` prints them."""
    problem, theory, count = proof.problem, proof.problem.theory, len(proof.unifiers)

    def both(left: Term, sign: str, right: Term) -> str:
        tick()
        return f"{_text(left, theory)} {sign} {_text(right, theory)}"

    if problem.name is not None:
        yield f"problem {_quoted(problem.name)}"
    yield "modulo XOR, inv, exp and root" if has_powers(theory) else "modulo XOR and inv"
    if has_products(theory):
        yield "diffie-hellman: mult, recip, one, exp, root and neutral"
    yield from (f"ac {_quoted(symbol)}" for symbol in ac_symbols(theory))
    yield from (f"rule {both(rule.left, '->', rule.right)}" for rule in all_rules(theory))
    yield from (both(left, "=?", right) for left, right in problem.equations)
    yield from (both(left, "!=", right) for left, right in problem.disequations)
    for unifier in proof.unifiers:
        yield "{" + ", ".join(both(x, "->", term) for x, term in unifier.items()) + "}"
    unifiers = f"the set of {count} unifier{'s' * (count > 1)} is sound and complete"
    yield f"proved: {unifiers if count else 'there is no unifier'}"


def _text(root: Term, theory: Theory) -> str:
    pieces: list[str] = []
    stack: list[Term | str] = [root]
    while stack:
        if isinstance(term := stack.pop(), str):
            pieces.append(term)
        elif isinstance(term, Var) or term.sort is not None:
            name = "?" * isinstance(term, Var) + _quoted(name_of(term))
            pieces.append(name if term.sort is None else f"{name}:{_quoted(term.sort)}")
        elif not term.args:
            pieces.append("0" if term is ZERO else _symbol(term, theory))
        else:
            is_sum = name_of(term) == XOR
            pieces.append("" if is_sum else f"{_symbol(term, theory)}(")
            inside = [piece for arg in term.args for piece in (" + " if is_sum else ", ", arg)]
            stack += ["" if is_sum else ")", *inside[:0:-1]]
    return "".join(pieces)


def _symbol(term: App, theory: Theory) -> str:
    """A symbol is marked if it has the name of a theory's symbol, and not that symbol's axioms."""
    match law_of(term, theory):
        case "ac" | "power" | "product" | "comm" | "wide":
            has_axioms = True
        case None | "free" | "xor" | "inverse" | "rules":
            has_axioms = has_products(theory) and term is App(FIXED)
    is_namesake = not has_axioms and term.symbol in (*_OF_THEORIES, *ac_symbols(theory))
    return f"[ordinary {_quoted(term.symbol)}]" if is_namesake else _quoted(term.symbol)


def _quoted(name: str) -> str:
    """Quotes like OCaml's %S, for a name that holds no blank and no control character."""
    if name.isascii() and '"' not in name:
        return name
    escapes = {ord('"'): '\\"', ord("\\"): "\\\\"}
    octets = (escapes.get(n, chr(n)) if n < 128 else f"\\{n}" for n in name.encode())
    return f'"{"".join(octets)}"'
