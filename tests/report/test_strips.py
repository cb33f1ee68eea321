"""The plot is read back from its SVG, with the axis's own labels as the ruler."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

import bylot

SVG = "{http://www.w3.org/2000/svg}"


def chances(estimate, margin=0.0, exact=True, target=None):
    estimate, ids = np.array(estimate), tuple(map(str, range(len(estimate))))
    numbers = estimate, estimate - margin, estimate + margin, target
    panels = 100 if margin else 0
    return bylot.Chances(ids, *numbers, (), (), "maxent", exact, None, panels, panels)


class Picture:
    def __init__(self, subject):
        self.root = ElementTree.fromstring(bylot.plot_chances(subject))
        texts = list(self.root.iter(f"{SVG}text"))
        self.words = "\n".join(text.text for text in texts)
        ticks = [text for text in texts if re.fullmatch(r"[\d.]+%", text.text)]
        places = [float(tick.get("x")) for tick in ticks]
        self.ruler = np.polyfit(places, [float(tick.text[:-1]) / 100 for tick in ticks], 1)

    def marks(self, name, axis="x"):
        found = self.root.findall(f".//*[@id='{name}']//{SVG}use")
        places = [float(mark.get(axis)) for mark in found]
        return np.polyval(self.ruler, places) if axis == "x" else places

    def lines(self, name):
        paths = self.root.findall(f".//*[@id='{name}']/{SVG}path")
        ends = [list(map(float, path.get("d").split()[1::3])) for path in paths]
        return np.polyval(self.ruler, ends)


def test_points_intervals_and_the_line_stand_at_their_values():
    picture = Picture(chances([0.7, 0.1, 0.5, 0.5, 0.2], margin=0.05))
    assert picture.marks("people-0") == pytest.approx([0.7, 0.1, 0.5, 0.5, 0.2], abs=1e-4)
    assert picture.lines("intervals-0")[0] == pytest.approx([0.65, 0.75], abs=1e-4)
    assert picture.lines("equal-0")[0] == pytest.approx([2 / 5, 2 / 5], abs=1e-4)
    assert len(set(picture.marks("people-0", "y"))) == 5
    assert "APPROXIMATE" not in picture.words


def test_several_strips_share_a_scale_and_keep_their_labels_as_text():
    first = chances([0.9, 0.1], exact=False)
    second = chances([0.6, 0.4], target=np.full(2, 0.5))
    picture = Picture({"$5 or $6": first, "<fair>": second})
    assert picture.marks("people-1") == pytest.approx([0.6, 0.4], abs=1e-4)
    assert picture.marks("targets-1") == pytest.approx([0.5, 0.5], abs=1e-4)
    assert max(picture.marks("people-0", "y")) < min(picture.marks("people-1", "y"))
    assert {"$5 or $6", "<fair>"} <= set(picture.words.splitlines())
    assert picture.words.count("APPROXIMATE") == 1
    assert "interval" not in picture.words


@pytest.mark.parametrize(
    ("kind", "magic"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_the_same_chances_give_the_same_file(kind, magic):
    first, second = (bylot.plot_chances(chances([0.25, 0.75], 0.1), kind) for _ in range(2))
    assert first.startswith(magic)
    assert first == second


def test_the_largest_pool_gives_a_small_file_with_a_true_scale():
    crowd = chances(np.full(100_000, 0.0004))
    assert len(bylot.plot_chances(crowd)) < 200_000
    assert "0.020%" in Picture(chances(np.full(2_500, 0.0004))).words


@pytest.mark.parametrize(("subject", "kind"), [(chances([1.0]), "gif"), ({}, "svg")])
def test_an_unknown_format_or_no_strip_is_refused(subject, kind):
    with pytest.raises(bylot.InputError):
        bylot.plot_chances(subject, kind)
