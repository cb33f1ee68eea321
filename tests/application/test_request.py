"""Where a request's options come from."""

from dataclasses import replace

import pytest

import bylot
from bylot.application import actions
from bylot.application.request import read


@pytest.fixture
def with_settings(asked, tmp_path):
    path = tmp_path / "settings.toml"
    path.write_text('id_column = "name"\nselection_algorithm = "nash"\nrandom_number_seed = 7\n')
    return replace(asked, settings=str(path))


def test_settings_fill_in_only_what_was_left_out(with_settings, shell):
    setup = read(replace(with_settings, seed="mine"), shell)
    assert (setup.problem.id_column, setup.method, setup.seed) == ("name", "nash", "mine")
    (used,) = (note for note in shell.notes if note.code == "settings-used")
    assert used.message == "Using --id name --method nash"


def test_settings_give_no_method_or_seed_to_an_action_that_takes_none(with_settings, shell):
    setup = read(replace(with_settings, takes_method=False, takes_seed=False), shell)
    assert (setup.method, setup.seed) == ("maxent", None)


def test_settings_that_ask_for_diversimax_are_pointed_to_diverse(asked, shell, tmp_path):
    path = tmp_path / "settings.toml"
    path.write_text('selection_algorithm = "Diversimax"\n')
    asked = replace(asked, settings=str(path))
    with pytest.raises(bylot.InputError, match=r"That is no lottery.*Choose diverse with"):
        read(asked, shell)
    drawn = actions.draw(read(replace(asked, method="diverse", slack=1), shell), shell).result
    least, highest = drawn.plan.vector_counts
    assert highest - least == 1


def test_a_plan_fixes_the_households_and_the_lines_and_needs_a_seed(asked, shell, tmp_path):
    setup = read(replace(asked, household=["address"]), shell)
    actions.commit(setup, shell, tmp_path / "plan", seed_source="dice", panels=200)
    planned = replace(asked, plan_file=str(tmp_path / "plan" / "plan.json"))
    with pytest.raises(bylot.InputError, match="It says: dice"):
        read(planned, shell)
    lines = actions.lottery(read(replace(planned, seed="1"), shell), shell).result.panels
    assert (len(lines), len(set(lines))) == (200, 6)


def test_a_folder_that_is_taken_is_refused_before_any_work(asked, shell, tmp_path):
    with pytest.raises(bylot.InputError) as refusal:
        read(replace(asked, out=str(tmp_path)), shell)
    assert [fault.code for fault in refusal.value.faults] == ["output-exists"]
