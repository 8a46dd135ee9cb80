"""What a reply deserves, worked out with no code of xorunify's.

It knows one module, and questions whose unifiers are all ground. A term's value is the set of its
summands, or without the equations their multiset, and all unifiers are found by trying sums of
names. For variants it knows terms h(X) + h(Y) + ..., whose variables matter only if they are equal
to each other or to a sum of names.
"""

import re
from dataclasses import dataclass
from itertools import combinations, permutations, product

MODULE = """fmod M is
  sort Msg . ops a b c z : -> Msg . op h : Msg -> Msg .
  op key:_ : Msg -> Msg [prec 10 {key}] . op _+_ : Msg Msg -> Msg [assoc comm {plus}] .
  vars X Y Z : Msg .
  eq X + z = X [variant] . eq X + X = z [variant] . eq X + X + Y = Y [variant] .
endfm
"""
_SUMS = [frozenset(names) for n in range(4) for names in combinations("abc", n)]
_TRACE = re.compile(
    r"^\*{11} [a-z ]+\neq (?:.*\n)*?(?=Unifier|Variant|No |rewrites: |\*{11})", re.M
)
_ASIDE = re.compile(
    r"^(?:rewrites: \d+|Decision time: \d+ms cpu(?: \(\d+ms real\))?"
    r"|mb applications: [\d a-z:]+|(?:\*\*\*|Warning:).*|)\n",
    re.M,
)
_BREAKS = r"(?:=+\n|Maude> .*\n|Bye\.\n)*"
_AFTER = rf"{_BREAKS}(?:/\S*\n|(?:\[\w+\] \(error free\):\n\t1\t\w+\n)+)?{_BREAKS}"
_TERM = r"(?:[ \w:+()#%\n]|[-.*/>](?=[^\s()]*:Msg))+?\n"
# A new variable, whose name may be garbled. To be judged, it acts as a name.
_FRESH = re.compile(r"[^\s()']+:Msg")
_UNIFIERS = re.compile(
    rf"(?P<unifiers>(?:(?:Unifier|Matcher|Solution) #?\d+\n(?:[XY] -->{_TERM})*)*)"
    rf"(?P<last>No (?:more )?(?:unifiers?|matchers|match)\.\n)?{_AFTER}"
)
_VARIANTS = re.compile(
    rf"(?P<variants>(?:Variant #?\d+\nMsg:\s{_TERM}(?:[XY] -->{_TERM})*)*)"
    rf"(?P<last>No (?:more )?variants\.\n)?{_AFTER}"
)
_RESULT = re.compile(rf"result \S+:(?P<term>\s{_TERM}){_AFTER}")


class _IllFormed(Exception):
    pass


def _summands(text):
    """A list of names and of pairs of an operator and such a list."""
    words = [*re.findall(r"[()]|[^\s()]+", text), "end"][::-1]

    def take(*allowed):
        if not words or words[-1] not in allowed:
            raise _IllFormed
        return words.pop()

    def summand():
        word = take("h", "key:", "(", *"abczXYZ", *_FRESH.findall(text))
        if word == "key:":
            return [(word, summand())]
        if word == "h":
            return [(word, until(take("(") and ")"))]
        return until(")") if word == "(" else [word]

    def until(closing):
        found = summand()
        while take("+", closing) == "+":
            found += summand()
        return found

    return until("end")


def _value(summands, unifier):
    total = frozenset()
    for summand in summands:
        if isinstance(summand, tuple):
            total ^= {(summand[0], _value(summand[1], unifier))}
        elif summand != "z":
            total ^= unifier.get(summand, {summand})
    return total


def _bag(summands, unifier):
    parts = []
    for summand in summands:
        if isinstance(summand, tuple):
            parts.append(f"{summand[0]}{_bag(summand[1], unifier)}")
        else:
            parts += unifier.get(summand, [summand])
    return sorted(parts)


def _is_normal(summands):
    values = [_value([summand], {}) for summand in summands]
    inner = all(_is_normal(summand[1]) for summand in summands if isinstance(summand, tuple))
    return inner and len(set(values)) == len(values) and (all(values) or len(values) == 1)


def _variant(text):
    """The summands of the values of X and Y, and those of the term."""
    term, *parts = re.split(r"^([XY]) -->", text.removeprefix("Msg:"), flags=re.M)
    if len(set(parts[::2])) < len(parts[::2]):
        raise _IllFormed
    values = {"X": "X", "Y": "Y"} | dict(zip(parts[::2], parts[1::2], strict=True))
    return [*map(_summands, values.values()), _summands(term)]


