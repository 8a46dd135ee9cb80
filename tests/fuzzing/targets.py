"""Readers of untrusted input. Whatever they are given, only xorunify's own errors may come out."""

import tempfile
from contextlib import suppress

from tests.commands import xorunify
from tests.maude import targets as maude
from tests.support import EXAMPLES
from xorunify import (
    InputError,
    LimitError,
    ProofError,
    check,
    check_variants,
    parse_problem,
    parse_problems,
    parse_theory,
    unify,
    verify_proof,
)
from xorunify.solving.oracle import Rules
from xorunify.text.json.decoding import load as load_json
from xorunify.text.source import Source
from xorunify_props.conform import report, selection
from xorunify_props.conform.known import Known
from xorunify_props.conform.main import read_signature
from xorunify_props.conform.subject import Subject
from xorunify_props.conform.tasks import TASKS
from xorunify_props.generation import Shape

PROBLEM = parse_problem("problem p\nvars y\nf(X) + f(y) =? f(a) + f(inv(<Z, b>))")
IN_THEORY = parse_problem("use projections exponentiation; vars N : fresh; fst(X)^N =? g^Y; Y != a")
IN_TAMARIN = parse_problem("syntax tamarin; builtins: diffie-hellman; <x^~k, k> = <'g'^~n, h($A)>")
_ASKED = {
    "matchers": parse_problem("X + inv(Y) =? X"),
    **dict.fromkeys(["variants", "normal-forms"], parse_problem("inv(X) + Y =? inv(X) + Y")),
}
_PROVED = "X + inv(X) =? Y + inv(Y)", "f(X) + f(Y) =? f(Z) + f(a); X =? Z", "X =? f(X + Y)"


def problems(data, syntax="xorunify"):
    for problem in parse_problems(data, syntax=syntax):
        assert all(problem.warnings)
        try:
            assert parse_problem(str(problem)) == problem
        except InputError as error:
            raise AssertionError("what was printed is refused") from error


def tamarin(data):
    problems(data, "tamarin")


def theory(data):
    parse_theory(data)


def answer(data, problem=PROBLEM):
    str(check(problem, Source(data, "answer").text, triangular=len(data) % 2, timeout=2))


def answer_in_theory(data):
    answer(data, IN_THEORY)


def answer_in_tamarin(data):
    answer(data, IN_TAMARIN)


def variants(data, term="use projections; vars y; let k = h(a); <fst(y), inv(X) + k>"):
    str(check_variants(term, Source(data, "answer").text, timeout=2))


def variants_in_tamarin(data):
    variants(data, "syntax tamarin; builtins: diffie-hellman; <x^~k, ~n XOR $A>")


def proof(data):
    for solution in verify_proof(data, timeout=2):
        assert check(solution.problem, solution, timeout=2).status != "fail"


def certified_answer(data):
    """Whatever passes must be provable as it was written."""
    verdict = check(PROBLEM, Source(data, "answer").text, proof=True, timeout=2)
    assert not verdict.ok or verify_proof(verdict.proof)


class _Replying(Subject):
    def __init__(self, ask, data):
        super().__init__(Rules(), task=TASKS[ask])
        self._data, self._seconds = data, 2

    def ask(self, problem):
        return self.read(problem, load_json(Source(self._data, "the reply")))


def reply(data):
    """One reply serves for each thing that the runner can ask."""
    for ask, problem in _ASKED.items():
        subject = _Replying(ask, data)
        assert report.describe(subject.attempt(problem), subject.task)


def known_failures(data):
    known = Known(selection.posed(parse_problems(data), TASKS["unifiers"]))
    assert all(problem in known for problem in known.problems)


def signature(data):
    str(next(selection.generated(Shape(8, read_signature(Source(data, "option").text)), 1, 0)))


def fitness(data):
    with tempfile.NamedTemporaryFile() as file:
        file.write(data)
        file.flush()
        assert xorunify("theory", "--timeout=2", file.name).returncode in range(4)


