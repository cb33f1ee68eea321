"""The task that replays a record."""

from pathlib import Path

import bylot
from bylot.web.schema.inputs import Upload
from bylot.web.tasks import Tell
from bylot.web.tasks.listener import Listener


def verify(
    tell: Tell,
    folder: Path,
    record: Upload | None,
    pool: Upload,
    quotas: Upload,
    encoding: str | None,
    digest: str | None = None,
) -> None:
    """Tell the "verification" of a record or result in the folder."""
    verification = bylot.verify(
        folder / (record.file if record else "result"),
        folder / pool.file,
        folder / quotas.file,
        digest=digest,
        pool_sheet=pool.sheet,
        quota_sheet=quotas.sheet,
        encoding=encoding,
        progress=Listener(tell),
    )
    tell(verification=verification)
