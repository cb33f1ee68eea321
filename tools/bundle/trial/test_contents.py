"""What the archive holds."""

import re
import sys
from pathlib import Path

from unpacked import newest_archive


def test_the_archive_is_under_250_mb():
    assert newest_archive().stat().st_size < 250e6


def test_no_file_names_a_folder_of_the_computer_that_built_it(bundle):
    folders = [str(Path(__file__).parents[3]), sys.prefix, "bylot-bundle-"]
    for path in filter(Path.is_file, bundle.rglob("*")):
        if path.suffix == ".nbc":  # Numba notes a kernel's source file, for its messages alone.
            continue
        content = path.read_bytes()
        assert not [folder for folder in folders if folder.encode() in content], path


def test_every_module_has_bytecode_that_ignores_the_files_times(bundle):
    sources = list(bundle.rglob("*.py"))
    assert len(sources) > 1000
    for source in sources:
        code = source.parent / "__pycache__" / f"{source.stem}.{sys.implementation.cache_tag}.pyc"
        flags = code.read_bytes()[4]  # As PEP 552 defines them.
        assert flags == 1, source


def test_paths_leave_windows_room_for_the_folder_that_they_are_in(bundle):
    longest = max((str(path.relative_to(bundle.parent)) for path in bundle.rglob("*")), key=len)
    assert len(longest) <= 160, longest


def test_the_licences_cover_python_the_packages_and_their_native_libraries(bundle):
    def terms(part):
        files = filter(Path.is_file, (bundle / "licences" / part).rglob("*"))
        return b"".join(path.read_bytes() for path in files).decode(errors="replace")

    def plain(name):
        return re.sub("[-_.]", "", name.lower())

    assert "PYTHON SOFTWARE FOUNDATION LICENSE" in terms("python")
    assert "Apache License" in terms("openssl")
    assert "OpenBLAS" in terms("scipy")
    assert "LLVM" in terms("llvmlite")
    assert "MIT" in terms("bylot")
    covered = {plain(folder.name) for folder in (bundle / "licences").iterdir()}
    installed = {plain(path.name.split("-")[0]) for path in bundle.rglob("*.dist-info")}
    assert "fastapi" in installed
    assert installed <= covered
