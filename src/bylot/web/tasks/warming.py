"""Tasks on the example whose results nobody sees. They load and compile what real ones need."""

import bylot
from bylot.web import example
from bylot.web.tasks import Tell


def read(tell: Tell) -> None:
    bylot.check_feasible(example.INPUTS.read(example.FOLDER))


def draw(tell: Tell) -> None:
    bylot.prepare(example.INPUTS.read(example.FOLDER)).draw("warm")


def chances(tell: Tell) -> None:
    sampler = bylot.prepare(example.INPUTS.read(example.FOLDER))
    bylot.plot_chances(sampler.chances("warm", panels=1000), "png")
