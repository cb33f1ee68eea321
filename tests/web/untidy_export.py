"""A form's raw export, made from people whose true values the tests know."""

import random
from dataclasses import dataclass, replace
from datetime import date

from web.pools import table

MEETS = date(2031, 5, 10)
HEADINGS = (
    "Response ID",
    "Full name",
    "E-mail address",
    "Street address",
    "What is your postcode?",
    "What is your gender?",
    "What is your date of birth?",
    "Can you attend all the sessions?",
)
BANDS = {"16-29": (16, 29), "30-44": (30, 44), "45-59": (45, 59), "60+": (60, 90)}
AREAS = {"NR1": "North", "NR2": "North", "SW1": "South", "SW2": "South", "ZE1": "Isles"}


@dataclass(frozen=True)
class Volunteer:
    id: str
    name: str
    street: str
    gender: str
    age: str
    region: str
    postcode: str
    born: str
    typed_gender: str
    attends: bool = True

    def row(self):
        contacts = (self.name, f"{self.id.lower()}@example.org", self.street, self.postcode)
        return (self.id, *contacts, self.typed_gender, self.born, "Yes" if self.attends else "No")


def volunteer(number):
    """Someone from the mainland, who shares a house with one other."""
    dice = random.Random(number)
    gender = dice.choice(("Female", "Female", "Male"))
    band = dice.choice(list(BANDS))
    day = dice.randint(1, 28)
    month = dice.randint(1, 12)
    year = MEETS.year - dice.randint(*BANDS[band]) - ((month, day) > (MEETS.month, MEETS.day))
    house = number // 2
    area = list(AREAS)[house % 4]
    return Volunteer(
        id=f"R{number:04}",
        name=f"Person {number}",
        street=f"{house} Mill Lane",
        gender=gender,
        age=band,
        region=AREAS[area],
        postcode=f"{area} {house % 9}{'ABDEF'[house % 5]}{'GHJLNPQ'[house % 7]}",
        born=f"{day:02}/{month:02}/{year}",
        typed_gender=gender,
    )


def islander(number, name, like=None):
    """Someone from the Isles, with the gender and age of `like` if that is given."""
    own = {"id": f"R{number:04}", "name": name, "street": f"{number} Quay"}
    return replace(like or volunteer(number), **own, region="Isles", postcode="ZE1 1AA")


def first_sign_ups():
    """2,000 rows. The first two are the only islanders, and the last is the third again."""
    people = [islander(0, "=1+1"), islander(1, "<b>"), *map(volunteer, range(2, 1999))]
    for place in range(10, 1999, 100):
        people[place] = replace(people[place], gender="Female", typed_gender="Femal")
    for place in range(20, 1999, 200):
        people[place] = replace(people[place], gender="Not stated", typed_gender="")
    for place in range(30, 1999, 50):
        people[place] = replace(people[place], attends=False)
    return [*people, replace(people[2], id="R1999")]


def export(people, order=1):
    """The file, with its columns from right to left if `order` is -1."""
    return table(row[::order] for row in (HEADINGS, *(person.row() for person in people)))


def postcode_table():
    return table([("Postcode", "Region"), *AREAS.items()])
