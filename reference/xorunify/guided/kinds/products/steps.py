"""The steps on products."""

from collections.abc import Iterator
from dataclasses import dataclass

from xorunify.guided.columns import Vector
from xorunify.guided.kinds.products.relations import PRODUCT, Count, Matrix, Node, notes_of
from xorunify.guided.pairing import Cycle
from xorunify.guided.printer import Printer, listed
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify_normalize.terms.term import xor


@dataclass(slots=True)
class Classify(Step):
    """Splits on whether the vector is a factor, or equals the new rigid product `atom`."""

    vector: Vector
    atom: int

    def width(self) -> int:
        return 2

    def cases(self, state: State) -> Iterator[State]:
        for as_product, why in state.split(2, self.why):
            if as_product:
                state.columns.guessed.add(self.atom)
                state.added[self.atom] = why
                state.add(self.vector | state.columns.define(self.atom, PRODUCT, [], False), why)
            else:
                notes = notes_of(state)
                state.note(notes._replace(factors=(*notes.factors, (self.vector, why))))
            yield state

    def words(self, say: Printer) -> str:
        say.terms[self.atom] = xor(*map(say.term, sorted(self.vector)))
        return f"{say.column(self.atom)} is one factor, or it is a product"

    def case_words(self, say: Printer, number: int) -> str:
        return f"{say.column(self.atom)} is {'a product' if number else 'one factor'}"


def classify(state: State, node: Node) -> Classify:
    return Classify(state.why_atoms(node.written), node.written, state.columns.spare())


@dataclass(slots=True)
class Largest(Cycle):
    """An occurs cycle that also runs through factors, or a single factor that is left over.

    If the largest member is the node of a count, no product in that count can contain it, so it
    equals another factor. The cases for those pairs, `equal`, come first, and then the cases for
    the pairs of atoms.
    """

    matrix: Matrix
    counts: list[Count]
    equal: list[tuple[Node, Node]]

    def rows(self) -> list[Vector]:
        return [first.written ^ second.written for first, second in self.equal]

    def width(self) -> int:
        return len(self.equal) + len(self.pairs)

    def cases(self, state: State) -> Iterator[State]:
        rows = self.rows()
        for number, why in state.split(self.width(), self.why):
            for earlier in rows[:number]:
                state.keep_apart(earlier, why)
            if number < len(rows):
                state.assume(rows[number], why)
            else:
                a, b = self.pairs[number - len(rows)]
                self.kinds[a].assume_equal(state, a, b, why)
            yield state

    def words(self, say: Printer) -> str:
        self.introduce(say)
        names = [*(say.sum(count.node.written) for count in self.counts)]
        if self.witnesses:
            names += map(say.column, self.witnesses)
            cause = f"one of {listed(names, len(names), ', ')} would occur inside itself"
        elif modulus := self.counts[0].modulus:
            cause = f"the factor {names[0]} would be left over, counted modulo {modulus}"
        else:
            cause = f"the factor {names[0]} would be left over"
        if self.width():
            return f"{cause}, unless {self.alternatives(say)}"
        return f"fails: {cause}, and nothing can cancel it"

    def case_words(self, say: Printer, number: int) -> str:
        if number >= len(self.equal):
            return say.equation(self.pairs[number - len(self.equal)])
        return say.case(*(node.written for node in self.equal[number]))
