"""procedure-reserves.md in plain Python, line by line."""

import itertools
import math

from auditor.bits import Stream, add, integers, sha256


def reserves(coded, panel, count, seed, most_tries=8192):
    """The reserves' numbers in rising order, each value's minimum, and the attempts made."""
    codes = coded.codes.tolist()
    homes = coded.households.tolist()
    taken = {homes[member] for member in panel}
    rest = [
        person
        for person, values in enumerate(codes)
        if homes[person] not in taken and all(coded.high[value] > 0 for value in values)
    ]
    order = list(dict.fromkeys(homes[person] for person in rest))
    pool = [(codes[person], order.index(homes[person])) for person in rest]
    values = range(coded.values)
    seats = [sum(value in codes[member] for member in panel) for value in values]
    available = [len({home for own, home in pool if value in own}) for value in values]
    gains = [gains_of(coded, value, seats[value], count) for value in values]

    sure, _, _ = apportion(coded, gains, [count if held else 0 for held in seats], count)
    minima = [
        1 if aim == 1 and held == low else aim - math.isqrt(aim)
        for aim, held, low in zip(sure, seats, coded.low.tolist(), strict=True)
    ]
    floors = list(map(min, minima, available))
    sure, tied, aims = apportion(coded, gains, available, count)

    def counts(people):
        return [sum(value in pool[person][0] for person in people) for value in values]

    def score(people):
        return sum(
            sum(gains[value][:found]) - 2**46 * max(minima[value] - found, 0)
            for value, found in enumerate(counts(people))
        )

    key = coded.digest() + sha256(integers([*sorted(panel), count]))
    given = []
    for number, reach in enumerate([4096, 64, 8, 1]):
        weights = tilt(coded, pool, aims, floors, reach, count)
        feature = stratifying(coded, pool, count) if number == 0 else None
        root = tree(pool, weights, feature, sure, tied, count)
        if root[0][count] < 2.0**-900:
            continue
        stream = Stream(key, "reserves", seed, number)
        tries = [hand(root, count, weights, stream) for _ in range(min(most_tries, 2**20 // count))]
        valid = [one for one in tries if len({pool[person][1] for person in one}) == count]
        if valid:
            given.append(max(valid, key=score))
            if all(found >= floor for found, floor in zip(counts(given[-1]), floors, strict=True)):
                break
    return sorted(rest[person] for person in max(given, key=score)), minima, number + 1


def erlang(number, mean):
    loss = 1.0
    for step in range(1, number + 1):
        loss = mean * loss / (step + mean * loss)
    return loss


def gains_of(coded, value, seats, count):
    mean = seats * count / coded.size
    others = (coded.size - seats) * count / coded.size
    gains = []
    for number in range(1, count + 1):
        own = erlang(number + seats - coded.low[value], mean)
        lost = erlang(count + 1 - number + coded.high[value] - seats, others)
        gains.append(math.floor((own - lost + erlang(number, mean) / 16) * 2**30))
    return gains


def values_of(coded, feature):
    return [value for value in range(coded.values) if coded.feature_of[value] == feature]


def apportion(coded, gains, caps, count):
    sure, tied, aims = [], [], []
    for feature in range(coded.features):
        lists = [gains[value][: caps[value]] for value in values_of(coded, feature)]
        last = sorted(itertools.chain(*lists))[-count]
        above = [sum(gain > last for gain in listed) for listed in lists]
        equal = [listed.count(last) for listed in lists]
        share = (count - sum(above)) / sum(equal)
        sure += above
        tied += equal
        aims += [first + second * share for first, second in zip(above, equal, strict=True)]
    return sure, tied, aims


def chances(pool, weights):
    totals = {}
    for (_, home), weight in zip(pool, weights, strict=True):
        totals[home] = totals.get(home, 0.0) + weight
    return [weight / (1 + totals[home]) for (_, home), weight in zip(pool, weights, strict=True)]


def base(pool, weights, count):
    low, high = 2.0**-400, 2.0**400
    for _ in range(24):
        middle = math.sqrt(low * high)
        if add(chances(pool, [weight * middle for weight in weights])) < count - 0.5:
            low = middle
        else:
            high = middle
    return high


def odds(number, people):
    return (number + 0.125) / (people - number + 0.125)


def tilt(coded, pool, aims, floors, reach, count):
    factors = [1.0] * coded.values
    weights = [base(pool, [1.0] * len(pool), count)] * len(pool)
    for _, feature in itertools.product(range(32), range(coded.features)):
        now = chances(pool, weights)
        for value in values_of(coded, feature):
            having = [person for person, (own, _) in enumerate(pool) if value in own]
            found = odds(add(now[person] for person in having), len(having))
            for_aim = factors[value] * (odds(aims[value], len(having)) / found)
            for_floor = factors[value] * (odds(floors[value], len(having)) / found)
            new = min(max(min(max(for_aim, 1 / reach), reach), for_floor), 4096)
            for person in having:
                weights[person] *= new / factors[value]
            factors[value] = new
    products = [math.prod(factors[value] for value in own) for own, _ in pool]
    scale = base(pool, products, count)
    return [product * scale for product in products]


def stratifying(coded, pool, count):
    fit = {}
    for feature in range(coded.features):
        pairs = itertools.combinations(pool, 2)
        parted = sum(a[1] == b[1] and a[0][feature] != b[0][feature] for a, b in pairs)
        values = len({own[feature] for own, _ in pool})
        if values >= 2 and parted * count**2 <= 2 * len(pool) ** 2:
            fit[feature] = values
    return max(fit, key=fit.get, default=None)


def products(first, second, places):
    ways = range(max(0, places - len(second[0]) + 1), min(places, len(first[0]) - 1) + 1)
    return ways, [first[0][way] * second[0][places - way] for way in ways]


def join(cells, count):
    """A cell is its W and then either its candidates or its two parts."""
    while len(cells) > 1:
        first, second, *cells = cells
        most = min(len(first[0]) + len(second[0]) - 2, count)
        table = [add(products(first, second, places)[1]) for places in range(most + 1)]
        cells.append((table, first, second))
    return cells[0]


def tree(pool, weights, feature, sure, tied, count):
    strata = {}
    for person, (own, home) in enumerate(pool):
        value = None if feature is None else own[feature]
        strata.setdefault(value, {}).setdefault(home, []).append(person)
    tops = []
    for value in sorted(strata):
        groups = []
        for _, people in sorted(strata[value].items()):
            total = add(weights[person] for person in people)
            groups.append(([1 / (1 + total), total / (1 + total)], people))
        tops.append(join(groups, count))
        table = tops[-1][0]
        for places in range(len(table)):
            if value is not None and not sure[value] <= places <= sure[value] + tied[value]:
                table[places] = 0.0
    return join(tops, count)


def hand(cell, places, weights, stream):
    if places == 0:
        return []
    if len(cell) == 2:
        own = [weights[person] for person in cell[1]]
        return [cell[1][stream.choose(own, add(own)) if len(own) > 1 else 0]]
    ways, shares = products(cell[1], cell[2], places)
    way = ways[stream.choose(shares, add(shares))]
    return hand(cell[1], way, weights, stream) + hand(cell[2], places - way, weights, stream)
