"""The table of options, and the one parser for typed numbers."""

import inspect
import pickle

import pytest

import minimax
from minimax import InputError
from minimax.dashboard.state.fields import parse_area, parse_distance, parse_field
from minimax.model.settings import OPTIONS, Settings
from minimax.model.typed_numbers import parse_number, text_of
from minimax.model.units import KM


def test_the_signature_of_design_agrees_with_the_table():
    parameters = inspect.signature(minimax.design).parameters
    written = {name: parameters[name].default for name in OPTIONS}
    # Leaving n out means that there is a radius or a closure in its place.
    assert written == {name: option.default for name, option in OPTIONS.items()} | {"n": None}


def test_automatic_counts_follow_a_change_and_given_ones_do_not():
    settings = Settings.checked(n=5, particles=7, polish=False)
    assert (settings.samples, settings.particles, settings.iterations) == (50_000, 7, 100)
    other = settings.replace(n=2000, effort="quick", time_limit=3)
    assert (other.samples, other.particles, other.iterations) == (80_000, 7, None)
    assert pickle.loads(pickle.dumps(other)) == other != settings
    with pytest.raises(AttributeError):
        settings.q = 3


@pytest.mark.parametrize("name", OPTIONS)
@pytest.mark.parametrize("value", ["magic", -1, float("nan"), [2.5]])
def test_a_bad_value_names_its_option(name, value):
    with pytest.raises(InputError) as refusal:
        Settings.checked(**{name: value})
    assert refusal.value.field == name


@pytest.mark.parametrize(
    ("text", "number"),
    [("1,5", 1.5), (" 2.5 ", 2.5), ("1,500", 1500), ("12,000.5", 12_000.5), ("0,125", 0.125)],
)
def test_a_number_is_read_alike_wherever_it_is_typed(text, number, cli):
    assert parse_distance(text, KM) == parse_area(text) == parse_field("time_limit", text) == number
    assert parse_number(text_of(number)) == number
    flags = "--population", "bundled:towns", "--within", text, "--existing", "bundled:towns"
    assert cli("evaluate", "delaware", *flags, "--json").json["service"]["within"] == number


@pytest.mark.parametrize("text", ["", "ten", "1,2,3", "1.5,2", "1 500"])
def test_text_that_is_no_number_is_refused(text):
    with pytest.raises(ValueError):
        parse_number(text)