SAMPLES = {
    problems: [
        "problem p # c\nvars x, y\nconsts A\nlet k = h(<A, x>)\n"
        "{x ⊕ y}_k^-1 =?\n xor(a, 0); ⟨Z, é⟩ = k⁻¹",
        "use signing exponentiation /* c */\nvars N : fresh\nrule vars m : d({m}K, K) -> m // c\n"
        "{g^(a * N / 1) xor {n:pub, \\xe9}_{k} = X, X != 0}\nX = a /\\ X ≠ b % c",
        "use bilinear-pairing\ncomm k, j\nac p\nrule p(X, nil) -> X\nrule c -> j(a, 0)\n"
        "rule vars K:key : d(k(s(K), M), K) -> p(M, em(M, M))\nk(X, pmult(a / b, c)) =? d(Y, Z)",
    ],
    tamarin: [
        "builtins: xor, diffie-hellman\nfunctions: e/2, d/2 [private], c/0\n"
        "equations: d(e(m, k), k) = m\nlet s = h(~k, $A)\nin\n"
        "e{s, x.1}k XOR zero = <'g'^(~k * inv(~'k')), c, k:fresh> & fst(x) != '1'",
        "builtins: bilinear-pairing, dest-signing\nfunctions: f(a, b):c [destructor], g/1\n"
        "equations: f(x, y) = f(y, x), g(g(x)) = x\nmacros: m(x) = <g(x), $10>, n() = m(k)\n"
        "let exp = 'g'\n ^ ~5G  c = %n %+ 1:nat  e = em(c, c) in <m(exp)> = n",
    ],
    theory: [
        "use projections\nvars x\nconsts n : fresh\nrule d(e(x, K), inv(K)) -> x\n"
        "rule u(s(b(M, R), K), R) -> s(M, K)",
        (EXAMPLES / "tag.spthy").read_text(),
        "theory T begin #define A\n#ifdef A & not (B)\nequations: f(x) = x, /* c */\n#else\n"
        '#include "x"\n#endif text{* " *} tactic: t prio: regex "(" functions: c/0 end',
        "theory T begin let P(end) = new k; if end = <k> then insert k, end else 0\n"
        'rule R [color=#fff]: let end = h(x) in [] --[A(end)]-> [] lemma l: "F" by sorry\n'
        "functions: zero/0, p/2 [AC] equations: p(x, ~y) = zero, f(x) = p(x, x), f(x) = x end",
    ],
    answer_in_theory: [
        "vars N : fresh\nlet t = V1:fresh\n{X -> <g^(Y / t), V2>, N -> V1:fresh}",
        '[{"X": ["pair", "vars v; v^(1 / N)", {"const": "n", "sort": "fresh"}],'
        ' "N": {"var": "V", "sort": "fresh"}}]',
    ],
    answer_in_tamarin: [
        "vars x ~k\nlet t = h($A)\n{x -> 'g'^(~n * inv(~k.1)), ~k -> ~k.1, k -> t}",
        '[{"~k": "~n", "x": "\'g\'", "k": ["h", {"var": "$A"}]}]',
    ],
    answer: [
        "problem p\nvars X y\nlet t = <Z, b>\n{X -> a, y -> inv(t)}\n{X := inv(t), y = a}",
        "no unifier",
        '{"name": "p", "let": {"t": "Z"},'
        ' "unifiers": [{"X": ["inv", ["pair", {"var": "#1"}, "t"]]}]}',
        "[" * 1100 + '{"X": ["a"], "y": [1, {}]}' + "]" * 1100,
    ],
    variants: [
        "vars y X\nlet t = <V1:fresh, b>\n{y -> t} gives <V1:fresh, inv(X) + k> # c\n"
        "{X := inv(k)}\n gives <fst(y), 0>; {} gives {gives}k",
        '{"let": {"t": "inv(V1)"}, "variants": [{"term": ["pair", "fst(y)", "V1 + k"],'
        ' "substitution": {"X": "t"}}, [{"var": "#1"}, {"y": ["pair", {"var": "#1"}, "a"]}]]}',
    ],
    variants_in_tamarin: [
        "vars x ~k\nlet t = ~n XOR $A\n{x -> y^(z * inv(~k * w))} gives <y^(z * inv(w)), t>\n"
        "{x -> DH_neutral, ~n -> ~'n'} gives <DH_neutral, ~'n' XOR $A>",
        '[{"term": "<\'g\', ~k.1 XOR $A>", "substitution": {"x": "\'g\'^inv(~k)", "~n": "~k.1"}}]',
    ],
    certified_answer: [
        "let t = <Z, b>\n{X -> a + 0, y -> inv(t)}\n{X -> inv(<N, b>), y -> inv(inv(a)), Z -> N}\n"
        "{X -> a, y -> inv(<n:fresh, b>), Z -> n:fresh}"
    ],
    reply: [
        '{"let": {"t": "inv(Y)"}, "matchers": [{"X": ["xor", "t", {"var": "X"}]}],'
        ' "normal_form": "t",'
        ' "variants": [{"term": "inv(X) + Y", "substitution": {}}, ["V1 + Y", {"X": "inv(V1)"}]]}'
    ],
    known_failures: [
        "problem smallest-unsound-step-1  # in a new process\nY =? a\n\n"
        "problem smallest-unsound-step-2\ncomm k\nrule d(k(X, X)) -> X\nY =? b\nproblem p\nX != 0"
    ],
    signature: ["a, b/0 h/1,pair/2,Big/12"],
    fitness: ["ac p\ncomm k\nrule p(X, nil) -> X\nrule d(k(s(K), M), K) -> p(M, a)"],
    proof: [unify(text, proof=True).proof for text in _PROVED],
    **maude.SAMPLES,
}


def feed(target, data):
    with suppress(InputError, LimitError, ProofError):
        target(data)
