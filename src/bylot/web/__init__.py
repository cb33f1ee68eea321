"""The web app: it serves pages and queues the application's work. `server.serve` starts it.

A request passes `guard`, reaches a function in `pages`, and is answered from `templates`. The
pages act through `assemblies` and `draws`, which keep their state in the `store` and hand all heavy
work, the functions in `tasks`, to the processes of `jobs`.

Those processes import this package too, so nothing may be imported here.
"""
