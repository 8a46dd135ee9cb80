"""Reads proof files. It tests only their form; whether a proof is valid is for the checker."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar, get_args

from xorunify.model.problem import Problem
from xorunify.proof import model
from xorunify.text.source import Source, printable
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import MAX_NODES, TOO_MANY_NODES, Tick
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import App, Equation, Term, Var
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import Theory, beyond, needs_version_3, untested

_T = TypeVar("_T")
_Record = TypeVar("_Record", covariant=True)


class _RecordType(Protocol[_Record]):
    """One of the named tuples in `model`."""

    _fields: tuple[str, ...]

    def __call__(self, *values: object) -> _Record: ...


class _Json:
    """A JSON value that knows its place, so that each accessor can say what is wrong where."""

    __slots__ = ("_parent", "_step", "value")

    def __init__(self, value: object, step: str | int, parent: _Json | None = None) -> None:
        self.value, self._step, self._parent = value, step, parent

    def place(self) -> str:
        if self._parent is None:
            return f"{self._step}: $"
        step = f"[{self._step}]" if isinstance(self._step, int) else f".{self._step[:40]}"
        return self._parent.place() + printable(step)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place()}: {cause}")

    def build(self, make: Callable[[], _T]) -> _T:
        try:
            return make()
        except InputError as error:
            raise self.error(str(error)) from None

    def of_type(self, kind: type[_T], words: str) -> _T:
        if not isinstance(self.value, kind) or isinstance(self.value, bool):
            raise self.error(f"expected {words}")
        return self.value

    def keys(self) -> list[str]:
        return list(self.of_type(dict, "an object"))

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, dict) and key in self.value

    def __getitem__(self, key: str) -> _Json:
        if key not in (members := self.of_type(dict, "an object")):
            raise self.error(f'the field "{key}" is missing')
        return _Json(members[key], key, self)

    def items(self) -> list[_Json]:
        return [_Json(item, i, self) for i, item in enumerate(self.of_type(list, "a list"))]

    def text(self) -> str:
        return self.of_type(str, "a string")

    def texts(self) -> list[str]:
        return [item.text() for item in self.items()]

    def integer(self) -> int:
        return self.of_type(int, "an integer")

    def integers(self) -> list[int]:
        return [item.integer() for item in self.items()]

    def number(self) -> int:
        if type(self.value) is not int or self.value < 0:
            raise self.error("expected a natural number")
        return self.value

    def numbers(self) -> list[int]:
        elements = self.of_type(list, "a list")
        numbers = [n for n in elements if type(n) is int and n >= 0]
        return numbers if len(numbers) == len(elements) else [i.number() for i in self.items()]

    def pair(self) -> model.Pair:
        if len(numbers := self.numbers()) != 2:
            raise self.error("expected two numbers")
        return numbers[0], numbers[1]

    def vector(self) -> model.Vector:
        if len(vector := frozenset(numbers := self.numbers())) < len(numbers):
            raise self.error("a column is given twice")
        return vector


def read_proofs(source: Source, tick: Tick) -> list[model.Proof]:
    file = _Json(_load(source), source.name)
    if "format" not in file or file["format"].value != model.FORMAT:
        raise InputError(f'{source.name}: not a proof file: it lacks "format": "{model.FORMAT}"')
    if (version := file["version"].number()) not in _RULES:
        raise file["version"].error("unknown version; this release reads versions 1 to 3")
    if not (proofs := file["proofs"].items()):
        raise file["proofs"].error("the file holds no proof")
    return [_Reader(version, tick).proof(file, proof) for proof in proofs]


def _load(source: Source) -> object:
    def without_repeats(members: list[tuple[str, object]]) -> dict[str, object]:
        if len(result := dict(members)) < len(members):
            raise ValueError("a key is given twice in one object")
        return result

    # Editors and mail put in other blanks than JSON allows.
    text = re.sub(r"[^\S \n]|\A[ \n]*[\u200b\ufeff]", lambda m: " " * len(m[0]), source.text)
    try:
        return json.loads(text.rstrip(" \n;\u200b\ufeff"), object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise source.error(error.pos, f"not valid JSON: {error.msg}") from None
    except ValueError as error:  # A repeated key, or an integer of thousands of digits.
        raise InputError(f"{source.name}: {error}") from None
    except RecursionError:
        raise LimitError(f"{source.name}: nested deeper than any proof is") from None


class _Reader:
    """Reads one proof. Version 1 has no theory, sort or disequation, and skips unknown fields."""

    def __init__(self, version: int, tick: Tick) -> None:
        self._version, self._extended, self._tick = version, version > 1, tick
        self._terms: list[Term] = []
        self._skipped: dict[str, _Json] = {}  # The first place of each unknown field.
        kinds = get_args(_RULES[version])
        self._rules: dict[str, _RecordType[model.Node]] = {k.__name__.lower(): k for k in kinds}

    def _only(self, value: _Json, *keys: str, since_2: Sequence[str] = ()) -> None:
        for key in value.keys():  # noqa: SIM118
            if key not in keys:
                if not self._extended:
                    self._skipped.setdefault(key, value[key])
                elif key not in since_2:
                    raise value[key].error("unknown field")

    def proof(self, file: _Json, proof: _Json) -> model.Proof:
        self._only(file, "format", "version", "proofs")
        keys = "name", "terms", "equations", "unifiers", "nodes"
        self._only(proof, *keys, since_2=("theory", "disequations"))
        # The problem's subterms come first in the table, so this bounds their number.
        if any(max(equation.pair()) >= MAX_NODES for equation in proof["equations"].items()):
            raise LimitError(f"{proof.place()}: the problem has {TOO_MANY_NODES}")
        for row in proof["terms"].items():
            self._tick()
            self._terms.append(self._row(row))
        if len(set(self._terms)) < len(self._terms):
            raise proof["terms"].error("a term is listed twice")
        problem = self._problem(proof)
        unifiers = list(map(self._substitution, proof["unifiers"].items()))
        nodes = list(map(self._node, proof["nodes"].items()))
        cause = "was not read, since version 1 has no such field; the claim is proved without it"
        warnings = tuple(f"{field.place()} {cause}" for field in self._skipped.values())
        return model.Proof(problem, unifiers, self._terms, nodes, warnings)

    def _problem(self, proof: _Json) -> Problem:
        name = None if proof["name"].value is None else proof["name"].text()
        equations, theory = self._pairs(proof["equations"]), Theory()
        has_unequal = self._extended and "disequations" in proof
        unequal = self._pairs(proof["disequations"]) if has_unequal else []
        if self._extended and "theory" in proof:
            theory = self._theory(proof["theory"])
        return proof.build(lambda: Problem(equations, name, theory=theory, disequations=unequal))

    def _theory(self, given: _Json) -> Theory:
        self._only(given, "use", "rules", *["ac"] * (self._version > 2))
        use, ac = given["use"].texts(), given["ac"].texts() if "ac" in given else []
        pairs = self._pairs(given["rules"])
        rules = [Rule(*pair) for pair in pairs]
        for cause in beyond(
            given.build(lambda: untested(tuple(use), tuple(rules), tuple(ac)))
        ).values():
            raise given.error(f"a proof does not reach beyond the class of rules, but {cause}")
        theory = given.build(lambda: Theory(use, rules=rules, ac=ac))
        if needs_version_3(theory) and self._version < 3:
            raise given["use"].error("this theory needs version 3")
        return theory

    def _row(self, row: _Json) -> Term:
        if not isinstance(row.value, dict):
            if not (items := row.items()):
                raise row.error("expected a symbol")
            symbol, args = items[0].text(), list(map(self._term, items[1:]))
            return row.build(lambda: App(symbol, *args))
        key = "const" if self._extended and "const" in row else "var"
        self._only(row, key, since_2=["sort"])
        name = row[key].text()
        sort = row["sort"].text() if self._extended and ("sort" in row or key == "const") else None
        return row.build(lambda: Var(name, sort) if key == "var" else App(name, sort=sort))

    def _term(self, value: _Json) -> Term:
        if value.number() >= len(self._terms):
            raise value.error("no term before this has that number")
        return self._terms[value.number()]

    def _pairs(self, value: _Json) -> list[Equation]:
        pairs = [item.items() for item in value.items() if item.pair()]
        return [(self._term(left), self._term(right)) for left, right in pairs]

    def _variable(self, value: _Json, text: str) -> Var:
        name, colon, sort = text.partition(":")
        return value.build(lambda: Var(name, sort) if colon and self._extended else Var(text))

    def _by_variable(self, value: _Json, read: Callable[[_Json], _T]) -> dict[Var, _T]:
        members = {self._variable(value, key): read(value[key]) for key in value.keys()}  # noqa: SIM118
        if len(members) < len(value.keys()):
            raise value.error("a variable is given twice")
        return members

    def _substitution(self, value: _Json) -> Substitution:
        self._tick()
        return Substitution(self._by_variable(value, self._term))

    def _node(self, node: _Json) -> model.Node:
        self._tick()
        if (kind := self._rules.get(node["rule"].text())) is None:
            raise node["rule"].error("unknown rule")
        return self._record(kind, node, "rule")

    def _record(self, kind: _RecordType[_T], value: _Json, *others: str) -> _T:
        keys = [name.rstrip("_") for name in kind._fields]
        self._only(value, *keys, *others)
        return kind(*(self._field(key, value[key]) for key in keys))

    def _field(self, key: str, value: _Json) -> object:
        """Reads a field by its name, since a name has the same type in every record."""
        if key in _LISTS:
            return [self._record(_LISTS[key], item) for item in value.items()]
        match key:
            case "definitions":
                return [self._record(self._definition(item), item) for item in value.items()]
            case "var":
                return self._variable(value, value.text())
            case "values":
                return self._by_variable(value, _Json.numbers)
            case "matcher":
                return self._substitution(value)
            case _ if key in _EACH:
                return list(map(_EACH[key], value.items()))
            case _:
                return _ONE.get(key, _Json.number)(value)

    def _definition(self, value: _Json) -> _RecordType[object]:
        if self._version > 2 and "relations" in value:
            return _DEFINITIONS[3]
        raising = self._extended and "path" in value
        return _DEFINITIONS[0 if "var" in value else 2 if raising else 1]


_DEFINITIONS: Sequence[_RecordType[object]] = get_args(model.Definition)
_RULES = {1: model.InVersion1, 2: model.InVersion2, 3: model.Node}
# Each field is a natural number, but for these: lists of records, lists of lists, and the rest.
_LISTS: dict[str, _RecordType[object]] = dict(
    zip(
        ("cases", "witnesses", "instances", "offset", "chain", "equations", "atoms", "tallies"),
        get_args(model.Part),
        strict=True,
    )
)
_LISTS["relations"] = _LISTS["atoms"]
_EACH: dict[str, Callable[[_Json], object]] = {
    **dict.fromkeys(("args", "solutions"), _Json.numbers),
    "vectors": _Json.vector,
    "paths": _Json.integers,
}
_ONE: dict[str, Callable[[_Json], object]] = {
    **dict.fromkeys(("combination", "vector", "is", "first", "last", "low", "high"), _Json.vector),
    **dict.fromkeys(("exponent", "times"), _Json.integer),
    **dict.fromkeys(("path", "exponents", "counts"), _Json.integers),
    **dict.fromkeys(("columns", "children"), _Json.numbers),
    "pair": _Json.pair,
    "symbol": _Json.text,
}
