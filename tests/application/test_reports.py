"""What the two shells do alike, and what their policies make them do differently."""

from dataclasses import replace

import pytest

from bylot.application import actions, reports
from bylot.application.request import read
from bylot.application.shell import Shell


@pytest.fixture
def drawn(asked, shell):
    return actions.draw(read(replace(asked, seed="public"), shell), shell)


def test_the_policies_save_the_same_record_and_only_one_a_report(drawn, shell, tmp_path):
    reports.save(drawn, tmp_path / "web", reports.WEB, shell)
    reports.save(drawn, tmp_path / "cli", reports.COMMAND_LINE, shell)
    records = {(tmp_path / name / "record.json").read_bytes() for name in ("web", "cli")}
    assert len(records) == 1
    assert list(tmp_path.glob("*/report.html")) == [tmp_path / "cli" / "report.html"]


@pytest.mark.parametrize(
    ("policy", "seed"), [(reports.COMMAND_LINE, "report"), (reports.WEB, "public")]
)
def test_the_figures_use_the_policys_seed_and_free_the_sampler(drawn, shell, policy, seed):
    chances = reports.chances(drawn, policy, shell)
    assert chances.seed == seed
    assert chances.estimate == pytest.approx([1 / 3] * 6, abs=0.03)
    assert drawn.sampler is None
    assert reports.count(drawn, policy, shell).count == 9


def test_a_result_is_saved_without_the_figures_that_come_too_late(drawn, tmp_path):
    heard = []
    reports.save(drawn, tmp_path / "out", reports.COMMAND_LINE, Shell(heard.append, deadline=0.0))
    assert (tmp_path / "out" / "report.html").exists()
    omitted = [each.note.key for each in heard if each.code == "figure-omitted"]
    assert omitted == ["figure-omitted.chances", "figure-omitted.count"]


@pytest.mark.parametrize("policy", [reports.COMMAND_LINE, reports.WEB])
def test_ids_that_are_names_get_a_warning(asked, shell, policy):
    assert reports.warnings(read(asked, shell).problem, policy) == ()
    (warning,) = reports.warnings(read(replace(asked, id_column="name"), shell).problem, policy)
    assert (warning.code, warning.severity) == ("telling-ids", "warning")
