import copy
import json
import pickle
from dataclasses import asdict

import pytest

import bylot
from bylot.core.messages import Fault, Message
from bylot.core.messages.durations import duration
from bylot.core.messages.template import fill


def boxed(flag):
    return f"[{flag.removeprefix('--')}]"


@pytest.mark.parametrize(
    ("template", "value", "sentence"),
    [
        ("{x:,} people", 12345, "12,345 people"),
        ("{x:quoted}", "a\nb", '"a\\nb"'),
        ("{x:listed}", [1, 2, 3], "1, 2 and 3"),
        ("{x:quoted-list}", ["a", "b"], '"a" and "b"'),
        ("{x:commas}", ["a", "b"], "a, b"),
        ("{x:sentences}", ["A.", "B."], "A. B."),
        ("{x:one seat|{x:,} seats}", 1, "one seat"),
        ("{x:one seat|{x:,} seats}", 1000, "1,000 seats"),
        ("Give {--size}.", None, "Give [size]."),
        ("{x}", "{--size} --size a|b", "{--size} --size a|b"),
    ],
)
def test_a_template_is_filled(template, value, sentence):
    assert fill(template, {"x": value}, boxed) == sentence


def test_a_shell_names_the_options_of_inner_messages_and_never_the_users_words():
    inner = Message("plan-and-options.method", method="--gap")
    outer = Message("located", fault=Fault.of(inner, "--size.csv", 3, "a"))
    assert outer.render(boxed) == (
        '--size.csv, row 3, column "a": The plan has fixed the method, "--gap", and its options. '
        "Leave out [method], [approximate], [gap], [slack] and [targets]."
    )


@pytest.mark.parametrize("carry", [copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))])
def test_an_error_keeps_its_code_and_fields_between_processes(carry):
    error = carry(bylot.TimeLimitError(Message("gave-up", attempts=7)))
    assert (error.code, error.fields) == ("gave-up", {"attempts": 7})
    assert "after 7 failed" in str(error)


def test_a_fault_is_plain_data_in_json():
    fault = Fault.of(Message("bad-panels", panels=0), "a.csv")
    assert json.loads(json.dumps(asdict(fault))) == {
        "code": "bad-panels",
        "message": "Cannot make 0 panels. Give a whole number, 1 or more.",
        "file": "a.csv",
        "row": None,
        "column": None,
    }


def test_a_program_can_still_make_a_fault_or_an_error_from_a_sentence():
    fault = bylot.Fault("mine", "Use --size {1}.", row=2)
    assert (str(fault), fault.render(boxed)) == ("row 2: Use --size {1}.",) * 2
    assert fault.severity == "error"
    assert bylot.TimeLimitError("Too slow.").message == "Too slow."


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (0.1, "1 s"),
        (119, "119 s"),
        (120, "2 minutes"),
        (3 * 86_400, "3 days"),
        (1e17, "3e+09 years"),
    ],
)
def test_a_duration_takes_the_largest_unit_that_it_has_two_of(seconds, words):
    assert duration(seconds) == words
