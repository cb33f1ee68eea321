"""A request on a pool of six, and a shell that remembers what it hears."""

import pytest

from bylot.application.request import Request
from bylot.application.shell import Shell


class RecordingShell(Shell):
    def __init__(self):
        self.progress = []
        self.notes = []
        super().__init__(self.progress.append, threads=1)

    def note(self, note):
        self.notes.append(note)


@pytest.fixture
def shell():
    return RecordingShell()


@pytest.fixture
def asked(tmp_path):
    """One of three women and one of three men: nine panels, or six if housemates may not sit."""
    pool = tmp_path / "pool.csv"
    quotas = tmp_path / "quotas.csv"
    people = [f"p{n},Name {n},{n // 2} Elm,{'fm'[n % 2]}\n" for n in range(6)]
    pool.write_text("".join(["id,name,address,sex\n", *people]))
    quotas.write_text("feature,value,min,max\nsex,f,1,1\nsex,m,1,1\n")
    return Request(pool=pool, quotas=quotas)
