"""What is derived from a module is derived once, and does not grow with its commands."""

import gc
import weakref
from unittest import mock

import pytest

from tests.maude.commands import checked, run, solved
from tests.maude.samples import NUMBERED, NUMBERED_COMMANDS, XOR, xor_with
from xorunify.maude.language import cache, parser
from xorunify.maude.language.script import commands
from xorunify.maude.meaning import recognition, translation
from xorunify.maude.meaning.questions import Question
from xorunify_normalize.limits import Budget, unlimited


def numbered(verb, count):
    return NUMBERED + "".join(NUMBERED_COMMANDS[verb].format(n=n) for n in range(1, count + 1))


def counting(module, name):
    return mock.patch.object(module, name, wraps=getattr(module, name))


@pytest.mark.parametrize("verb", NUMBERED_COMMANDS)
def test_laws_are_recognised_once_for_a_file(verb):
    text = numbered(verb, 10)
    with counting(recognition, "recognise") as laws, counting(translation, "theory_of") as theories:
        transcript = run("solve", text).stdout
        assert (laws.call_count, theories.call_count) == (1, 1)
        assert [verdict["status"] for verdict in checked(text, transcript)] == ["pass"] * 10
        assert (laws.call_count, theories.call_count) == (2, 2)


def test_a_repeated_command_and_its_echo_are_not_parsed_again():
    def parses(count):
        text = XOR + "unify X + Y =? a + b .\n" * count
        transcript = run("solve", text).stdout
        with counting(parser, "_parse") as parsed:
            assert [verdict["status"] for verdict in checked(text, transcript)] == ["pass"] * count
        return parsed.call_count

    assert parses(5) == parses(1) == 5  # The command, X, Y, a and b.


def objects_held_by(module):
    """The number of objects that the module keeps alive, other than classes and functions."""
    gc.collect()
    seen, stack = {}, [module]
    while stack:
        held = stack.pop()
        if id(held) not in seen and (not callable(held) or isinstance(held, recognition.Operator)):
            seen[id(held)] = held
            stack += gc.get_referents(held)
    return len(seen)


@pytest.mark.parametrize("verb", NUMBERED_COMMANDS)
def test_new_numerals_and_variables_do_not_make_the_module_grow(verb):
    sizes = []
    with mock.patch.object(cache, "CAPACITY", 1):
        for number, command in enumerate(commands(numbered(verb, 150)), start=1):
            Question(command, Budget())
            if number in (50, 150):
                operators = command.module.grammar(unlimited).signature.operators
                sizes.append((len(operators), objects_held_by(command.module)))
    (operators, objects), (later_operators, later_objects) = sizes
    assert later_operators == operators
    assert later_objects < objects + 10  # The last command may share a few strings more or less.


def test_what_was_derived_dies_with_its_module():
    (command,) = commands(numbered("reduce", 1))
    signature = weakref.ref(Question(command, Budget()).signature)
    del command
    gc.collect()
    assert signature() is None


def test_an_answer_does_not_depend_on_the_commands_before_it():
    module = xor_with(
        "pr NAT . op n : Nat -> Name . op 1 : -> Msg . op d : Msg Name -> Msg . "
        "eq d(< X, K:Name >, K:Name) = X [variant] ."
    )
    asked = [
        "red f(1) + n(1) + n(1) .",
        "red (1).NzNat .",
        "unify X + Y =? a + n(2) .",
        "variant unify X + Y =? a + n(2) .",
        "variant unify N:Name + P:Name =? a + n(02) .",
        "variant unify W:[Msg] + a =? b .",  # The equations lack extensions on the kind.
        "variant unify d(X, a) =? b .",
        "variant unify d(X, Y) =? b .",  # Y need not be a name, so this leaves the class.
        "variant unify d(X + a, Y) =? b .",
    ]

    def answers(questions):
        found = solved(module + "\n".join(questions))
        ways = [a.get("algorithm", "class") if a["complete"] else "undecided" for a in found]
        return [(a.get("unifiers"), a.get("result"), w) for a, w in zip(found, ways, strict=True)]

    alone = [answer for question in asked for answer in answers([question])]
    later = ["undecided", "class", "narrowing", "narrowing"]
    assert [way for *_, way in alone] == ["class"] * 5 + later
    assert answers([*asked, *reversed(asked)]) == [*alone, *reversed(alone)]
