"""Settings that Python's parser takes too long over, or cannot show."""

import pytest

import bylot


def read(folder, text):
    (folder / "settings.toml").write_text(text)
    return bylot.read_settings(folder / "settings.toml")


@pytest.mark.parametrize(
    "text",
    [
        "id_column = 0x" + "f" * 5000,
        "random_number_seed = 0x" + "f" * 5000,
        "id_column" + ".a" * 1200 + " = 1",
        "a." * 5000 + "a = 1",
        "#" * 100_001,
    ],
    ids=["long number", "long seed", "deep value", "long key", "long file"],
)
def test_outsize_settings_are_refused(text, tmp_path):
    with pytest.raises(bylot.InputError) as caught:
        read(tmp_path, text)
    assert [fault.code for fault in caught.value.faults] == ["bad-settings"]


def test_hundreds_of_dotted_columns_and_a_long_seed_are_read(tmp_path):
    columns = [f"Q{number}.1" for number in range(900)]
    settings = read(tmp_path, f"columns_to_keep = {columns}\nrandom_number_seed = {2**256}")
    assert settings.seed == str(2**256)
