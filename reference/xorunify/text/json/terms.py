"""Reads terms from JSON: trees such as {"var": "X"} and ["f", t, ...], and strings of text."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from xorunify.text.limits import count_nodes
from xorunify.text.native.scope import NamingError, Scope
from xorunify.text.notations import reader_for
from xorunify.text.sections import whole
from xorunify.text.source import Source
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import MAX_NESTING, MAX_NODES, TOO_DEEP, TOO_MANY_NODES, Tick
from xorunify_normalize.terms.names import BUILT_IN, is_name
from xorunify_normalize.terms.signature import Meaning, meaning_of
from xorunify_normalize.terms.term import App, Term, Var, name_of, subterms
from xorunify_normalize.theory.theory import Theory
from xorunify_normalize.theory.widening import namesakes

_FORMS = 'a term is a string, {"var": "X"}, or a list such as ["f", t, ...]'
_LISTS = (list, tuple)
_HAS_STATEMENTS = re.compile(r"[;\n]")


class Survey:
    """What some JSON terms say about their names, found in a first pass over all of them.

    The pass refuses terms that are nested too deeply, or have too many nodes together.
    """

    def __init__(self, values: Iterable[object], place: str) -> None:
        self.texts: list[str] = []
        self.ready: list[Term] = []
        self.variables: set[str] = set()
        self.symbols: set[str] = set()
        self.sorted_trees: list[Mapping[object, object]] = []
        count, level = 0, list(values)
        for _ in range(MAX_NESTING + 1):
            if (count := count + len(level)) > MAX_NODES:
                raise LimitError(f"{place}: {TOO_MANY_NODES}")
            if not (level := self._below(level)):
                break
        else:
            raise LimitError(f"{place}: {TOO_DEEP}")
        count -= len(self.texts)
        may_be_too_many = count + sum(map(len, self.texts)) > MAX_NODES
        if may_be_too_many and count + count_nodes(";".join(self.texts)) > MAX_NODES:
            raise LimitError(f"{place}: {TOO_MANY_NODES}")

    def _below(self, level: list[object]) -> list[object]:
        below: list[object] = []
        for node in level:
            if isinstance(node, str):
                self.texts.append(node)
            elif isinstance(node, _LISTS):
                if node and isinstance(node[0], str):
                    self.symbols.add(composed(node[0]))
                below += node[1:]
            elif isinstance(node, (Var, App)):
                self.ready.append(node)
            elif isinstance(node, (dict, Mapping)):
                if isinstance(name := node.get("var"), str):
                    self.variables.add(composed(name))
                elif isinstance(name := node.get("const"), str):
                    self.symbols.add(composed(name))
                if "sort" in node:
                    self.sorted_trees.append(node)
        return below

    def names(self) -> set[str]:
        """The names in the terms that a new variable such as V1 must avoid, and perhaps more."""
        written = re.findall(r"V\d+", " ".join(self.texts))
        return {*written, *self.variables, *self.symbols, *map(name_of, subterms(self.ready))}


class TermReader:
    """Reads JSON terms that belong together, such that their order does not matter.

    `stand_in` gives a new name for a variable whose own cannot be kept.
    """

    def __init__(
        self, scope: Scope, theory: Theory, stand_in: Callable[[str], str], tick: Tick
    ) -> None:
        self.scope = scope
        self._theory = theory
        self._stand_in = stand_in
        self._tick = tick
        self._texts: dict[str, Term] = {}
        self._variables: dict[str, Var] = {}

    def assume(self, surveys: Sequence[Survey]) -> None:
        """What a tree or a key says of a name holds in the strings beside it too."""
        assumed = self.scope.assumed
        for survey in surveys:
            for name in survey.symbols.difference(assumed):
                assumed[name] = False
        for name in sorted([name for survey in surveys for name in survey.variables]):
            if name not in self.scope.entries and not self.scope.is_written(name):
                assumed[self._variable_name(name)] = True

    def prepare(self, survey: Survey, place: str) -> None:
        """Reads first, in a fixed order, whatever gives a name its sort or declares it."""
        scope, lexicon = self.scope, self.scope.lexicon
        scope.expect(token for text in survey.texts for token in lexicon.token.findall(text))
        try:
            objects = subterms(survey.ready) if survey.ready else []
            for term in sorted(objects, key=_is_bare):
                self._admit(term)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        for tree in survey.sorted_trees:
            self._node(tree, [], place)
        for text in sorted(text for text in survey.texts if _HAS_STATEMENTS.search(text)):
            self._text(text, place)
        for name in sorted(filter(scope.is_written, survey.variables)):
            self.key(name, place)
        for text in survey.texts:
            for token in lexicon.token.findall(text) if ":" in text else ():
                if ":" in token and lexicon.is_name(token):
                    self._text(token, place)

    def _admit(self, term: Term) -> None:
        """A Python term says whether it is a variable, so a symbol may have the same name."""
        name, meaning = name_of(term), meaning_of(term)
        entry = self.scope.entries.get(name)
        if entry is None and name not in BUILT_IN:
            if _is_bare(term):
                self.scope.assumed[name] = self.scope.assumed.get(name, False) or meaning.variable
            else:
                self.scope.admit(name, meaning)
        if not isinstance(entry, Meaning) or entry.variable != meaning.variable:
            return
        of_group = self.scope.has_stand_ins and name in namesakes({name: meaning})
        if not (of_group or entry.admits(meaning)):
            raise NamingError(f"{name} is both {entry} and {meaning}")

    def _variable_name(self, name: str) -> str:
        """A solver may use any name. One that text cannot hold, or a symbol has, is replaced."""
        return name if is_name(name) and self.scope.may_be_variable(name) else self._stand_in(name)

    def variable(self, name: str, sort: str | None = None) -> Var:
        name = composed(name)
        if sort is None and name in self._variables:
            return self._variables[name]
        if sort is None and self.scope.is_written(name):
            variable = self.scope.leaf(name)
            if not isinstance(variable, Var):
                raise NamingError(f"{name} is no variable")
            return variable
        self._variables[name] = self.scope.variable(self._variable_name(name), sort)
        return self._variables[name]

    def key(self, name: str, place: str) -> Var:
        try:
            return self.variable(name)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None

    def term(self, value: object, place: str) -> Term:
        """The term for a value whose size a `Survey` has tested."""
        if isinstance(value, str):
            return self._text(value, place)
        # For each list that is open: the list, its remaining members, and its arguments so far.
        stack: list[tuple[object, Iterator[object], list[Term]]] = [(None, iter([value]), [])]
        while True:
            self._tick()
            tree, remaining, args = stack[-1]
            for node in remaining:
                if isinstance(node, _LISTS) and len(node) > 1:
                    stack.append((node, iter(node[1:]), []))
                    break
                args.append(self._node(node, (), place))
            else:
                stack.pop()
                if not stack:
                    return args[0]
                stack[-1][2].append(self._node(tree, args, place))

    def _text(self, text: str, place: str) -> Term:
        term = self._texts.get(text) or self.scope.leaves.get(text)
        if term is None and is_name(text):
            with suppress(InputError):  # The parser below says where and why.
                term = self.scope.leaf(text)
        if term is None:
            section = whole(Source(text, place))
            section.require_within_limits()
            reader = reader_for(section, self.scope, self._theory, self._tick)
            term = self._texts[text] = reader.term(in_answer=True)
        return term

    def _node(self, node: object, args: Sequence[Term], place: str) -> Term:
        if isinstance(node, str):
            return self._text(node, place)
        try:
            if isinstance(node, _LISTS) and node and isinstance(node[0], str):
                return self.scope.symbol(composed(node[0]), args)
            if isinstance(node, (Var, App)):
                return node
            match node:
                case {"var": str(name), **others} if not others:
                    return self.variable(name)
                case {"var": str(name), "sort": str(sort), **others} if not others:
                    return self.variable(name, sort)
                case {"const": str(name), "sort": str(sort), **others} if not others:
                    return self.scope.constant(composed(name), sort)
            raise NamingError(f"this {_json_type(node)} is not a term: {_FORMS}")
        except InputError as error:
            raise InputError(f"{place}: {error}") from None


def _is_bare(term: Term) -> bool:
    return not term.args and term.sort is None


def composed(name: str) -> str:
    return name if name.isascii() else unicodedata.normalize("NFC", name)


def _json_type(value: object) -> str:
    names: dict[type, str] = {dict: "object", bool: "boolean", int: "number", float: "number"}
    return "null" if value is None else names.get(type(value), type(value).__name__)
