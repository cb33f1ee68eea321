"""Gather the licence of everything in the bundle. A part that has none stops the build."""

import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from rattler import PrefixRecord

_LICENCE = re.compile("licen[cs]e|copying|notice", re.IGNORECASE)
_HEADING = """\
bylot is under the MIT licence. Each part below has its own terms, in the folder of its name. Those
of the native libraries inside a Python package, such as OpenBLAS and LLVM, are in that package's.
Python and its libraries are conda-forge's builds, and the Python packages are PyPI's wheels.
"""


@dataclass(frozen=True)
class Part:
    name: str
    version: str
    files: dict[str, Path]
    """Its licences and lists of contents, by the names to give them."""


def conda_parts(packages: Iterable[PrefixRecord]) -> Iterator[Part]:
    for package in packages:
        if package.files:  # Some packages only name others.
            folder = Path(package.extracted_package_dir or "") / "info" / "licenses"
            yield Part(package.name.normalized, str(package.version), _files_in(folder))


def wheel_parts(site_packages: Path) -> Iterator[Part]:
    for folder in site_packages.glob("*.dist-info"):
        wheel = metadata.PathDistribution(folder)
        files = {
            name.removeprefix("licenses/"): path
            for name, path in _files_in(folder).items()
            if _LICENCE.search(name)
        }
        contents = _files_in(folder / "sboms") if files else {}
        yield Part(wheel.name, wheel.version, files | contents)


def gather(parts: Iterable[Part], folder: Path) -> None:
    """Copy each part's files, and list the parts."""
    lines = [_HEADING]
    for part in sorted(parts, key=lambda part: part.name.lower()):
        if not part.files:
            sys.exit(f"{part.name} {part.version} came with no licence, so it cannot be shipped.")
        for name, path in part.files.items():
            copy = folder / part.name / name
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        lines.append(f"{part.name} {part.version}")
    (folder / "README.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


def _files_in(folder: Path) -> dict[str, Path]:
    files = filter(Path.is_file, folder.rglob("*"))
    return {path.relative_to(folder).as_posix(): path for path in files}
