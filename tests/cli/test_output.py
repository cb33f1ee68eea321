import unicodedata

from bylot.cli.output import harmless, table


def test_no_control_character_or_change_of_direction_survives():
    everything = "".join(map(chr, range(0x10000)))
    steering = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}
    for letter in harmless(everything):
        assert unicodedata.category(letter) not in {"Cc", "Cs", "Zl", "Zp"}
        assert unicodedata.bidirectional(letter) not in steering


def test_names_in_any_script_are_unchanged():
    names = "Zoë O'Neill [b] 李小龙 כפר סבא می\u200cخواهم"
    assert harmless(names) == names


def test_columns_line_up_around_wide_and_combining_letters():
    assert table(["name", "n"], [["李小龙", "1"], ["Zoe\u0308", "10"]], right=[1]) == [
        "name     n",
        "------  --",
        "李小龙   1",
        "Zoe\u0308     10",
    ]
