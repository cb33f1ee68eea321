"""Copy the figures of choosing.md and evaluation.md out of a study's report.

python docs/explanation/study_plots.py STUDY/report.html
"""

import re
import sys
from pathlib import Path

LABELS = {"choosing.svg": "Lowest chance", "held_out.svg": "Probability of meeting"}
"""How the description of each file's figure begins."""


def main() -> None:
    page = Path(sys.argv[1]).read_text(encoding="utf-8")
    for name, label in LABELS.items():
        (svg,) = re.findall(rf'(?s)<svg role="img" aria-label="{label}.*?</svg>', page)
        Path(__file__).with_name(name).write_text(svg + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
