"""The drand beacon's "quicknet", whose signature of a round is a seed that nobody chose.

Specification: record-format.md, "The seed". Nothing here uses the network.
"""

import hashlib
import sys
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cache
from importlib.util import find_spec

from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message

# The chain's constants, as the League of Entropy publishes them.
_CHAIN = "52db9ba70e0cc0f6eaf7803dd07447a1f5477735fd3f661792ba94600c84e971"
_PUBLIC_KEY = (
    "83cf0f2896adee7eb8b5f01fcad3912212c437e0073e911fb90022d3e760183c"
    "8c4b450b6a0a6c3ac6a5776a2d1064510d1fec758c921cc22b0e17e63aaf4bcb"
    "5ed66304de9cf809bd274ca73bab4af5a6e9c76a4bc09e76eae8991ef5ece45a"
)
_FIRST_ROUND_AT = datetime.fromtimestamp(1_692_803_367, UTC)
_PERIOD = timedelta(seconds=3)
_DOMAIN = b"BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_NUL_"

LAST_ROUND = 10**10
"""The latest that a plan may name. It is over 900 years away."""
SIGNATURE_DIGITS = 96


def time_of(number: int) -> datetime:
    """When a round is published."""
    return _FIRST_ROUND_AT + (number - 1) * _PERIOD


def shown_time(number: int) -> str:
    """The same, as text."""
    return f"{time_of(number):%Y-%m-%d %H:%M:%S} UTC"


def round_named(text: str) -> int:
    """The round with this number, or the first from this time on. Raises `InputError`."""
    with suppress(ValueError):
        return int(text)
    with suppress(ValueError):
        moment = datetime.fromisoformat(text.strip().replace(" UTC", "Z"))
        if moment.tzinfo is not None and moment >= _FIRST_ROUND_AT:
            return 1 - (_FIRST_ROUND_AT - moment) // _PERIOD
    raise InputError(Fault.of(Message("bad-beacon-round", text=text)))


def address_of(number: int) -> str:
    """Where a person finds the round, once it is published."""
    return f"https://api.drand.sh/{_CHAIN}/public/{number}"


def require_library() -> None:
    """Raise `InputError` unless signatures can be checked here."""
    if find_spec("py_ecc") is None:
        raise InputError(Fault.of(Message("no-beacon")))


@cache
def is_signature_of(number: int, signature: bytes) -> bool:
    """Whether the beacon signed this round so. A round has one signature, with one encoding."""
    require_library()
    # Importing py_ecc lifts the limit on recursion, which keeps nested JSON from crashing Python.
    limit = sys.getrecursionlimit()
    try:
        return _holds(number, signature)
    finally:
        sys.setrecursionlimit(limit)


def _holds(number: int, signature: bytes) -> bool:
    """BLS on the curve BLS12-381, with the signature in the group G1 and the key in G2."""
    from eth_typing import BLSPubkey, BLSSignature
    from py_ecc.bls.g2_primitives import pubkey_to_G1, signature_to_G2, subgroup_check
    from py_ecc.bls.hash_to_curve import hash_to_G1
    from py_ecc.optimized_bls12_381 import G2, pairing

    # py_ecc names its decoders for Ethereum, which has the two groups the other way round.
    key = signature_to_G2(BLSSignature(bytes.fromhex(_PUBLIC_KEY)))
    try:
        point = pubkey_to_G1(BLSPubkey(signature))
    except ValueError:
        return False
    # Outside the subgroup, other points would pair as the signature does, and be other seeds.
    if not subgroup_check(point):
        return False
    message = hashlib.sha256(number.to_bytes(8, "big")).digest()
    return bool(pairing(G2, point) == pairing(key, hash_to_G1(message, _DOMAIN, hashlib.sha256)))
