"""The made-up assembly that comes with bylot."""

from pathlib import Path

import bylot.example
from bylot.web.schema import Inputs, Upload

FOLDER = Path(bylot.example.__file__).parent
INPUTS = Inputs(
    Upload("pool.csv", "Example pool"),
    Upload("quotas.csv", "Example quotas"),
    bylot.example.SIZE,
    household=(bylot.example.HOUSEHOLD,),
)
