"""The folders that a study reads."""

from records.town import SIZE, Town

from bylot.study.instances import read_instances


def test_a_folder_with_an_assemblys_file_may_have_any_name(tmp_path):
    (tmp_path / "harbour").mkdir()
    Town.make(tmp_path / "harbour")
    keys = f'pool = "pool.csv"\nquotas = "quotas.csv"\nseats = {SIZE}\nhousehold = "address"\n'
    (tmp_path / "harbour" / "assembly.toml").write_text(keys)
    (problem,) = read_instances(tmp_path, (), (), ()).values()
    assert (problem.size, len(problem.ids), problem.household_columns) == (SIZE, 30, ("address",))
