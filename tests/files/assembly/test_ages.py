"""From dates of birth, years and ages to bands."""

from datetime import date, timedelta

import pytest
import xlsxwriter

from bylot.files.assembly.ages import derive_ages
from bylot.files.assembly.bands import are_bands, band_of
from bylot.files.assembly.cells import Column, Missing
from bylot.files.readers import read_table

ON = date(2027, 3, 1)
BANDS = ["16-29", "30-44", "45-64", "65+", "Prefer not to say"]


def derive(cells, values=BANDS, on=ON, **options):
    column = Column.of("pool.csv", "Age", cells, range(2, len(cells) + 2))
    return derive_ages(column, values, on, **options)


def codes(faults):
    return [fault.code for fault in faults]


def is_born_on(cell, day, beside=(), **options):
    """Whether the person turns 30 on this very day, thirty years on."""
    birthday = day.replace(year=day.year + 30)
    found = [
        derive([cell, *beside], on=on, **options).values[0]
        for on in (birthday - timedelta(1), birthday)
    ]
    return found == ["16-29", "30-44"]


@pytest.mark.parametrize(
    "cell",
    [
        "1990-04-03",
        "1990-04-03 23:30:00",
        "1990-04-03T00:00:00.000Z",
        "1990/4/3",
        "1990. 04. 03.",
        "19900403",
        "3 April 1990",
        "3rd of April, 1990",
        "April 3rd, 1990",
        "Tuesday, April 3, 1990 12:00 AM",
        "Tue Apr 03 1990 00:00:00 GMT+0200 (CEST)",
        "03-Apr-90",
        "03APR1990",
        "3. April 1990",
        "le 3 avril 1990",
        "3 avr. 1990",
        "3 de abril de 1990",
        "3 d'abril de 1990",
        "3 aprile 1990",
        "3 kwietnia 1990 r.",
        "1990. április 3.",
        "1990年4月3日",
        "１９９０年４月３日",
        "1990년 4월 3일",
    ],
)
def test_a_date_that_names_its_parts_needs_no_order(cell):
    assert is_born_on(cell, date(1990, 4, 3))


@pytest.mark.parametrize(
    "cell",
    ["1. März 1990", "1er mars 1990", "1º de marzo de 1990", "1 mrt. 1990", "1 de março de 1990"],
)
def test_months_are_known_in_other_languages(cell):
    assert is_born_on(cell, date(1990, 3, 1))


@pytest.mark.parametrize(
    ("cell", "proof", "day"),
    [
        ("03/04/1990", "25/12/1980", date(1990, 4, 3)),
        ("03/04/1990", "12/25/1980", date(1990, 3, 4)),
        ("3.4.1990", "25.12.1980", date(1990, 4, 3)),
        ("3-4-90", "25-12-80", date(1990, 4, 3)),
        ("03/04/05", "80/12/25", date(2003, 4, 5)),
        ("03041990", "25121980", date(1990, 4, 3)),
        ("3/4/1990 0:00:00", "12/25/1980 0:00:00", date(1990, 3, 4)),
    ],
)
def test_the_rest_of_the_column_proves_the_order(cell, proof, day):
    assert is_born_on(cell, day, [proof])
    (note,) = derive([cell, proof]).notes
    assert (note.code, note.row) == ("date-order-proved", 3)


def test_an_order_that_nothing_proves_is_asked_for_once_with_a_count():
    (fault,) = derive(["1990-12-25", "25 May 1980", *["03/04/1990"] * 500]).faults
    assert (fault.row, fault.fields["count"]) == (4, 500)
    assert "date_order" in fault.message
    assert is_born_on("03/04/1990", date(1990, 3, 4), date_order="MDY")
    assert is_born_on("04/04/1990", date(1990, 4, 4))


def test_a_column_that_proves_both_orders_names_a_row_of_each():
    (fault,) = derive(["03/04/1990", "25/12/1980", "26/12/1980", "12/25/1980"]).faults
    assert (fault.row, fault.fields["other_row"]) == (5, 3)
    assert "date_order" in fault.message


def test_an_order_that_the_column_contradicts_is_refused():
    (fault,) = derive(["03/04/1990", "25/12/1980"], date_order="MDY").faults
    assert (fault.code, fault.row) == ("date-order", 3)


def test_dates_that_a_spreadsheet_converted_only_up_to_the_12th_are_doubted():
    converted = [f"1980-03-{day:02}" for day in range(4, 12)]
    assert codes(derive([*converted, "25/12/1980"]).notes) == ["dates-half-converted"]
    assert derive([*converted, "1980-03-13", "25/12/1980"]).notes == []


def test_ages_agree_with_counting_birthdays_day_by_day():
    values = [str(age) for age in range(10)]
    days = [date(1999, 12, 1) + timedelta(step) for step in range(0, 500)]
    for on in (date(2003, 2, 28), date(2003, 3, 1), date(2004, 2, 28), date(2004, 2, 29)):
        expected = []
        for born in days:
            # Stepping on from the first of the month turns 29 February into 1 March.
            firsts = [date(year, born.month, 1) for year in range(born.year + 1, 2006)]
            expected.append(str(sum(first + timedelta(born.day - 1) <= on for first in firsts)))
        assert derive([day.isoformat() for day in days], values, on).values == expected


def test_a_year_of_two_digits_is_the_latest_that_is_not_after_the_day():
    assert derive(["1 Jan 28", "1 Jan 05", "1 Jan 27"]).values == [
        "65+",
        "16-29",
        Missing.UNMATCHED,
    ]


def test_day_numbers_count_in_the_system_that_is_named():
    assert is_born_on("32966", date(1990, 4, 3))
    assert is_born_on("32966.5", date(1990, 4, 3))
    assert is_born_on("31504", date(1990, 4, 3), date_system=1904)
    assert codes(derive(["32966"]).notes) == ["day-numbers"]


