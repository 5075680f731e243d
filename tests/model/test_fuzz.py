"""Whatever the input, our own parsers give a value or an InputError."""

import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rcjoint.model import Model, examples, load, parse_settings, units
from rcjoint.support.errors import InputError
from rcjoint.support.reading import decode, parse_toml
from rcjoint.support.tables import parse_table

quick = settings(max_examples=200, deadline=None, derandomize=True, database=None)


def pieces(*words):
    return st.lists(st.sampled_from(words), max_size=25).map("".join)


def keys_of(value, key=""):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [key[1:]] * bool(key) + [each for name, item in items for each in keys_of(item, f"{key}.{name}")]


MODELS = {name: load(name) for name in examples.names()}
KEYS = {name: keys_of(model.model_dump(mode="json")) for name, model in MODELS.items()}
SCALARS = st.sampled_from(
    [
        *(None, True, 0, 1, 2, 3, -1, 7, 40, 0.3, 1e-9, 1e-320, 1e14, 10**9, 10**400, math.nan, math.inf),
        *(
            "",
            " ",
            "x",
            "none",
            "steel",
            "concrete",
            "#3",
            "D8",
            "1 m",
            "5 %",
            "1 kN",
            "\0",
            "hooked",
            "slip",
        ),
    ]
)
VALUES = st.one_of(
    SCALARS,
    SCALARS,
    st.lists(SCALARS, max_size=3),
    st.dictionaries(st.sampled_from(["name", "0", "size"]), SCALARS),
)


@quick
@given(st.data())
def test_any_change_to_a_model(data):
    name = data.draw(st.sampled_from(sorted(MODELS)))
    overrides = data.draw(st.dictionaries(st.sampled_from(KEYS[name]), VALUES, min_size=1, max_size=2))
    with contextlib.suppress(InputError):
        model = MODELS[name].with_overrides(overrides)
        assert Model.from_json(model.to_json()) == model
        assert 0 < model.structure().meshing.size < math.inf


@quick
@given(pieces(*"0123456789,,;;..\n\n\n\t \"'-+e%#x()|", "sep=;", "nan", "²", "\u0663", "e999"), st.booleans())
def test_any_table(text, named):
    with contextlib.suppress(InputError):
        table = parse_table(text, "fuzz", ("x",) * named)
        assert all(
            math.isfinite(value) for column in range(len(table.header)) for value in table.numbers(column)
        )


@quick
@given(
    st.lists(
        st.tuples(*[st.floats(-1e6, 1e6).map(lambda value: round(value, 4))] * 2), min_size=1, max_size=5
    ),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("\t", "."), (";", "."), (" ", ".")]),
    st.sampled_from(["", "Test 7, day 28\n\n"]),
)
def test_a_table_is_never_misread(rows, marks, title):
    delimiter, decimal = marks
    lines = [
        f"a{delimiter}b",
        *(delimiter.join(f"{value:.4f}".replace(".", decimal) for value in row) for row in rows),
    ]
    table = parse_table(title + "\n".join(lines), "fuzz")
    assert list(zip(table.numbers("a"), table.numbers("b"), strict=True)) == rows


@quick
@given(
    pieces(*"12.e-+ */^²µ%(", "**", "m", "N", "in", "psi", "pi", "degC", "per", "inf", "dB", "squared", "if")
)
def test_any_quantity(text):
    with contextlib.suppress(InputError):
        assert 0 < units.unit_size(units.split(f"1 {text}")[1], "stress") < math.inf


@pytest.mark.filterwarnings("ignore::rcjoint.ModelWarning")
@quick
@given(st.binary(max_size=12), pieces(*"ab.=[]{},\"'\n#1 \\", "\r", "\u2028"))
def test_any_bytes_and_settings(raw, text):
    with contextlib.suppress(InputError):
        assert isinstance(parse_toml(decode(raw + text.encode(), "fuzz"), "fuzz"), dict)
    with contextlib.suppress(InputError):
        assert load("beam", parse_settings([text])).type == "beam"
