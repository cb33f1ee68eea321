"""Canonical form, digests and random streams: what every procedure is built on.

FROZEN. No result of this package may ever change: not a folded text, an order, a digest, or a
random choice and the words that it takes from its stream. Every stored record rests on them. Names,
comments and speed may improve. Every constant here is frozen.

The specification is in docs/reference/. Read in this order:

===============  ==================================  ==============================================
Module           Section                             What it gives
===============  ==================================  ==============================================
``digests``      record-format.md, "Digests"         One SHA-256 for a plan or a record
``folding``      record-format.md, "Folding"         Text without its case and spelling
``form``         record-format.md, "Canonical form"  People and values numbered in a fixed order
``coded``        procedure.md, "Conventions"         The numbered problem and its valid panels
``fingerprint``  record-format.md, "Fingerprint"     What a plan keeps of its problem
``randomness``   procedure.md, "Streams"             From a seed to exact random choices
===============  ==================================  ==============================================
"""
