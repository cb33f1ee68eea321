"""The two names by which other releases of bylot reach this one on a cluster.

A sender calls `_perform` on the worker, and a worker of another build answers with `ClusterError`.
Both travel as pickles, so this module, these names and their arguments may never change.
"""

from bylot.cluster.remote_call import ClusterError as ClusterError
from bylot.cluster.remote_call import perform


def _perform(sender: str, call: bytes) -> object:
    return perform(sender, call)
