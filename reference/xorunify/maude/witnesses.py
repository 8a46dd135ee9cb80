"""The witnesses of a verdict, in the module's own operators."""

from collections.abc import Mapping

from xorunify.maude.questions import Question
from xorunify.maude.refusals import Refusal
from xorunify_normalize.errors import LimitError
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.term import Term, Var


class Witnesses:
    """A verdict's `Notation`. What the module cannot write is shown in ours: the verdict stands."""

    def __init__(self, question: Question, missed: Mapping[Var, Term] | None) -> None:
        """Only the missed unifier is our own. All else is in the variables of the transcript."""
        self._question, self._missed = question, missed

    def text(self, term: Term) -> str:
        try:
            return self._question.text(self._question.tree(term))
        except (Refusal, LimitError):
            return brief(term)

    string = text

    def bindings(self, bindings: Mapping[Var, Term]) -> dict[str, str]:
        written = self._question.unifier if bindings is self._missed else self._question.bindings
        try:
            return written(bindings)
        except LimitError:  # The terms just below the limit would take long, and help nobody.
            return {self.text(x): brief(term) for x, term in bindings.items()}
        except Refusal:
            return {self.text(x): self.text(term) for x, term in bindings.items()}

    def substitution(self, bindings: Mapping[Var, Term]) -> str:
        return "{" + ", ".join(f"{x} --> {t}" for x, t in self.bindings(bindings).items()) + "}"

    def preamble(self) -> list[str]:
        return []

    def fields(self) -> dict[str, object]:
        return {}
