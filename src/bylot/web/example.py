"""The made-up assembly that comes with bylot, and the tasks that warm up on it.

Nobody sees those tasks' results. They load and compile what real ones need.
"""

from pathlib import Path

import bylot.example
from bylot.web.schema.inputs import Inputs, Upload
from bylot.web.tasks import Tell

FOLDER = Path(bylot.example.__file__).parent
INPUTS = Inputs(
    Upload("pool.csv", "Example pool"),
    Upload("quotas.csv", "Example quotas"),
    bylot.example.SIZE,
    household=(bylot.example.HOUSEHOLD,),
)
UNTIDY = Inputs(Upload("sign-ups.csv", "Example sign-ups"), INPUTS.quotas, bylot.example.SIZE)
"""The same people as a form would export them."""
POSTCODES = Upload("postcodes.csv", "Example postcodes")


def warm_read(tell: Tell) -> None:
    bylot.check_feasible(INPUTS.read(FOLDER))


def warm_draw(tell: Tell) -> None:
    bylot.prepare(INPUTS.read(FOLDER)).draw("warm")


def warm_reserves(tell: Tell) -> None:
    """The quotas leave one panel, so this needs none of the kernels that `warm_draw` compiles."""
    people = [{"seated": seated} for seated in ("yes", "yes", "no", "no", "no", "no")]
    quotas = [("seated", "yes", 2, 2), ("seated", "no", 0, 2)]
    bylot.prepare(bylot.Problem.from_records(people, quotas, 2)).draw("warm", reserves=2)


def warm_outlook(tell: Tell) -> None:
    bylot.check(INPUTS.read(FOLDER))


def warm_chances(tell: Tell) -> None:
    sampler = bylot.prepare(INPUTS.read(FOLDER))
    bylot.plot_chances(sampler.chances("warm", panels=1000), "png")
