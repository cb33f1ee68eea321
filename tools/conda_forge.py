"""Install packages from conda-forge with rattler, so that neither conda nor mamba is needed."""

import asyncio
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import rattler


def install(
    specs: Sequence[str],
    folder: Path,
    subdir: str | None = None,
    oldest_system: Mapping[str, str] | None = None,
    without: Collection[str] = (),
    written_prefix: str | None = None,
) -> list[rattler.PrefixRecord]:
    """Install packages and those that they need. Downloads are kept in rattler's own cache.

    Parameters
    ----------
    specs : sequence of str
        What to install, as in ``python 3.13.*``.
    folder : Path
        Where to.
    subdir : str, optional
        conda's name for the system and processor. By default this computer's.
    oldest_system : mapping, optional
        The versions of conda's virtual packages, such as ``__glibc``. By default this computer's.
    without : collection of str
        Packages to leave out, although others ask for them.
    written_prefix : str, optional
        The path to write into files that name their own folder. By default `folder`.
    """
    platform = rattler.Subdir(subdir) if subdir else rattler.Subdir.current()

    async def solve_and_install() -> None:
        records = await rattler.solve(
            ["conda-forge"],
            specs,
            platforms=[platform, "noarch"],
            virtual_packages=_virtual(oldest_system) if oldest_system else _detected(),
        )
        await rattler.install(
            [record for record in records if record.name.normalized not in without],
            folder,
            platform=platform,
            show_progress=False,
            alternative_target_prefix=written_prefix,
        )

    asyncio.run(solve_and_install())
    return [rattler.PrefixRecord.from_path(path) for path in folder.glob("conda-meta/*.json")]


def _virtual(versions: Mapping[str, str]) -> list[rattler.GenericVirtualPackage]:
    return [
        rattler.GenericVirtualPackage(
            rattler.PackageName(name), rattler.Version(version), rattler.BuildString("0")
        )
        for name, version in versions.items()
    ]


def _detected() -> list[rattler.GenericVirtualPackage]:
    return [package.into_generic() for package in rattler.VirtualPackage.detect()]
