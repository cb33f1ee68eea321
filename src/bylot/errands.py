"""The name by which other releases of bylot call this one on a cluster's worker."""

from bylot.cluster.remote_call import perform


def _perform(sender: str, call: bytes) -> object:
    """Its module, name and arguments must stay, so that a mismatch of versions is told in words."""
    return perform(sender, call)
