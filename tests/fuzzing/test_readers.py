import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.fuzzing import targets
from tests.fuzzing.targets import SAMPLES, feed
from tests.support import examples

JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-1, 25)
    | st.floats()
    | st.sampled_from(["X", "f", "xor", "inv", "a + X", "leaf", "flip", "", "\ud800"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["var", "X", "y", "unifiers", "let", "name"]), inner)
    ),
    max_leaves=6,
)


@pytest.mark.parametrize("target", SAMPLES)
@examples(500, 10_000)
@given(data=st.data())
def test_edited_text(target, data):
    tokens = re.findall(r"\w+|.", data.draw(st.sampled_from(SAMPLES[target])), re.DOTALL)
    pieces = st.sampled_from(sorted(set(tokens))) | st.text(max_size=2)
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(tokens)))
        tokens[at : at + data.draw(st.integers(0, 2))] = [data.draw(pieces)]
    feed(target, "".join(tokens).encode())


@pytest.mark.parametrize("target", SAMPLES)
@examples(200, 5000)
@given(data=st.binary(max_size=40))
def test_any_bytes(target, data):
    feed(target, data)


@examples(400, 10_000)
@given(JSON)
def test_any_json_as_an_answer(value):
    for answer in value, [{"X": value}]:
        feed(targets.answer, json.dumps(answer).encode())


def slots(value):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else []
    )
    for key in keys:
        yield value, key
        yield from slots(value[key])


@examples(700, 20_000)
@given(st.sampled_from(SAMPLES[targets.proof]), st.data())
def test_edited_proofs(text, data):
    file = json.loads(text)
    places = list(slots(file))
    container, key = places[data.draw(st.integers(0, len(places) - 1))]
    container[key] = data.draw(st.integers(0, 25) | JSON)
    feed(targets.proof, json.dumps(file).encode())
