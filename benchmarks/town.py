"""A made-up town's volunteers, and ways to plant doubles and near addresses among them.

The town is meant to be hard. Given names and surnames follow Zipf's law, and some differ by one
letter, as do some streets. A third of the homes are flats. Families share e-mail addresses and
telephones, some children are twins, and some sons have their father's name.
"""

import csv
import random
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, count, product
from pathlib import Path

Person = dict[str, str]

FEATURES = {
    "gender": ("female", "male"),
    "age": ("16-29", "30-44", "45-64", "65+"),
    "education": ("basic", "secondary", "vocational", "degree"),
    "district": ("north", "east", "south", "west", "centre"),
    "concern": ("low", "some", "high"),
}
COLUMNS = ("id", "name", "email", "phone", "date of birth", "address", "postcode", *FEATURES)
HOUSEHOLD = ("address", "postcode")

_GIVEN = {
    "female": "Maria Anna Sarah Emma Laura Julia Sophie Hannah Daniela Zoë Paula Lucy Alice Grace "
    "Chloé Eva Ella Clara Helen Ruth Nina Olivia Amelia Jane Joan Jana Petra Agnes Fatima Aisha "
    "Irene Karen Linda Monica Nora Rosa Susan Teresa Vera Wendy Yasmin Bianca Carla Diana Edith",
    "male": "John David James Michael Peter Thomas Daniel Paul Mark José Mario Jan Julian Robert "
    "Andrew George Henry Oliver Jack Harry Tim Tom Ali Omar Ivan Karl Carl Leon Luke Martin Noah "
    "Oscar Philip Ralph Simon Victor Walter Adam Bruno Colin Dennis Eric Frank Hugo Jürgen",
}
_COMMON = "Smith Jones Müller García Brown Taylor Nowak Rossi Martin Silva Nagy Meyer Meier Khan"
_STARTS = (
    "Ash Black Brad Brook Carl Clay Craw Dal East Fair Farn Glen Green Hal Hart Hill Mill Kirk "
    "Lang Lind Mar Moor New Nor Oak Park Pem Red Rose Row Shel Stan Thorn Wal West Whit Wood York"
)
_ENDS = "ton ley ford wood field by well more ham wick worth den land bury croft dale gate stead"
_KINDS = {"Street": "St.", "Road": "Rd", "Avenue": "Ave", "Close": "Close", "Gardens": "Gdns"}
_COMPOUNDS = [start + end for start, end in product(_STARTS.split(), _ENDS.split())]


def volunteers(people: int, seed: int) -> list[Person]:
    """So many different people, in random order."""
    rng = random.Random(seed)
    surnames = _COMMON.split() + rng.sample(_COMPOUNDS, len(_COMPOUNDS))
    surname = _zipf(surnames, rng)
    given = {gender: _zipf(names.split(), rng) for gender, names in _GIVEN.items()}
    serials = count(1)
    pool: list[Person] = []
    for home in _homes(rng):
        pool += _family(home, surname, given, serials, rng)
        if len(pool) >= people:
            break
    pool = rng.sample(pool[:people], people)
    return [{"id": f"V{number}", **person} for number, person in enumerate(pool, 1)]


def save(pool: Sequence[Person], columns: Sequence[str], folder: Path) -> tuple[Path, Path]:
    """Write the pool with these columns, and quotas that any panel of 40 meets."""
    paths = (folder / "pool.csv", folder / "quotas.csv")
    quotas = [(name, value, 0, 40) for name, values in FEATURES.items() for value in values]
    tables = (
        [columns, *([person[column] for column in columns] for person in pool)],
        [("feature", "value", "min", "max"), *quotas],
    )
    for path, rows in zip(paths, tables, strict=True):
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return paths


def _zipf(names: Sequence[str], rng: random.Random) -> Callable[[], str]:
    weights = list(accumulate(1 / rank for rank in range(3, len(names) + 3)))
    return lambda: rng.choices(names, cum_weights=weights)[0]


def _homes(rng: random.Random) -> Iterator[Person]:
    streets = [f"{name} {kind}" for name in _STARTS.split() + _COMPOUNDS for kind in _KINDS]
    rng.shuffle(streets)
    for street in streets:
        district = rng.choice(FEATURES["district"])
        letters = "".join(rng.choices("ABDEFGHJLNPQRSTUWXYZ", k=2))
        postcode = f"ZT{rng.randint(1, 20)} {rng.randint(1, 9)}{letters}"
        for number in range(1, rng.randint(10, 60)):
            addresses = [f"{number} {street}"]
            if rng.random() < 0.04:
                flats = range(1, rng.randint(5, 22))
                addresses = [f"Flat {flat}, {number} {street}" for flat in flats]
            elif rng.random() < 0.05:
                addresses.append(f"{number}a {street}")
            for address in addresses:
                yield {"address": address, "postcode": postcode, "district": district}


