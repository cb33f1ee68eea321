"""The words for each method."""

from dataclasses import astuple

import pytest

import bylot


def test_the_described_methods_are_those_that_prepare_offers():
    problem = bylot.Problem.from_records([{"age": "old"}], [("age", "old", 1, 1)], 1)
    with pytest.raises(bylot.InputError) as offered:
        bylot.prepare(problem, "best")
    with pytest.raises(bylot.InputError) as described:
        bylot.describe_method("best")
    assert str(described.value) == str(offered.value)
    assert ", ".join(bylot.METHODS) in str(offered.value)


def test_each_method_has_words_of_its_own():
    descriptions = [bylot.describe_method(name) for name in bylot.METHODS]
    names, titles, summaries, guarantees, costs = zip(*map(astuple, descriptions), strict=True)
    assert names == bylot.METHODS
    assert len(set(titles)) == len(set(summaries)) == len(set(guarantees)) == 10
    assert all(text.endswith(".") for text in summaries + guarantees + costs)
