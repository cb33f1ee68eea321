"""Guessing from a folder's path that its files are copied off this computer."""

import re
from pathlib import Path

# The folders that these programs make. A firm's name or an account may follow.
_SERVICES = {
    "Box": r"Box|Box-Box|Box Sync",
    "Dropbox": r"Dropbox( .*|-\w+)?|.* Dropbox",
    "Google Drive": r"Google Drive|GoogleDrive-.*|My Drive( .*)?",
    "iCloud": r"iCloud ?Drive|com~apple~CloudDocs",
    "Nextcloud": r"Nextcloud(-.*)?",
    "OneDrive": r"OneDrive( ?-.*)?",
    "ownCloud": r"ownCloud",
}
# macOS makes this link when iCloud is set to keep the documents folder.
_ICLOUD_DOCUMENTS = "Library/Mobile Documents/com~apple~CloudDocs/Documents"


def synced_by(folder: Path) -> str | None:
    """The name of the service or file server that seems to get a copy of this folder."""
    folder = folder.resolve()
    for service, pattern in _SERVICES.items():
        if any(re.fullmatch(pattern, part) for part in folder.parts):
            return service
    for parent in folder.parents:
        if parent.name == "Documents" and _is_link(parent.parent / _ICLOUD_DOCUMENTS):
            return "iCloud"
    return folder.drive if folder.drive.startswith("\\\\") else None


def _is_link(path: Path) -> bool:
    try:
        return path.is_symlink()
    except OSError:
        return False
