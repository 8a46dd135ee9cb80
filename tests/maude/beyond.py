"""Modules beyond the class, generated signatures with subsorts, and generated commands for both."""

import random
import re
from itertools import combinations, count

from tests.support import ROOT
from xorunify.maude.language.script import commands
from xorunify_normalize.limits import unlimited

KNOWN_FILE = ROOT / "tests" / "problems" / "beyond-the-class.maude"
_TEXT = KNOWN_FILE.read_text()
MODULES = {found[1]: found[0] for found in re.finditer(r"(?ms)^fmod (\S+) is.*?^endfm\n", _TEXT)}
# Each module's name, a command in it, and the size of the minimal set or else the normal form.
KNOWN = [
    (name, command, int(size) if word == "size" else size)
    for name, module in MODULES.items()
    for command, word, size in re.findall(
        r"(?m)^(.* \.)  \*\*\* (size|gives) (.*)$", _TEXT.partition(module)[2].partition("fmod")[0]
    )
]
_VERBS = [
    *["variant unify", "filtered variant unify", "get variants", "get irredundant variants"],
    *["unify", "irredundant unify", "match", "variant match", "reduce"],
]


class _Terms:
    """Draws well-sorted terms in prefix form. A term is a name and a list of arguments."""

    def __init__(self, module, generator):
        (command,) = commands(f"{module}reduce true .", None)
        self._signature = signature = command.require_module().grammar(unlimited).signature
        self._profiles = [
            (operator, profile)
            for operator in signature.operators.values()
            if operator.first.offset is not None
            for profile in operator.profiles
        ]
        self.sorts = [sort for sort in signature.sorts if sort != "Bool"]
        self._random = generator

    def _below(self, sort):
        return [low for low in self.sorts if sort in self._signature.above(low)]

    def variable(self, sort, letters):
        low = self._random.choice([sort, sort, *self._below(sort)])
        return f"{self._random.choice(letters)}{self.sorts.index(low)}:{low}", []

    def term(self, sort, size, letters):
        fitting = [(o, p) for o, p in self._profiles if p.range in self._below(sort)]
        compound = [(o, p) for o, p in fitting if 0 < o.arity < size]
        compound += [(o, p) for o, p in compound if "comm" in o.attributes]
        constants = [(o, p) for o, p in fitting if not o.arity]
        if not compound and (not constants or self._random.random() < 0.6):
            return self.variable(sort, letters)
        operator, profile = self._random.choice(compound or constants)
        room = [self._random.randint(1, max(1, size - operator.arity)) for _ in profile.domain]
        return operator.name, [self.term(s, n, letters) for s, n in zip(profile.domain, room)]  # noqa: B905

    def blurred(self, term, letters):
        """The term with some subterms replaced by variables, so that the two often unify."""
        name, args = term
        if self._random.random() < 0.4:
            return self.variable(self._random.choice(self.sorts[-1:] * 3 + self.sorts), letters)
        return name, [self.blurred(arg, letters) for arg in args]


def _text(term):
    name, args = term
    return f"{name}({', '.join(map(_text, args))})" if args else name


def _command(terms, generator, size):
    verb, sort = generator.choice(_VERBS), generator.choice(terms.sorts[-1:] * 3 + terms.sorts)
    left = terms.term(sort, generator.randint(3, size), "ABC")
    if verb == "reduce" or verb.endswith("variants"):
        return f"{verb} {_text(left)} .\n"
    right = terms.term(sort, generator.randint(1, size), "BCD")
    if generator.random() < 0.7:
        right = left[0], [terms.blurred(arg, "CDEFG") for arg in left[1]]
        if not verb.endswith("match"):
            left = left[0], [terms.blurred(arg, "ABHIJ") for arg in left[1]]
    if verb.endswith("match"):
        return f"{verb} {_text(right)} <=? {_text(left)} .\n"
    return f"{verb} {_text(left)} =? {_text(right)} .\n"


def files(modules, seed, each, size=7):
    """Distinct files of a module and one command. Each of the `modules` gets `each` draws."""
    generator, seen = random.Random(seed), set()
    for module in modules:
        terms = _Terms(module, generator)
        for _ in range(each):
            if (text := module + _command(terms, generator, size)) not in seen:
                seen.add(text)
                yield text


def signatures(seed):
    """Modules with up to six sorts under Top, overloading, and some axioms and equations.

    Each operator has a declaration on Top, and perhaps one on lower sorts. So all are preregular,
    unless an operator commutes. Those get one sort throughout a declaration.
    """
    for number in count():
        generator = random.Random(f"{seed} {number}")
        low = [f"S{i}" for i in range(generator.randint(2, 6))]
        pick = lambda: generator.choice(low)  # noqa: B023, E731
        lines = [f"sorts {' '.join(low)} Top .", f"subsorts {' '.join(low)} < Top ."]
        lines += [
            f"subsort {a} < {b} ." for a, b in combinations(low, 2) if generator.random() < 0.35
        ]
        lines += [f"op c{i} : -> {pick()} ." for i in range(3)]
        lines += ["op f : Top -> Top .", f"op f : {pick()} -> {pick()} ."]
        lines += [f"op g : Top Top -> Top . op g : {pick()} {pick()} -> {pick()} ."]
        both, bag = pick(), pick()
        lines += [f"op k : Top Top -> Top [comm] . op k : {both} {both} -> {pick()} [comm] ."]
        laws = f"[assoc comm{generator.choice(['', '', ' id: e'])}]"
        lines += [f"op e : -> {bag} . op u : {bag} {bag} -> {bag} {laws} ."]
        lines += [f"op u : Top Top -> Top {laws} ."] * generator.randrange(2)
        lines += ["op d : Top Top -> Top ."]
        equations = [
            f"eq d(g(X:{(s := pick())}, Y:{(t := pick())}), Y:{t}) = X:{s} [variant] .",
            f"eq d(k(X:{s}, Y:Top), X:{s}) = f(Y:Top) [variant] .",
            f"eq d(u(X:{bag}, c0), c1) = X:{bag} [variant] .",
            f"eq d(f(X:{t}), Y:Top) = Y:Top [variant] .",
        ]
        lines += generator.sample(equations, generator.randint(1, 2))
        yield "fmod M is\n" + "".join(f"  {line}\n" for line in lines) + "endfm\n"
