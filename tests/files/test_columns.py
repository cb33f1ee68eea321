import bylot


def test_columns_count_spellings_of_one_value_together_and_leave_out_blanks(tmp_path):
    pool = tmp_path / "pool.csv"
    pool.write_text("id;sex;;age\n1;Male;x;18–24\n2;male ;y;18-24\n3;Female;z;\n", encoding="utf-8")
    assert bylot.read_columns(pool) == {
        "id": {"1": 1, "2": 1, "3": 1},
        "sex": {"Male": 2, "Female": 1},
        "age": {"18–24": 2},
    }
