"""Chooses how one text writes the names of its terms, so that each reads back as what it is."""

from collections.abc import Iterable, Sequence

from xorunify_normalize.terms.names import BUILT_IN, fresh_names
from xorunify_normalize.terms.signature import EMPTY, VARIADIC, Meaning, Signature, meaning_of
from xorunify_normalize.terms.term import Term, name_of, subterms


class Spelling:
    """A name that the signature lacks is listed in `undeclared`, if it would be misread otherwise.

    In a text a name has one meaning, except that a new variable may have another sort in each of
    the `unifiers`. Terms from Python or from a proof can give a name two meanings. The second is
    then written a_1, a_2, ...: it is foreign to the problem, so its name does not matter.
    """

    def __init__(
        self, signature: Signature, nodes: Sequence[Term], unifiers: Iterable[Iterable[Term]] = ()
    ) -> None:
        self._signature = signature
        self._renamed: dict[tuple[str, Meaning], str] = {}
        self.undeclared: list[tuple[str, Meaning]] = []
        foreign: dict[tuple[str, Meaning], None] = {}
        for term in nodes:
            name, meaning = name_of(term), meaning_of(term)
            known = signature.entries.get(name)
            if not (name in BUILT_IN or (isinstance(known, Meaning) and known.admits(meaning))):
                foreign[name, meaning] = None
        self.names = {name for name, _ in foreign}
        if len(self.names) < len(foreign):
            self._part_sorts(list(map(subterms, unifiers)) or [nodes])
        first: dict[str, Meaning] = {}
        for name, meaning in foreign:
            kind = meaning
            if meaning.sort is not None and not signature.needs_declaring(name, meaning):
                kind = meaning._replace(sort=None)
            elif signature is EMPTY and VARIADIC.admits(meaning):
                kind = VARIADIC  # A bare term does not say which of its symbols are associative.
            if name in signature.entries or first.setdefault(name, kind) != kind:
                self._rename(name, meaning)
            name = self._renamed.get((name, meaning), name)
            if signature.needs_declaring(name, meaning):
                self.undeclared.append((name, meaning))

    def _part_sorts(self, unifiers: Iterable[Sequence[Term]]) -> None:
        """Renames a foreign name that has two sorts within one unifier."""
        for nodes in unifiers:
            first: dict[str, str | None] = {}
            for term in nodes:
                name = name_of(term)
                differs = first.setdefault(name, term.sort) != term.sort
                if differs and name not in self._signature.entries:
                    self._rename(name, meaning_of(term))

    def _rename(self, name: str, meaning: Meaning) -> None:
        if (name, meaning) not in self._renamed:
            unused = (
                n for n in fresh_names(f"{name}_", self.names) if n not in self._signature.entries
            )
            self._renamed[name, meaning] = new = next(unused)
            self.names.add(new)

    def of(self, term: Term) -> str:
        """How the name on top of the term is written."""
        name, meaning = name_of(term), meaning_of(term)
        return self._signature.written(self._renamed.get((name, meaning), name), meaning)
