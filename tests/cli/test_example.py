import csv
import json

from systems import words_of


def read(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_the_printed_command_draws_a_valid_panel(cli, tmp_path):
    folder = tmp_path / "my demo"
    program, *arguments = words_of(cli("example", folder).out.splitlines()[-1])
    members = json.loads(cli(*arguments, "--seed", "1", "--json").out)["members"]
    pool = read(folder / "pool.csv")
    panel = [person for person in pool if person["id"] in members]
    assert program == "bylot"
    assert len({person["address"] for person in pool}) < len(pool)
    assert len({person["address"] for person in panel}) == len(members) == 40
    for quota in read(folder / "quotas.csv"):
        seats = sum(person[quota["feature"]] == quota["value"] for person in panel)
        assert int(quota["min"]) <= seats <= int(quota["max"])


def test_nothing_is_written_if_either_file_exists(cli, tmp_path):
    (tmp_path / "quotas.csv").write_text("mine")
    assert cli("example", tmp_path).status == 2
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"quotas.csv": "mine"}


def test_a_file_in_the_folders_place_is_status_2(cli, tmp_path):
    (tmp_path / "demo").touch()
    assert cli("example", tmp_path / "demo").status == 2
