"""Nothing that release 0.1.0 offered to other programs has gone.

`surface-0.1.0.json` is what `surface.py` printed for commit 8fa6fe9. Never change it. A later
release adds a file of its own.
"""

import dataclasses
import json
import typing
from pathlib import Path
from types import SimpleNamespace

import pytest
import surface

import bylot

RELEASED = json.loads(Path(__file__).with_name("surface-0.1.0.json").read_text())


@pytest.fixture(scope="module")
def transcript(tmp_path_factory):
    return surface.transcript(tmp_path_factory.mktemp("commands"))


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    return surface.pages(tmp_path_factory.mktemp("pages"))


def breaks(part, found):
    return surface.breaks(RELEASED[part], found)


def test_the_python_api_is_kept():
    assert breaks("api", surface.api()) == []


def test_the_commands_and_flags_are_kept():
    assert breaks("commands", surface.commands(surface.command_group())) == []


def test_the_exit_statuses_and_json_keys_are_kept(transcript):
    assert breaks("outputs", surface.outputs(transcript)) == []


def test_the_routes_are_kept():
    assert breaks("routes", surface.routes(surface.web_app())) == []


def test_the_forms_are_kept(pages):
    assert breaks("forms", surface.forms(pages)) == []


def test_every_command_that_prints_json_was_recorded_doing_so():
    flags = [key for key in RELEASED["commands"] if key.endswith("--json")]
    printing = [key for key in RELEASED["outputs"] if key.endswith("$")]
    assert {key.split()[1] for key in flags} == {key.split()[0] for key in printing}


def api_breaks(**changes):
    """Those of a package in which these names are replaced, or removed by None."""
    names = {name: getattr(bylot, name) for name in bylot.__all__} | changes
    names = {name: thing for name, thing in names.items() if thing is not None}
    return breaks("api", surface.api(SimpleNamespace(**names, __all__=list(names))))


def test_a_lost_name_is_caught_and_a_new_one_is_not():
    assert "bylot: no longer has pick" in api_breaks(pick=None)
    assert api_breaks(shuffle=lambda people: None) == []


@pytest.mark.parametrize(
    ("changed", "found"),
    [
        (lambda folder, number, problem=None, extra=1, *, more=2: None, []),
        (lambda folder, number=0, problem=None: None, []),
        (lambda folder, number: None, ["pick > problem: gone"]),
        (lambda folder, number, problem=0: None, ["pick > problem: no longer default None"]),
        (lambda folder, number, *, problem=None: None, ["pick > problem: no longer at position 2"]),
        (lambda folder, /, number, problem=None: None, ["pick > folder: no longer by name"]),
        (lambda folder, number, problem=None, *, extra: None, ["pick > extra: now required"]),
    ],
)
def test_a_signature_may_only_grow(changed, found):
    assert api_breaks(pick=changed) == found


def test_a_change_to_a_class_is_caught():
    def ours(kind):
        kind.__module__ = "bylot"
        return kind

    reordered = ours(dataclasses.make_dataclass("Measure", ["low", "value", "high"]))
    assert "Measure: no longer field 0 is value" in api_breaks(Measure=reordered)
    shortened = ours(dataclasses.make_dataclass("Measure", ["value", "low"]))
    assert "Measure: no longer has high" in api_breaks(Measure=shortened)
    unrelated = ours(type("TimeLimitError", (Exception,), {}))
    assert api_breaks(TimeLimitError=unrelated) == [
        "TimeLimitError: no longer subclass of BylotError"
    ]


def test_a_lost_member_of_a_protocol_is_caught(monkeypatch):
    monkeypatch.delattr(typing.get_type_hints(bylot.Sampler.stream)["return"], "effective_size")
    monkeypatch.delattr(bylot.Sampler, "draw")
    assert {"Sampler.draw: gone", "Stream: no longer has effective_size"} <= set(api_breaks())


def test_a_lost_command_argument_or_flag_is_caught():
    group = surface.command_group()
    del group.commands["serve"]
    group.commands["example"].params.clear()
    (leavers,) = (p for p in group.commands["replace"].params if "--declined" in p.opts)
    leavers.opts = ["--withdrew"]
    assert {
        "bylot serve: gone",
        "bylot example > argument 0: gone",
        "bylot replace > --declined: gone",
    } <= set(breaks("commands", surface.commands(group)))


def test_another_status_or_a_lost_json_key_is_caught(transcript):
    line = "check pool.csv impossible.csv --size 4 --json"
    answer = json.loads(transcript[line][1])
    del answer["repair"]["cost"]
    answer["repair"]["advice"] = "new"
    assert breaks("outputs", surface.outputs(transcript | {line: (2, json.dumps(answer))})) == [
        f"{line}: no longer exit status 3",
        f"{line} > $.repair: no longer cost: number",
    ]


def test_a_lost_route_or_method_is_caught():
    app = surface.web_app()
    paths = app.openapi()["paths"]
    del paths["/example"]
    del paths["/verify"]["post"]
    app.openapi = lambda: {"paths": paths}
    assert breaks("routes", surface.routes(app)) == [
        "/example: gone",
        "/verify: no longer answers POST",
    ]


def test_a_renamed_form_field_is_caught(pages):
    renamed = pages | {"/verify": pages["/verify"].replace('name="digest"', 'name="hash"')}
    assert breaks("forms", surface.forms(renamed)) == ["POST /verify: no longer field digest"]
