"""Reads an answer from decoded JSON or Python values. No order of keys or members matters."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from xorunify.model.problem import Problem, names, nodes, signature_of
from xorunify.model.variant import Variant
from xorunify.text.json.terms import Survey, TermReader, composed
from xorunify.text.native.scope import Scope
from xorunify.text.notations import new_scope
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import fresh_names, is_name, looks_like_variable
from xorunify_normalize.terms.signature import require_one_meaning
from xorunify_normalize.terms.substitution import Bindings, Substitution
from xorunify_normalize.terms.term import Term, Var, name_of
from xorunify_normalize.theory.theory import symbols_of

_EXAMPLES = {"unifier": '{"X": "a"}', "variant": '{"term": "0", "substitution": {"X": "a"}}'}


class _Unused(Container[str]):
    """The names that are in neither the problem's terms nor its theory."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    @cached_property
    def _used(self) -> set[str]:
        return set(map(name_of, (*nodes(self._problem), *symbols_of(self._problem.theory))))

    def __contains__(self, name: object) -> bool:
        return name not in self._used


def answer_scope(problem: Problem, syntax: str | None = None) -> Scope:
    signature = signature_of(problem)
    scope = new_scope(signature, problem.theory, syntax or signature.syntax)
    scope.begin_answer(_Unused(problem))
    return scope


def from_values(
    answer: object, problem: Problem, tick: Tick, place: str, syntax: str | None = None
) -> list[Bindings]:
    """Reads a list of unifiers, or a mapping with that list as "unifiers" and perhaps a "let"."""
    read = _members("unifier", answer, problem, tick, place, syntax)
    return [bindings for bindings, _ in read]


def variants_from_values(
    answer: object, problem: Problem, tick: Tick, place: str, syntax: str | None
) -> list[Variant]:
    """Reads a list of variants, or a mapping with that list as "variants" and perhaps a "let"."""
    read = _members("variant", answer, problem, tick, place, syntax)
    return [Variant(term, Substitution(bindings)) for bindings, (term,) in read]


def _members(
    noun: str, answer: object, problem: Problem, tick: Tick, place: str, syntax: str | None
) -> Iterator[tuple[Bindings, list[Term]]]:
    lets: object = {}
    if isinstance(answer, Mapping) and f"{noun}s" in answer:
        answer, lets = answer[f"{noun}s"], answer.get("let", {})
    if isinstance(answer, Mapping | str | bytes) or not isinstance(answer, Iterable):
        shape = f'a list such as [{_EXAMPLES[noun]}], or an object with such a list as "{noun}s"'
        raise InputError(f"{place}: an answer is {shape}")
    if not isinstance(lets, Mapping) or not all(isinstance(k, str) and is_name(k) for k in lets):
        raise InputError(f'{place}: "let" must be an object from names to terms')
    surveyed = _given if noun == "unifier" else _given_variant
    members: list[_Given] = []
    for number, member in enumerate(answer, start=1):
        tick()
        members.append(surveyed(member, f"{place}, {noun} {number}"))
    return _AnswerReader(problem, lets, members, tick, place, syntax).members()


class _Given(NamedTuple):
    bindings: Mapping[object, object]
    terms: tuple[object, ...]  # A variant has one, which shares the names of its bindings.
    survey: Survey
    place: str


def _given_variant(variant: object, place: str) -> _Given:
    match variant:
        case (
            Variant(term, bindings)
            | {"term": term, "substitution": Mapping() as bindings}
            | [term, Mapping() as bindings]
        ):
            return _given(bindings, place, term)
        case _:
            pair = "a pair of a term and a substitution, in this order"
            raise InputError(f"{place}: expected {_EXAMPLES['variant']} or the like, or {pair}")


