"""A second verifier, written from docs/record-format.md and docs/procedure*.md.

It needs Python's standard library alone, and suits small pools. From the folder `tests`:

    python -m auditor RESULT POOL.csv QUOTAS.csv [PUBLISHED-DIGEST]
"""

import sys

from auditor.rules import Refused
from auditor.verifier import verify

if len(sys.argv) not in (4, 5):
    sys.exit(__doc__)
try:
    verify(*sys.argv[1:])
except Refused as reason:
    print(f"Not verified: {reason}.")
    sys.exit(5)
print("Verified.")
