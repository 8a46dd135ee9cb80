"""Problems as Maude files, with names, fixities, sorts and layout chosen at random.

This shares no code with the reader or its printer.
"""

from xorunify import App, Var
from xorunify_normalize.terms.term import NEUTRAL, ONE, ZERO, exp, mult, recip, subterms, variables
from xorunify_normalize.theory.theory import (
    all_rules,
    has_powers,
    has_products,
    law_of,
    variadic_symbols,
)

_FORMS = {
    1: ["{0}", "{0}", "{0}_", "_{0}", "[_]{0}", "{0}<_>", "_^{0}"],
    2: ["{0}", "{0}", "_{0}_", "{0}[_,_]", "<_{0}_>", "{0}{{_}}_", "_{0}[_]", "{0}_with_"],
    3: ["{0}", "{0}_of_by_", "{0}[_|_|_]"],
}
_SUMS = ["_+_", "_*_", "plus", "xor", "_xor_", "_⊕_", "_ (+) _", "sum[_,_]"]
_AC_FORMS = ["{0}", "{0}", "_{0}_", "_{0}_", "{0}[_,_]", "<_{0}_>"]
_ZEROS = ["0", "mt", "zero", "null", "no thing"]
# Among them are those to which our own notation gives another meaning.
_STEMS = ["inv", "pair", "enc", "exp", "root", "let", "Big", "x.y", "@", "a-b", "V1", "true"]
_LATER_STEMS = ["mult", "one", "neutral", "union"]
_GROUP = """E * 1 = E; E * E ' = 1; E * E ' * F = F; E ' ' = E; 1 ' = 1; E ' * F ' = (E * F) ';
E ' * F ' * G = (E * F) ' * G; (E * F) ' * F = E '; (E * F) ' * F * G = E ' * G;
(E ' * F) ' = E * F '"""