def _covers(general, bags):
    """Whether an instance of the variant is these three multisets, without any rewriting."""
    names = sorted(set(re.findall(rf"{_FRESH.pattern}|[XYZ]", str(general))))
    parts = [part for bag in bags[:2] for n in range(len(bag)) for part in combinations(bag, n + 1)]
    matchers = (dict(zip(names, row, strict=True)) for row in product(parts, repeat=len(names)))
    return any([_bag(summands, matcher) for summands in general] == bags for matcher in matchers)


def _as_bag(value):
    return sorted(s if isinstance(s, str) else f"{s[0]}{_as_bag(s[1])}" for s in value) or ["z"]


@dataclass(frozen=True)
class Asked:
    """A command. `reduce` and `get variants` have no right side."""

    verb: str
    left: str
    right: str = ""
    bound: int | None = None

    def __str__(self):
        sign = "<=?" if "match" in self.verb else "=?"
        bound = f" [{self.bound}]" if self.bound else ""
        return f"{self.verb}{bound} {self.left}{f' {sign} {self.right}' if self.right else ''} ."

    def deserves(self, reply):
        """The reply's status, or None if the text after the echo is no well-formed reply."""
        reply = _ASIDE.sub("", _TRACE.sub("", reply))
        is_right = self._variants_are_right if "get" in self.verb else self._result_is_right
        try:
            right = self._unifiers_are_right(reply) if self.right else is_right(reply)
        except _IllFormed:
            return None
        return "pass" if right else "fail"

    def _result_is_right(self, reply):
        if not (found := _RESULT.fullmatch(reply)):
            raise _IllFormed
        given = _summands(found["term"])
        return _is_normal(given) and _value(given, {}) == _value(_summands(self.left), {})

    def _variants_are_right(self, reply):
        if not (found := _VARIANTS.fullmatch(reply)):
            raise _IllFormed
        _, *parts = re.split(r"Variant #?(\d+)\n", found["variants"])
        given, term = list(map(_variant, parts[1::2])), _summands(self.left)
        in_order = list(map(int, parts[::2])) == list(range(1, len(given) + 1))
        if not in_order or (found["last"] and ("more" in found["last"]) != bool(given)):
            raise _IllFormed
        for variant in given:
            x, y, result = (_value(summands, {}) for summands in variant)
            if not all(map(_is_normal, variant)) or result != _value(term, {"X": x, "Y": y}):
                return False
        pairs = permutations(given, 2) if "irredundant" in self.verb else ()
        if any(_covers(one, [_bag(summands, {}) for summands in other]) for one, other in pairs):
            return False
        if not found["last"]:
            if self.bound is not None and len(given) >= self.bound:
                return True
            raise _IllFormed
        values = product([*_SUMS, frozenset("p"), frozenset("q")], repeat=2)
        every = ([x, y, _value(term, {"X": x, "Y": y})] for x, y in values)
        return all(any(_covers(v, list(map(_as_bag, row))) for v in given) for row in every)

    def _unifiers_are_right(self, reply):
        if not (found := _UNIFIERS.fullmatch(reply)):
            raise _IllFormed
        _, *parts = re.split(r"[UMS]\w+ #?(\d+)\n", found["unifiers"])
        given = list(map(self._unifier, parts[1::2]))
        in_order = list(map(int, parts[::2])) == list(range(1, len(given) + 1))
        if not in_order or (found["last"] and ("more" in found["last"]) != bool(given)):
            raise _IllFormed
        if not all(map(self._holds, given)):
            return False
        if "irredundant" in self.verb and any(given.count(unifier) > 1 for unifier in given):
            return False
        if not found["last"]:
            if self.bound is not None and len(given) >= self.bound:
                return True
            if "variant" in self.verb or not given:
                raise _IllFormed
        values = _SUMS if "variant" in self.verb else [sorted(names) for names in _SUMS[1:]]
        every = ({"X": x, "Y": y} for x, y in product(values, values))
        return all(unifier in given for unifier in filter(self._holds, every))

    def _value(self, text, unifier):
        return (_value if "variant" in self.verb else _bag)(_summands(text), unifier)

    def _unifier(self, text):
        _, *parts = re.split(r"^([XY]) -->", text, flags=re.M)
        if len(set(parts[::2])) < len(parts[::2]):
            raise _IllFormed
        return {x: self._value(t, {}) for x, t in zip(parts[::2], parts[1::2], strict=True)}

    def _holds(self, unifier):
        return self._value(self.left, unifier) == self._value(self.right, unifier)