def test_a_year_of_birth_counts_as_the_first_of_july_and_doubtful_ones_are_counted():
    cells = ["1997", "1997", "1996", "1998"]
    spring = derive(cells, on=date(2027, 6, 30))
    assert spring.values == ["16-29", "16-29", "30-44", "16-29"]
    assert [(note.code, note.fields["rows"]) for note in spring.notes] == [
        ("year-in-two-bands", [2, 3])
    ]
    assert derive(cells, on=date(2027, 7, 1)).values[0] == "30-44"
    assert derive(cells, on=date(2027, 12, 31)).notes == []


def test_ages_need_no_day_but_dates_do():
    cells = ["29", "30 years", "64.9", "65 Jahre", "45–64", "prefer not to say"]
    assert derive(cells, on=None).values == [*BANDS[:4], "45-64", BANDS[4]]
    assert codes(derive(["1990-04-03"], on=None).faults) == ["no-age-day"]


def test_two_digits_under_a_heading_about_birth_are_doubted_as_ages():
    column = Column.of("pool.csv", "Year of birth", ["85", "90"], [2, 3])
    assert codes(derive_ages(column, BANDS, ON).notes) == ["ages-or-years"]
    assert derive(["85", "90"]).notes == []


def test_rows_with_no_value_are_told_apart_and_named():
    cells = [" ", "soon", "31/02/1990", "2090-01-01", "1900-01-01", "2015-01-01", "45", "30490"]
    derived = derive(cells)
    assert derived.values[:6] == [Missing.BLANK, *[Missing.UNREADABLE] * 4, Missing.UNMATCHED]
    rows = [note.fields["rows"] for note in derived.missing[Missing.UNREADABLE]]
    assert rows == [[3, 8, 9], [4], [5], [6]]
    (refusal,) = derived.refusals(Missing.UNMATCHED)
    assert (refusal.code, refusal.row, refusal.severity) == ("outside-bands", 7, "error")


@pytest.mark.parametrize(
    ("ages", "names"),
    [
        (
            range(16, 30),
            "16-29|16–29 years|Aged 16 to 29|16 bis 29 Jahre|16 bis unter 30|de 16 à 29 ans|"
            "entre 16 y 29 años|16 t/m 29 jaar|16 tot 30 jaar|16 tot en met 29|"
            "Young (16-29)|16-<30",
        ),
        (
            range(65, 121),
            "65+|65 + years|65 and over|65 years or older|65 & over|65plus|≥65|>= 65|over 64|>64|"
            "ab 65|65 Jahre und älter|über 64|Ü64|65 ans et plus|plus de 64 ans|à partir de 65 ans|"
            "65 años o más|más de 64|mayores de 64|65 jaar en ouder|65 anni e oltre|65 ou mais|"
            "65-|65-999|Y_GE65|older than 64|Alter 65+",
        ),
        (
            range(25),
            "under 25|<25|≤ 24|<=24|up to 24|24 and under|24 or younger|unter 25|bis 24|U25|"
            "bis unter 25|Alter unter 25|moins de 25 ans|jusqu'à 24 ans|menos de 25|hasta 24 años|"
            "jonger dan 25|fino a 24 anni|Under 25s",
        ),
        (range(17, 18), "17|Age 17|17 years old"),
        (None, "Female|Ward 3|1990-1999|29-16|2027-01-05|"),
    ],
)
def test_a_band_means_what_its_words_say(ages, names):
    assert {name: band_of(name) for name in names.split("|")} == dict.fromkeys(
        names.split("|"), ages
    )


def test_numbered_districts_are_no_bands():
    assert are_bands(BANDS)
    assert not are_bands(["1", "2", "3"])
    assert not are_bands(["Ward 1", "Wards 2-3", "North", "South"])


@pytest.mark.parametrize(
    ("values", "code"), [(["16-64", "over 65"], "band-gap"), (["16-65", "65+"], "band-overlap")]
)
def test_a_gap_or_overlap_is_an_error_with_rows_or_a_warning_without(values, code):
    (fault,) = derive(["64", "65", "66", "65"], values).faults
    assert (fault.code, fault.fields["rows"]) == (code, [3, 5])
    nobody = derive(["64", "66"], values)
    assert (nobody.values, nobody.faults, codes(nobody.notes)) == (values, [], [code])


def test_bands_may_be_stated_for_values_whose_names_do_not_say_them():
    values = ["Young", "over 65"]
    stated = {"young": "16-64", "over 65": "65+"}
    assert derive(["64", "65"], values, bands=stated).values == values
    assert codes(derive(["64"], values, bands={"Yuong": "16-64"}).faults) == ["bad-band"]
    assert codes(derive(["64"], ["Young", "Old"]).faults) == ["bad-band"]


@pytest.mark.parametrize("from_1904", [False, True])
def test_a_workbooks_dates_are_true_in_either_system_whatever_they_show(tmp_path, from_1904):
    formats = ["dd/mm/yyyy", "mm/dd/yy", "yyyy", "d-mmm", "General", "0"]
    with xlsxwriter.Workbook(tmp_path / "pool.xlsx", {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "Born")
        for row, code in enumerate(formats, 1):
            sheet.write_datetime(row, 0, date(1990, 4, 3), book.add_format({"num_format": code}))
    column = Column(read_table(tmp_path / "pool.xlsx"), 0)
    assert derive_ages(column, BANDS, date(2020, 4, 2)).values == ["16-29"] * len(formats)
    assert derive_ages(column, BANDS, date(2020, 4, 3)).values == ["30-44"] * len(formats)
