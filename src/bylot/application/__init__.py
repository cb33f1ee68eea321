"""What a user can ask for, carried out once for both shells, from the files to a saved result.

`request.read` turns a request into a `Setup`. One of the `actions` makes a `Selection` from that,
and `reports.save` writes it. Each takes a `Shell`, which lends it threads, time and a listener.
Nothing here prints. Where the two shells behave differently, a `reports.Policy` says how.

`bylot --help` imports these modules, so they reach the library through its lazy public names.
"""