def _given(unifier: object, place: str, *terms: object) -> _Given:
    if not isinstance(unifier, Mapping):
        raise InputError(f"{place}: expected an object from variables to terms")
    survey = Survey([*unifier.values(), *terms], place)
    for key in unifier:
        if isinstance(key, str):
            survey.variables.add(composed(key))
        elif isinstance(key, Var):
            survey.ready.append(key)
        else:
            raise InputError(f"{place}: a key must be a variable or its name")
    return _Given(unifier, terms, survey, place)


class _AnswerReader:
    def __init__(
        self,
        problem: Problem,
        lets: Mapping[str, object],
        members: list[_Given],
        tick: Tick,
        place: str,
        syntax: str | None,
    ) -> None:
        self._problem, self._lets, self._given = problem, lets, members
        self._tick, self._place, self._syntax = tick, place, syntax
        self._surveys = {name: Survey([t], f"{place}, let {name}") for name, t in lets.items()}
        self._stand_ins: dict[str, str] = {}
        self._scopes: dict[frozenset[str], Scope] = {}

    def members(self) -> Iterator[tuple[Bindings, list[Term]]]:
        self._scope(frozenset())
        return map(self._member, self._given)

    def _member(self, given: _Given) -> tuple[Bindings, list[Term]]:
        self._tick()
        unifier, values, survey, place = given
        odd = frozenset(self._odd_variables(survey) if self._lets else ())
        reader = self._reader(self._scope(odd).child())
        reader.assume([survey])
        reader.prepare(survey, place)
        bindings: Bindings = {}
        for key, value in unifier.items():
            variable = key if isinstance(key, Var) else reader.key(str(key), place)
            if variable in bindings:
                raise InputError(f"{place}: {variable} is bound twice")
            bindings[variable] = reader.term(value, f"{place}, {variable.name}")
        terms = [reader.term(value, f"{place}, term") for value in values]
        if self._lets and not survey.ready:
            try:
                known = {**reader.scope.entries, **signature_of(self._problem).entries}
                require_one_meaning([*bindings, *bindings.values(), *terms], known)
            except InputError as error:
                raise InputError(f"{place}: with its definitions, {error}") from None
        return bindings, terms

    @staticmethod
    def _odd_variables(survey: Survey) -> Iterator[str]:
        names = survey.variables - survey.symbols
        return (name for name in names if is_name(name) and not looks_like_variable(name))

    def _reader(self, scope: Scope) -> TermReader:
        return TermReader(scope, self._problem.theory, self._stand_in, self._tick)

    def _scope(self, variables: frozenset[str]) -> Scope:
        """A scope with the `let`s, as read for a unifier that makes variables of these names."""
        if variables not in self._scopes:
            scope = self._scopes[variables] = answer_scope(self._problem, self._syntax)
            if self._lets:
                reader = self._reader(scope)
                reader.assume(list(self._surveys.values()))
                scope.assumed |= dict.fromkeys(filter(scope.may_be_variable, variables), True)
                self._define(reader)
        return self._scopes[variables]

    def _define(self, reader: TermReader) -> None:
        for name in self._order:
            here = f"{self._place}, let {name}"
            term = reader.term(self._lets[name], here)
            try:
                reader.scope.define(name, term)
            except InputError as error:
                raise InputError(f"{here}: {error}") from None

    @cached_property
    def _order(self) -> list[str]:
        """The names of the `let`s, each after those that it uses."""
        uses = {
            name: [
                w for w in re.findall(r"[\w'\u0300-\u036f]+", " ".join(s.texts)) if w in self._lets
            ]
            for name, s in sorted(self._surveys.items())
        }
        try:
            return list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            raise InputError(f"{self._place}: let {error.args[1][0]} depends on itself") from None

    def _stand_in(self, name: str) -> str:
        if name not in self._stand_ins:
            self._stand_ins[name] = next(self._unused_names)
        return self._stand_ins[name]

    @cached_property
    def _unused_names(self) -> Iterator[str]:
        surveys = [*self._surveys.values(), *(given.survey for given in self._given)]
        return fresh_names("V", names(self._problem).union(self._lets, *map(Survey.names, surveys)))
