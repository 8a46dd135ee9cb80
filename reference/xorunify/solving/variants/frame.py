"""Sets aside the free symbols at the top of a term, which every variant keeps as they are."""

from collections.abc import Iterable, Mapping

from xorunify.model.problem import Problem, nodes
from xorunify.model.variant import term_of
from xorunify_normalize.terms.term import App, Term, Var, application
from xorunify_normalize.theory.theory import law_of


class Frame:
    """The term is a *frame* of free symbols around variables, constants and `roots`."""

    def __init__(self, problem: Problem) -> None:
        self._term = term_of(problem)
        self._free: list[App] = []
        self.roots: list[Term] = []
        outer = {self._term}
        for term in reversed(nodes(problem)):
            law = law_of(term, problem.theory)
            if term not in outer or isinstance(term, Var) or not (term.args or law == "wide"):
                continue
            if law == "free":
                self._free.append(term)
                outer.update(term.args)
            else:
                self.roots.append(term)
        self._free.reverse()
        self.roots.reverse()

    def __len__(self) -> int:
        return len(self._free)

    def around(self, values: Mapping[Term, Term]) -> Term:
        """The frame around these values of roots and variables. Other ones stay as they are."""
        image = dict(values)
        for term in self._free:
            image[term] = application(term.symbol, tuple(map(image.get, term.args, term.args)))
        return image.get(self._term, self._term)

    def inside(self, term: Term) -> Iterable[Term]:
        """What the term of a variant has in place of each root."""
        image = {self._term: term}
        for part in reversed(self._free):
            image.update(zip(part.args, image[part].args, strict=True))
        return map(image.__getitem__, self.roots)
