"""The pages go by a message's code and severity, whatever its words."""

from pathlib import Path

from bylot.core.messages import Fault, Message
from bylot.core.messages.catalogue import CATALOGUE
from bylot.web.messages import is_warning, notice, plain, retold
from bylot.web.schema.inputs import Upload


def test_an_option_is_named_as_a_box_and_a_users_words_stay():
    assert plain(Message("settings-used.id", column="--size")) == "the list “Column of ids” --size"
    assert plain(Message("settings-used.method", method="x")) == "the command line’s --method x"


def test_a_reworded_warning_is_still_a_warning(monkeypatch):
    entry = CATALOGUE["telling-ids.web"]._replace(template="Achtung: Namen.")
    monkeypatch.setitem(CATALOGUE, "telling-ids.web", entry)
    warning = Message("telling-ids.web")
    assert is_warning(warning)
    assert (notice(warning).message, notice(warning).severity) == ("Achtung: Namen.", "warning")
    assert not is_warning("Warning: these are a user's words.")


def test_a_retold_fault_names_the_users_file_and_is_worded_only_once():
    copy = str(Path("data", "pool.csv"))
    fault = Fault.of(Message("no-seed.sourced", source=copy), copy, 3)
    (told,) = retold([fault], Path("data"), Upload("pool.csv", "Ours.csv"))
    assert (told.code, told.file, told.row) == ("no-seed", "Ours.csv", 3)
    assert plain(told.message).endswith("Give it with the seed. It says: Ours.csv")


def test_a_copy_that_is_named_without_its_folder_gets_the_users_name_too():
    fault = Fault.of(Message("late-volunteers", count=2), "pool-1f7d.csv")
    (named,) = retold([fault], Path("draws", "4"), Upload("pool-1f7d.csv", "Form.csv"))
    assert named.file == "Form.csv"
