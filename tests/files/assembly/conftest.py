"""A small form's export with its assembly's file, which a test may edit."""

from dataclasses import dataclass
from pathlib import Path

import pytest

import bylot

EXPORT = """\
Response,Name,Gender,Born,Street,Postcode,Can you come?
r1,Ada,Woman,1999-05-20,1 Elm,AB1 2CD,Yes
r2,Bea,F,1950-01-13,1 Elm,AB1 2CD,yes
r3,Cy,Man,2001-11-30,2 Elm,AB2 9ZZ,Yes
r4,Dov,M,1961-07-14,3 Elm,AB2 9ZZ,No
r5,Eve,female,1980-02-29,4 Elm,AB2 1AA,Yes
r6,Gus,Man,1944-12-25,5 Elm,AB1 5EE,Yes
"""
QUOTAS = """\
feature,value,min,max
gender,Female,1,2
gender,Male,1,2
age,16-29,1,2
age,30+,1,2
region,North,1,2
region,South,1,2
"""
ASSEMBLY = """\
name = "Elm Street"
seats = 3
pool = "export.csv"
quotas = "quotas.csv"
id = "Response"
household = ["Street", "Postcode"]

[eligible]
"Can you come?" = ["Yes"]

[features.gender]
values = { Female = ["Woman", "F"], Male = ["Man", "M"] }

[features.age]
column = "Born"
on = 2027-03-01

[features.region]
column = "Postcode"
lookup = "postcodes.csv"
"""
FILES = {
    "assembly.toml": ASSEMBLY,
    "export.csv": EXPORT,
    "quotas.csv": QUOTAS,
    "postcodes.csv": "postcode,region\nAB1,North\nAB2,South\n",
}


@dataclass(frozen=True)
class Elm:
    folder: Path

    @property
    def file(self):
        return self.folder / "assembly.toml"

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8", newline="")

    def edit(self, old, new, name="assembly.toml"):
        text = (self.folder / name).read_text(encoding="utf-8")
        assert old in text
        self.write(name, text.replace(old, new))

    def add(self, text, name="assembly.toml"):
        self.write(name, (self.folder / name).read_text(encoding="utf-8") + text + "\n")

    def set(self, feature, line):
        self.edit(f"[features.{feature}]\n", f"[features.{feature}]\n{line}\n")

    def read(self, **options):
        return bylot.read_assembly(self.file, **options)

    def faults(self):
        with pytest.raises(bylot.InputError) as caught:
            self.read()
        return caught.value.faults

    def values(self, feature):
        """Each person's value."""
        problem = self.read()
        codes = problem.codes[:, problem.features.index(feature)]
        return {
            one: problem.quotas[code].value for one, code in zip(problem.ids, codes, strict=True)
        }

    def notes(self, code):
        return [note for note in self.read().notes if note.code == code]


@pytest.fixture
def elm(tmp_path):
    made = Elm(tmp_path / "elm")
    made.folder.mkdir()
    for name, text in FILES.items():
        made.write(name, text)
    return made
