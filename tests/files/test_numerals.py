"""Numbers as people type them."""

from fractions import Fraction

import pytest

from bylot.files.numerals import NumberError, parse_number, parse_share, parse_whole


@pytest.mark.parametrize("text", ["3", " 3\u00a0", "3.0", "3,00", "+3", "03", "3e0", "３", "'3"])
def test_spellings_of_three(text):
    assert parse_whole(text) == 3


@pytest.mark.parametrize("text", ["1234.5", "1234,5", "1,234.5", "1.234,5", "1\u202f234,50"])
def test_decimal_commas_and_thousands_separators(text):
    assert parse_number(text) == Fraction(2469, 2)


@pytest.mark.parametrize("text", ["1,000", "3.000"])
def test_a_separator_that_could_be_either_is_refused(text):
    with pytest.raises(NumberError, match="thousands separator"):
        parse_whole(text)


@pytest.mark.parametrize("text", ["", "nan", "inf", "1_0", "1/2", "1,2,3", "1e999", "9" * 5000])
def test_other_text_is_not_a_number(text):
    with pytest.raises(NumberError):
        parse_whole(text)


@pytest.mark.parametrize("text", ["0.125", "0,125", ".125", "12.5%", "12,500\u00a0%", "%12,5"])
def test_spellings_of_an_eighth(text):
    assert parse_share(text) == Fraction(1, 8)


def test_a_bare_number_is_a_percentage_only_when_asked():
    assert parse_share("12,5", percent=True) == parse_share("12.5%", percent=True) == 0.125
    with pytest.raises(NumberError, match="between 0% and 100%"):
        parse_share("12,5")
