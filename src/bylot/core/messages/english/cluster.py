"""Messages about clusters and their workers."""

ERRORS = {
    "bad-cluster": (
        "{address:quoted} is not the address of a Dask scheduler. Give the one that it prints when "
        "it starts, as in tcp://HOST:8786."
    ),
    "cluster-failed.closed": (
        "The connection to the Dask scheduler at {address:quoted} is closed. Work inside its with "
        "block."
    ),
    "cluster-failed.lost": (
        "The connection to the Dask scheduler at {address:quoted} was lost. Mend it, and run this "
        "again."
    ),
    "cluster-failed.no-bylot": (
        "A worker cannot load bylot ({reason}). Install this copy of bylot on every worker, and "
        "restart them."
    ),
    "cluster-failed.no-workers": (
        "The Dask scheduler at {address:quoted} has had no workers for {seconds:g} s. Start some, "
        "and run this again."
    ),
    "cluster-failed.other-build": (
        "A worker has bylot {worker}, but this is bylot {sender}. Their results could differ. "
        "Install this copy of bylot on every worker, and restart them."
    ),
    "cluster-failed.other-dask": (
        "The connection to the Dask scheduler at {address:quoted} was lost. It has Dask "
        "{there:quoted}, but this computer has {here:quoted}. Install one version everywhere, and "
        "run this again."
    ),
    "cluster-failed.refused": (
        "The executor takes no more work ({reason}). Start another. Or leave out {--cluster}: the "
        "result is the same."
    ),
    "cluster-failed.silence": (
        "No worker has answered for {seconds:.0f} s. Check that there are some, and that they are "
        "free. Or leave out {--cluster}: the result is the same."
    ),
    "cluster-failed.task": (
        "The workers failed {failures} times at one task ({reason}). See their logs, and that each "
        "has memory for an engine of {megabytes:,.0f} MB. Or leave out {--cluster}: the result is "
        "the same."
    ),
    "cluster-failed.wrong-panel": (
        "A worker gave a panel that this plan and seed do not give, so the cluster cannot be "
        "trusted. Leave out {--cluster}."
    ),
    "no-cluster": (
        "Dask, which a cluster needs, is not installed. In bylot's own folder, the one with "
        'pyproject.toml, run: python -m pip install ".[cluster]"'
    ),
    "no-workers": (
        "The Dask scheduler at {address:quoted} has no workers. Start some with: dask worker "
        "{address}"
    ),
    "unreachable-cluster": (
        "Cannot reach a Dask scheduler at {address:quoted} ({reason}). Check the address, and that "
        "the scheduler is running."
    ),
    "unreachable-cluster.silent": (
        "Cannot reach a Dask scheduler at {address:quoted} (no answer in {seconds:g} s). Check the "
        "address, and that the scheduler is running."
    ),
}

NOTES = {
    "cluster.silence": (
        "No worker has answered for {seconds:.0f} s. They may be building the engine, busy or gone."
    ),
}
