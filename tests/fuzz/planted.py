"""A target whose saved inputs name a way to misbehave, which the harness must catch."""

import os
from functools import partial

import numpy as np

import bylot
from bylot.core.errors import InternalError

SECONDS = 1
MEGABYTES = 180


def _fail(error):
    raise error


def _spin():
    while True:
        pass


FAULTS = {
    "sound": lambda: None,
    "refused": partial(bylot.read_settings, "no such file"),
    "KeyError": partial(_fail, KeyError()),
    "InternalError": partial(_fail, InternalError()),
    "RuntimeWarning": lambda: np.ones(1) / 0,
    "crash": os.abort,
    "hang": _spin,
    "memory": lambda: len(b"x" * (130 << 20)),
}


def calls(_, options):
    return {options: FAULTS[options]}