class Writer:
    def __init__(self, problem, generator):
        self._problem, self._random = problem, generator
        pick = generator.choice
        self._top = pick(["Msg", "Term", "Xor"])
        self._all = pick([self._top, f"[{self._top}]"])
        self._ac = variadic_symbols(problem.theory)
        stems = _STEMS + _LATER_STEMS * bool(self._ac)
        self._stems = generator.sample(stems, len(stems))
        self._forms = {("xor", 2): pick(_SUMS), ("xor", 0): pick(_ZEROS)}
        self._declared = generator.random() < 0.6
        self._constants = {}
        self._times = pick(["&", "."])

    def file(self, verb):
        problem, pick = self._problem, self._random.choice
        if verb == "reduce":
            body = self._text(App("xor", *problem.equations[0]))
        elif verb.startswith("get"):
            body = self._text(App(pick(["xor", "pair"]), *problem.equations[0]))
        elif verb in ("reduce ==", "reduce =/="):
            verb, sign = verb.split()
            body = f" {sign} ".join(map(self._text, problem.equations[0]))
        elif verb == "match":
            body = " <=? ".join(map(self._text, problem.equations[0]))
        else:
            sign = "<=?" if verb == "variant match" else "=?"
            pairs = [f"{self._text(s)} {sign} {self._text(t)}" for s, t in problem.equations]
            body = pick([" /\\ ", "\n  /\\ "]).join(pairs)
        equations = [self._statement(left, right) for left, right in self._equations()]
        self._random.shuffle(equations)
        declared = [f"var {x.name}' : {self._sort(x)} ." for x in problem.variables]
        rest = [f"vars A B C M K R : {self._all} .", *equations, *declared * self._declared]
        signature = self._signature()
        kind, end = pick([("fmod", "endfm"), ("mod", "endm")])
        if self._random.random() < 0.5:
            modules = [f"{kind} MAIN is", *signature, *rest, end]
        else:
            importing = f"{pick(['protecting', 'inc', 'ex'])} SYNTAX ."
            modules = [
                "fmod SYNTAX is",
                *signature,
                "endfm",
                f"{kind} MAIN is",
                importing,
                *rest,
                end,
            ]
        command = pick([f"{verb} {body} .", f"fmod OTHER is endfm\n{verb} in MAIN : {body} ."])
        comment = pick(["*** eq a = b .", "---( red (a) .\n)", "set show timing off ."])
        return "\n".join([comment, *modules, command, ""])

    def _equations(self):
        a, b = Var("A"), Var("B")
        yield from [(a ^ ZERO, a), (a ^ a, ZERO), (App("xor", a, a, b), b)]
        yield App("inv", App("inv", a)), a
        for rule in all_rules(self._problem.theory):
            yield from _twins(rule.left, rule.right)
        if has_products(self._problem.theory):
            yield from _diffie_hellman(a, b, Var("C"))

    def _statement(self, left, right):
        label = self._random.choice(["", "", "[law] : "])
        attributes = self._random.choice(["variant", "variant", 'metadata "x" variant'])
        return f"eq {label}{self._text(left, True)} = {self._text(right, True)} [{attributes}] ."

    def _signature(self):
        sorts = [f"S-{sort}" for sort in self._problem.theory.sorts] + ["Atom"]
        lines = [
            f"sorts {self._top} {' '.join(sorts)} .",
            f"subsorts {' '.join(sorts)} < {self._top} .",
        ]
        for (symbol, arity), form in self._forms.items():
            profile = f"{(self._top + ' ') * arity}-> {self._constants.get(symbol, self._top)}"
            attributes = ["assoc comm"] * (arity == 2 and symbol in ("xor", *self._ac))
            if arity and self._random.random() < 0.4:
                every = " ".join(map(str, range(1, arity + 1)))
                attributes.append(
                    self._random.choice(["frozen", "frozen (1)", f"frozen ({every})"])
                )
            brackets = f" [{' '.join(attributes)}]" if attributes else ""
            lines.append(f"op {form} : {profile}{brackets} .")
        return lines + (self._exponentiation() if has_powers(self._problem.theory) else [])

    def _exponentiation(self):
        top, times = self._top, self._times
        exponents = "Exp" if self._all == top else "[Exp]"
        laws = [*_GROUP.split(";"), "pow(P, 1) = P", "pow(pow(P, E), F) = pow(P, E * F)"]
        return [
            f"sort Exp . op 1 : -> Exp . op _{times}_ : Exp Exp -> Exp [assoc comm] .",
            f"op _' : Exp -> Exp . op factor : {top} -> Exp . op pow : {top} Exp -> {top} .",
            f"vars E F G : {exponents} . var P : {self._all} .",
            *(f"eq {law.strip().replace('*', times)} [variant] ." for law in laws),
        ]

    def _sort(self, name):
        return self._all if name.sort is None else f"S-{name.sort}"

    def _form(self, symbol, arity):
        if (symbol, arity) not in self._forms:
            odd = self._stems and self._random.random() < 0.4
            stem = self._stems.pop() if odd else f"{symbol}{len(self._forms)}"
            form = self._random.choice(
                _AC_FORMS if symbol in self._ac else _FORMS.get(arity, ["{0}"])
            )
            self._forms[symbol, arity] = form.format(stem)
        return self._forms[symbol, arity]

    def _text(self, term, in_equation=False):
        if isinstance(term, Var):
            if in_equation:
                return term.name
            return f"{term.name}'" if self._declared else f"{term.name}:{self._sort(term)}"
        args = [self._text(arg, in_equation) for arg in term.args]
        if term.symbol == "root" and has_products(self._problem.theory):
            return self._text(exp(term.args[0], recip(term.args[1])))
        if law_of(term, self._problem.theory) == "power" and has_powers(self._problem.theory):
            return f"pow({args[0]}, factor({args[1]})" + (")" if term.symbol == "exp" else " ')")
        if term.symbol in ("xor", *self._ac) and args:
            text = args[0]
            for arg in args[1:]:
                text = _applied(self._form(term.symbol, 2), [text, arg])
            return text
        if not args and term not in (ZERO, ONE, NEUTRAL):
            sort = f"S-{term.sort}" if term.sort else self._random.choice([self._top, "Atom"])
            self._constants.setdefault(term.symbol, sort)
        form = self._form(term.symbol, len(args))
        if form == "true" and not args:  # The prelude has one too.
            return f"(true).{self._constants.get(term.symbol, self._top)}"
        return _applied(form, args)


def _applied(form, args):
    if "_" not in form:
        return f"{form}({', '.join(args)})" if args else form
    first, *rest = form.split("_")
    return f"({first}{''.join(f' {arg} {part}' for arg, part in zip(args, rest, strict=True))})"


def _diffie_hellman(a, b, c):
    yield from [(exp(a, ONE), a), (exp(NEUTRAL, a), NEUTRAL)]
    yield exp(exp(a, b), c), exp(a, mult(c, b))
    yield from [(mult(ONE, a), a), (recip(ONE), ONE), (recip(recip(b)), b)]
    yield recip(mult(a, recip(b))), mult(recip(a), b)
    yield from [(mult(recip(a), a), ONE), (mult(a, b, recip(a)), b)]
    for rest in [], [c]:
        yield mult(recip(a), *rest, recip(b)), mult(*rest, recip(mult(a, b)))
        yield mult(a, recip(mult(a, b)), *rest), mult(recip(b), *rest)


def _twins(left, right):
    """The rule, and its forms in which inv(K) has collapsed: Maude does not match modulo inv."""
    rules = [(left, right)]
    for x in variables([left]):
        if App("inv", x) in subterms([left]):
            rules += [tuple(_swapped(side, x) for side in rule) for rule in rules]
    return rules


def _swapped(term, x):
    if term in (x, App("inv", x)):
        return App("inv", x) if term is x else x
    return App(term.symbol, *(_swapped(arg, x) for arg in term.args)) if term.args else term
