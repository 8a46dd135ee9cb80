"""Our reading of a file against what the real Maude prints for it."""

import random
import re
from collections import Counter
from itertools import cycle, islice

import pytest

from tests.maude.agreeing import agreements, assert_agreement
from tests.maude.commands import checked, solved
from tests.maude.real import transcripts
from tests.maude.writing import Writer
from tests.support import count
from tests.theories import LATER_FAMILIES, THEORIES, distinct_problems, rule_set
from xorunify import Theory, unify
from xorunify.model.problem import nodes
from xorunify_normalize.theory.theory import has_powers, law_of

pytestmark = pytest.mark.scaled
_PROBLEMS = count(8, 225)
_VERBS = [
    *["variant unify", "filtered variant unify", "variant match", "reduce"],
    *["variant unify", "variant unify [2]", "variant unify", "filtered variant unify [2]"],
    *["unify", "reduce ==", "irredundant unify", "match"],
]


@pytest.mark.parametrize("name", ["plain", "generated rules", *THEORIES])
def test_generated_problems(name):
    theory = rule_set if name == "generated rules" else THEORIES.get(name, Theory())
    _compare(name, distinct_problems(theory, _PROBLEMS, seed=13, max_size=11))


@pytest.mark.parametrize(
    ("name", "law", "size"),
    [("multisets", "ac", 13), ("diffie-hellman", "product", 8), ("diffie-hellman", "power", 8)],
)
def test_generated_problems_with_bags_and_products(name, law, size):
    """Each holds a symbol with that law. Maude answers only small problems with products."""
    drawn = distinct_problems(LATER_FAMILIES[name], 100 * _PROBLEMS, seed=13, each=5, max_size=size)
    chosen = (p for p in drawn if any(t.args and law_of(t, p.theory) == law for t in nodes(p)))
    _compare(f"{name}, {law}", islice(chosen, _PROBLEMS))


def test_the_variants_of_generated_terms():
    """Exponentiation has no variants here, so its problems are left out."""
    generator, problems = random.Random(4), []
    for family in {"plain": Theory(), "rules": rule_set, **THEORIES, **LATER_FAMILIES}.values():
        drawn = distinct_problems(family, count(20, 1000), seed=15, each=5, max_size=9)
        usable = {p.equations[0]: p for p in drawn if p.variables and not has_powers(p.theory)}
        problems += islice(usable.values(), count(1, 100))
    texts = []
    for problem, verb in zip(problems, cycle(["get irredundant variants", "get variants"])):
        # Under a bound Maude answers even for a term that has more variants than our limit.
        bound = generator.choice(["", " [3]"]) if len(problem.variables) == 1 else ""
        texts.append(Writer(problem, generator).file(verb + bound))
    answers = agreements(texts, lambda answers: len(answers) >= len(texts) // 2)
    several = sum("Variant 2" in answer for answer in answers)
    print(f"{len(answers)} of {len(texts)} distinct terms agree; {several} have several variants")
    assert several >= len(texts) // 4


@pytest.mark.parametrize("name", LATER_FAMILIES)
def test_problems_too_large_for_maude_to_solve(name):
    """It still reduces their terms, and our own notation tells how many unifiers there are."""
    generator = random.Random(name)
    problems = list(distinct_problems(LATER_FAMILIES[name], count(10, 300), seed=14, each=2))
    assert len(set(problems)) == count(10, 300)
    texts = [Writer(problem, generator).file("reduce") for problem in problems]
    for problem, text, transcript in zip(problems, texts, transcripts(texts), strict=True):
        assert_agreement(text, transcript)
        asking = Writer(problem, generator).file("variant unify")
        (answer,) = solved(asking)
        assert (answer["complete"], len(answer["unifiers"])) == (True, len(unify(problem))), asking


def _compare(name, drawn):
    """Maude must answer at least half of the problems, and an eighth with some binding."""
    generator, problems = random.Random(name), list(drawn)
    number = len(set(problems))
    assert number == len(problems) == _PROBLEMS
    verbs = cycle(generator.sample(_VERBS, len(_VERBS)))
    texts = [Writer(problem, generator).file(next(verbs)) for problem in problems]

    def enough(answers):
        return len(answers) >= number // 2 and sum("-->" in a for a in answers) >= number // 8

    answers = agreements(texts, enough)
    print(f"{name}: {len(answers)} of {number} distinct problems agree; Maude gave up on the rest")


_SYNTAXES = [
    "_+_",
    "_*_",
    "_;_",
    "__",
    "-_",
    "_!",
    "{_}_",
    "_[_]",
    "<_,_>",
    "_,_",
    "_?_:_",
    "f",
    "_-_",
]


def _free_signature(generator):
    pick, lines, forms = generator.choice, [], []
    for syntax in generator.sample(_SYNTAXES, 4):
        arity = syntax.count("_") or 2
        attributes = []
        if "_" in syntax and generator.random() < 0.5:
            attributes.append(f"prec {pick([0, 15, 40, 41, 42, 96])}")
        if "_" in syntax and generator.random() < 0.4:
            attributes.append(f"gather ({' '.join(pick('eEE&') for _ in range(arity))})")
        sorts = [pick(["S", "S", "S", "Low", "Low", "Apart"]) for _ in range(arity + 1)]
        brackets = f" [{' '.join(attributes)}]" if attributes else ""
        lines.append(f"op {syntax} : {' '.join(sorts[1:])} -> {sorts[0]}{brackets} .")
        forms.append(syntax.replace("_", " _ ") if "_" in syntax else "f( _ , _ )")
    head = "fmod M is sorts Low S Apart . subsort Low < S . ops a b : -> Low . ops b c : -> Apart ."
    return "\n".join([head, *lines, "endfm", "set print mixfix off .", ""]), forms


def test_precedence_gathering_and_ambiguity():
    """Maude and we find no parse, the same one parse, or several, for the same texts."""
    generator = random.Random(2)

    def term(forms, depth):
        if not depth or generator.random() < 0.3:
            return generator.choice("aaaaabbc")
        text = re.sub("_", lambda _: term(forms, depth - 1), generator.choice(forms))
        return f"({text})" if generator.random() < 0.15 else text

    cases = []
    for _ in range(count(15, 1000)):
        module, forms = _free_signature(generator)
        terms = dict.fromkeys(term(forms, generator.choice([2, 2, 3])) for _ in range(20))
        cases.append((module, [f"red in M : {text} .\n" for text in terms]))
    texts = [
        module + "".join(f"parse in M : a .\n{line}" for line in lines) for module, lines in cases
    ]
    seen = Counter()
    for text, transcript in zip(texts, transcripts(texts), strict=True):
        replies = re.split("(?m)^Low: a$", transcript)[1:]
        verdicts = checked(text, transcript + _ANY_REPLY)[1::2]
        for reply, verdict in zip(replies, verdicts, strict=True):
            theirs = "several" if "ambiguous" in reply else "one" if "result" in reply else "none"
            limit = verdict["limit"] or ""
            ours = "several" if "ambiguous" in limit else "one" if verdict["ok"] else "none"
            assert ours == theirs, f"{text}\n{reply}\n{verdict}"
            seen[ours] += 1
    print(f"distinct terms by their parses: {dict(seen)}")
    assert min(seen["none"], seen["one"], seen["several"]) >= len(cases)


_ANY_REPLY = f"{'=' * 42}\nreduce in NAT : 0 .\nresult Zero: 0\n"  # In case Maude parses nothing.
