"""An explicit distribution as a plan stores it: seats for profiles, which name no person."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.canonical.coded import Coded, number_by_first_seen
from bylot.core.stored import require


@dataclass(frozen=True, slots=True)
class Distribution:
    """Take a column by its share, then give each profile's seats to its people evenly."""

    excluded: tuple[int, ...]
    """The profiles of the whole problem that have no chance."""
    columns: tuple[tuple[int, ...], ...]
    """A profile of the other people for each seat, in rising order."""
    shares: tuple[float, ...]

    def profiles(self, coded: Coded) -> IntArray:
        """Each person's profile once the excluded are gone. They share the last number."""
        able = ~np.isin(coded.profiles(), self.excluded)
        homes = number_by_first_seen(coded.households[able])
        found = replace(coded, codes=coded.codes[able], households=homes).profiles()
        profiles = np.full(coded.people, found.max(initial=-1) + 1)
        profiles[able] = found
        return profiles

    def panels(self, coded: Coded) -> IntArray:
        """One panel for each column. Raises `DamagedError` unless this is a valid distribution."""
        require(len(self.columns) == len(self.shares), "Each column must have one share.")
        shares = all(0 < share <= 1 for share in self.shares)
        require(shares and abs(math.fsum(self.shares) - 1) < 1e-9, "The shares must sum to 1.")
        seats = all(len(column) == coded.size for column in self.columns)
        require(seats, "Each column must fill every seat.")
        columns = np.array(self.columns, np.int64).reshape(len(self.columns), coded.size)
        profiles = self.profiles(coded)
        sizes = np.bincount(profiles[~np.isin(coded.profiles(), self.excluded)])
        known = ((columns >= 0) & (columns < len(sizes))).all() and (np.diff(columns) >= 0).all()
        require(known, "A column must list known profiles in rising order.")
        places = np.arange(coded.size)
        opens = np.where(np.diff(columns, prepend=-1) > 0, places, 0)
        turns = places - np.maximum.accumulate(opens, axis=1)
        require((turns < sizes[columns]).all(), "A column gives a profile more seats than people.")
        people = np.argsort(profiles, kind="stable")
        panels: IntArray = people[(np.cumsum(sizes) - sizes)[columns] + turns]
        require(coded.are_valid(panels).all(), "A column does not meet the quotas.")
        return panels


def distribution_of(
    coded: Coded, panels: IntArray, shares: list[float], groups: IntArray
) -> Distribution:
    """The distribution that deals these panels' seats among exchangeable `groups`."""
    excluded = np.unique(coded.profiles()[~np.isin(groups, groups[panels])])
    empty = Distribution(tuple(excluded.tolist()), (), tuple(shares))
    columns = np.sort(empty.profiles(coded)[panels], axis=1)
    return replace(empty, columns=tuple(map(tuple, columns.tolist())))
