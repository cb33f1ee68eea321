import json

import pytest


@pytest.mark.parametrize(
    "shares", [("28", "72"), ("28,0 %", "72%"), ("0.28", "0.72"), ("7/25", "18/25")]
)
def test_quotas_are_exact_however_shares_are_written(cli, tmp_path, shares):
    # In floating point, 0.28 × 25 is above 7.
    (tmp_path / "p").write_text("Category;Name;Share\nsex;f;{}\nsex;m;{}\n".format(*shares))
    rows = cli("quotas", tmp_path / "p", "--size", 25).out.splitlines()
    assert rows == ["feature,value,min,max,population %", "sex,f,7,7,28%", "sex,m,18,18,72%"]


def test_shares_are_scaled_to_fit_the_seats_but_refused_when_far_from_100(cli, tmp_path):
    (tmp_path / "p").write_text("feature,value,percent\nsex,f,49.5\nsex,m,49.5\n")
    assert cli("quotas", tmp_path / "p", "--size", 200, "--slack", 1).out.count(",99,101") == 2
    (tmp_path / "p").write_text("feature,value,percent\nsex,f,40\nsex,m,50\n")
    ran = cli("quotas", tmp_path / "p", "--size", 200)
    assert (ran.status, "sum to 90" in ran.err) == (2, True)


def test_a_member_from_outside_the_pool_is_kept_and_bars_a_housemate(cli, village, tmp_path):
    table = tmp_path / "already.csv"
    table.write_text("id,name,address,sex,age\nx1,Una,1 elm,f,young\n")
    options = ["--panel", table, "--household", "address", "--json"]
    for seed in range(5):
        members = json.loads(cli("replace", *village.arguments, *options, "--seed", seed).out)
        assert {"x1", "p1", "p2"}.intersection(members["members"]) == {"x1"}


def test_settings_act_as_their_options_and_yield_to_them(cli, village, tmp_path):
    file = tmp_path / "settings.toml"
    file.write_text(
        'check_same_address = true\ncheck_same_address_columns = ["address"]\n'
        'selection_algorithm = "legacy"\nrandom_number_seed = 7\n'
    )
    plain = ["draw", *village.arguments, "--json"]
    options = ["--household", "address", "--method", "legacy", "--seed", "7"]
    assert cli(*plain, "--settings", file).out == cli(*plain, *options).out
    assert '"maxent"' in cli(*plain, "--settings", file, "--method", "maxent").out
    file.write_text("check_same_adress = true\n")
    assert cli(*plain, "--settings", file).status == 2


def test_a_messy_file_gives_the_clean_file_s_panel(cli, village):
    command = ["draw", *village.arguments, "--seed", "1", "--json"]
    clean = cli(*command).out
    header, *rows = village.pool.read_text().replace(",", ";").replace("old", "OLD ").splitlines()
    village.pool.write_bytes("\r\n".join(["Volunteers", "", header, *rows]).encode("utf-16"))
    assert cli(*command).out == clean


def test_groups_of_4_and_2_with_a_seat_each_get_a_quarter_and_a_half(cli, tmp_path):
    (tmp_path / "p").write_text("id,group\n1,a\n2,a\n3,a\n4,a\n5,b\n6,b\n")
    (tmp_path / "q").write_text("feature,value,min,max\ngroup,a,1,1\ngroup,b,1,1\n")
    rows = cli("chances", tmp_path / "p", tmp_path / "q", "--method", "leximin").out.split()[1:]
    assert [float(row.split(",")[1]) for row in rows] == pytest.approx([0.25] * 4 + [0.5] * 2)
