"""The problems that the sign-ups would give if nothing were refused. None is ever drawn from."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property

import numpy as np

from bylot.core.arrays import IntArray
from bylot.core.errors import InputError
from bylot.core.problem import Problem
from bylot.files.assembly.groups import with_groups
from bylot.files.assembly.sign_ups import SignUps, with_free_value
from bylot.files.intake.households import find_households

_NONE = -1


class Drafts:
    """Makes problems of those eligible people who have every value."""

    def __init__(self, sign_ups: SignUps) -> None:
        self._sign_ups = sign_ups

    def problem(
        self, feature: str | None = None, values: Mapping[int, str | None] | None = None
    ) -> Problem:
        """The problem if the people at these places had these values of one feature, or none.

        Its ids are the people's places among the eligible.
        """
        sign_ups = self._sign_ups
        size = sign_ups.size or 0
        quotas = list(sign_ups.quotas)
        columns = []
        for answers, own in zip(sign_ups.answers, sign_ups.values, strict=True):
            name = answers.feature.name
            changed = values if values and name == feature else {}
            columns.append([changed.get(person, value) for person, value in enumerate(own)])
            named = dict.fromkeys([*answers.feature.free_values, *changed.values()])
            for value in (one for one in named if one and one not in answers.feature.values):
                quotas = with_free_value(quotas, name, value, size)
        features = tuple(answers.feature.name for answers in sign_ups.answers)
        codes = np.empty((len(sign_ups.eligible.table.rows), len(features)), np.int64)
        for place, (name, column) in enumerate(zip(features, columns, strict=True)):
            code_of: dict[str | None, int] = {
                quota.value: code for code, quota in enumerate(quotas) if quota.feature == name
            }
            codes[:, place] = [code_of.get(value, _NONE) for value in column]
        people = np.flatnonzero((codes != _NONE).all(axis=1))
        table = sign_ups.eligible.table
        draft = Problem(
            ids=tuple(map(str, people.tolist())),
            features=features,
            quotas=tuple(quotas),
            size=size,
            codes=codes[people],
            households=self._households[people],
            columns=table.columns,
            rows=tuple(table.rows[person] for person in people.tolist()),
        )
        with suppress(InputError):  # The real problem reports the groups' mistakes.
            return with_groups(draft, sign_ups.assembly, sign_ups.group_rows)
        return draft

    @cached_property
    def _households(self) -> IntArray:
        table = self._sign_ups.eligible.table
        return find_households(table, range(len(table.rows)), self._sign_ups.address, [])
