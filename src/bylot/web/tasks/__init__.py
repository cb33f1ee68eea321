"""The heavy work. Each task runs in a worker, and takes `tell` to send news to the pages."""

from collections.abc import Callable

Tell = Callable[..., None]