def _family(
    home: Person,
    surname: Callable[[], str],
    given: dict[str, Callable[[], str]],
    serials: Iterator[int],
    rng: random.Random,
) -> list[Person]:
    family = surname()
    size = rng.choices(range(1, 7), (55, 28, 9, 5, 2, 1))[0]
    eldest = rng.randint(38, 85) if size > 2 else rng.randint(18, 90)
    shares_email = rng.random() < 0.3
    landline = f"01632 {next(serials):06}" if rng.random() < 0.3 else ""
    members: list[Person] = []
    for turn in range(size):
        is_child = turn > 1 or (turn == 1 and eldest > 40 and rng.random() < 0.25)
        age = max(16, eldest - (rng.randint(20, 36) if is_child else rng.randint(0, 5 * turn)))
        gender = rng.choice(FEATURES["gender"])
        born = f"{2025 - age}-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}"
        if turn > 2 and rng.random() < 0.05:
            born = members[-1]["date of birth"]
            age = 2025 - int(born[:4])
        last = family if is_child or turn == 0 or rng.random() < 0.7 else surname()
        taken = [member["name"] for member in members]
        while (name := f"{given[gender]()} {last}") in taken:
            pass
        is_son = is_child and gender == members[0]["gender"] == "male"
        if is_son and taken.count(taken[0]) == 1 and rng.random() < 0.1:
            name = taken[0]
        email = f"{name.replace(' ', '.').lower()}{next(serials)}@example.org"
        members.append(
            home
            | {
                "name": name,
                "email": members[0]["email"] if members and shares_email else email,
                "phone": landline or f"07700 {next(serials):06}",
                "date of birth": born,
                "gender": gender,
                "age": FEATURES["age"][sum(age >= start for start in (30, 45, 65))],
                "education": rng.choice(FEATURES["education"]),
                "concern": rng.choice(FEATURES["concern"]),
            }
        )
    return members


def _slip(word: str, rng: random.Random) -> str:
    """The word with one letter after the first dropped, doubled or replaced."""
    place = rng.randrange(1, len(word))
    other = rng.choice([letter for letter in "aeilnrst" if letter != word[place]])
    return word[:place] + rng.choice(("", word[place] * 2, other)) + word[place + 1 :]


def _misspelt_name(person: Person, rng: random.Random) -> Person:
    words = person["name"].split()
    place = rng.randrange(2)
    words[place] = _slip(words[place], rng)
    return {"name": " ".join(words)}


def _changed_answer(person: Person, rng: random.Random) -> Person:
    feature = rng.choice(list(FEATURES))
    return {feature: rng.choice([value for value in FEATURES[feature] if value != person[feature]])}


def _new_contacts(person: Person, rng: random.Random) -> Person:
    return {"email": f"other.{person['email']}", "phone": f"07999 {rng.randrange(10**6):06}"}


def _misspelt_street(person: Person, rng: random.Random) -> Person:
    *start, name, kind = person["address"].split()
    return {"address": " ".join([*start, _slip(name, rng), kind])}


def _abbreviated(person: Person, rng: random.Random) -> Person:
    start, _, kind = person["address"].rpartition(" ")
    return {"address": f"{start} {_KINDS[kind]}" + "." * (kind == "Close")}


def _reordered(person: Person, rng: random.Random) -> Person:
    *flat, house = person["address"].split(", ")
    number, _, street = house.partition(" ")
    return {"address": ", ".join([f"{street} {number}", *flat])}


Change = Callable[[Person, random.Random], Person]

DOUBLES: dict[str, Change] = {
    "an exact copy": lambda person, rng: {},
    "capitals": lambda person, rng: {key: person[key].upper() for key in ("name", "email")},
    "swapped names": lambda person, rng: {"name": ", ".join(person["name"].split()[::-1])},
    "a typo in the name": _misspelt_name,
    "an initial": lambda person, rng: {"name": f"{person['name'][0]}. {person['name'].split()[1]}"},
    "a changed answer": _changed_answer,
    "a typo and a changed answer": lambda person, rng: (
        _misspelt_name(person, rng) | _changed_answer(person, rng)
    ),
    "new contacts": _new_contacts,
    "a new address": lambda person, rng: {"address": f"{rng.randrange(10**6)} Other Way"},
}
"""How the second row of one person differs from the first."""

NEAR_ADDRESSES: dict[str, Change] = {
    "no space in the postcode": lambda person, rng: {
        "postcode": person["postcode"].replace(" ", "")
    },
    "no postcode": lambda person, rng: {"postcode": ""},
    "an abbreviation": _abbreviated,
    "word order": _reordered,
    "a typo in the street": _misspelt_street,
}
"""How a housemate's address differs."""
