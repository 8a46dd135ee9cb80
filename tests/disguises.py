"""Right answers as another solver might write them."""

import random
from itertools import chain

from tests.theories import distinct_problems
from xorunify import App, Var, unify, variables
from xorunify_normalize.terms.substitution import substitute
from xorunify_props.affordability import is_affordable
from xorunify_props.generation.axioms import rewritten


def disguised_answer(problem, generator):
    """The unifiers are shuffled, renamed and not in normal form, and some instances are added."""
    own, answer = problem.variables, []
    for unifier in unify(problem):
        values = [unifier.get(x, x) for x in own]
        free = variables(values)
        # A new variable may take the name of a bound one, and then the unifier is not idempotent.
        names = [x for x in own if not x.sort] + [Var(f"Q{n}") for n in range(len(free))]
        generator.shuffle(names)
        renaming = {x: Var(f"S{x.name}", x.sort) if x.sort else names.pop() for x in free}
        choices = [renaming]
        if not problem.disequations and generator.randrange(3) == 0:
            odd = generator.choice([App("odd", sort="nonce"), Var("Odd", "nonce"), App("odd")])
            choices.append({x: odd for x in free if not x.sort})
        for choice in choices:
            terms = substitute(choice, values)
            terms = rewritten(terms, 4, generator.randrange, problem.theory) if terms else []
            answer.append(dict(zip(own, terms, strict=True)))
    generator.shuffle(answer)
    return answer


def disguised_answers(theory, number):
    """That many distinct problems that have a unifier, each with such an answer."""
    generator, seen = random.Random(0), set()
    both = (
        distinct_problems(theory, 10**6, 33, each=5, max_size=18, disequations=unequal)
        for unequal in (False, True)
    )
    for problem in chain.from_iterable(zip(*both, strict=True)):
        if problem in seen:
            continue
        seen.add(problem)
        if is_affordable(problem, 30) and (answer := disguised_answer(problem, generator)):
            yield problem, answer
            if not (number := number - 1):
                return
