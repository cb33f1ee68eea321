import pytest
import xlsxwriter

import bylot

DUE = {"Ada": 0.75, "Bea": 0.5, "Cy": 0.5, "Dov": 0.25}
PROBLEM = bylot.Problem.from_records(
    [{"person": name, "town": "Ayr"} for name in DUE],
    [("town", "Ayr", 2, 2)],
    id_column="person",
)
PLAIN = "id,chance\nAda,0.75\nBea,0.5\nCy,0.5\nDov,0.25\n"
PANELS = "0.5,0,1\n0.25,2,0\n0.25,2,3\n"


@pytest.fixture
def read(tmp_path):
    def call(text, problem=PROBLEM):
        (tmp_path / "targets.csv").write_text(text, encoding="utf-8")
        return bylot.read_targets(tmp_path / "targets.csv", problem)

    return call


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "\ufeffOur targets\n\nChance;ID\n0,25;dov \n0,500;CY\n,5;Bea\n0,75;Ada\n",
        "person\ttarget\nAda\t75%\nBea\t50,0 %\nCy\t5e-01\nDov\t25%\n",
        "id,probability\nAda,0.75\nBea,0.5\nCy,0.5\nDov,0.25\n",
        "id,chance,low,high,target\nAda,.75,0,1,1\nBea,.5,0,1,1\nCy,.5,0,1,0\nDov,.25,0,1,0\n",
        "Probability,Member1,Member2\n" + PANELS,
        "probability\n" + PANELS,
        "Distribution\n" + PANELS,
        "ID,Probability\n" + PANELS,
        "weight,panel\n" + PANELS + "-1e-12,1,3,\n",
    ],
)
def test_every_layout_gives_the_same_targets(read, text):
    assert read(text) == DUE


def test_a_workbook_may_hold_the_targets_among_other_sheets(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "all.xlsx") as book:
        book.add_worksheet("pool").write_row(0, 0, ["person", "town"])
        sheet = book.add_worksheet("aims")
        for row, cells in enumerate([("id", "chance"), *DUE.items()]):
            sheet.write_row(row, 0, cells)
    assert bylot.read_targets(tmp_path / "all.xlsx", PROBLEM) == DUE


def test_without_ids_targets_count_from_one_and_a_distribution_from_zero(read):
    problem = bylot.Problem.from_records([{"town": "Ayr"}] * 3, [("town", "Ayr", 1, 1)])
    due = {"1": 1.0, "2": 0.0, "3": 0.0}
    assert read("id,probability\n1,1\n2,0\n3,0\n", problem) == due
    assert read("probability,member\n1,0\n", problem) == due


@pytest.mark.parametrize(
    ("text", "faults", "words"),
    [
        (PLAIN.replace("0.75", "75"), [("bad-target", 2)], "not between 0 and 1"),
        (PLAIN.replace("0.25", "-0.25"), [("bad-target", 5)], "not between 0 and 1"),
        (PLAIN.replace("0.5", "nan"), [("bad-target", 3), ("bad-target", 4)], "not a number"),
        (PLAIN.replace("0.25", ""), [("bad-target", 5)], "Write a number"),
        (PLAIN.replace("0.25", "0,25"), [("long-row", 5)], "quotation marks"),
        (PLAIN + "Eve,0\n", [("unknown-target", 6)], '"Eve"'),
        (PLAIN + "ada,0.75\n", [("repeated-target", 6)], "in row 2"),
        (PLAIN.replace("Dov,0.25\n", ""), [("missing-target", None)], '"Dov"'),
        (
            PLAIN.replace("Dov", "Dove"),
            [("missing-target", None), ("unknown-target", 5)],
            'nearest without a target is "Dov"',
        ),
        (PLAIN.replace("0.75", "0.25"), [("target-sum", None)], "sum to 1.5"),
        (PLAIN.replace("chance", "odds"), [("missing-column", 1)], '"chance"'),
        ("id,chance\n", [("missing-target", None)], '"Ada"'),
        (PANELS, [("no-header", 1)], "header is missing"),
        ("probability\n1,0,4\n", [("bad-member", 2)], "0 to 3"),
        ("probability\n.5,0,0\n.5,1\n", [("bad-member", 2), ("bad-member", 3)], "twice"),
        ("probability\n1,Ada,Bea\n", [("bad-member", 2)], "not a number"),
        ("probability\n0.5,0,1\n", [("target-sum", None)], "sum to 0.5, not 1"),
    ],
)
def test_a_fault_is_named_with_its_file_and_row(read, text, faults, words):
    with pytest.raises(bylot.InputError, match=words) as raised:
        read(text)
    assert [(fault.code, fault.row) for fault in raised.value.faults] == faults
    assert all(fault.file.endswith("targets.csv") for fault in raised.value.faults)
