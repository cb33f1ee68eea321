"""A plan's terms for its seed. See "The seed" in sealing.md."""

import hashlib
import re
import unicodedata

from auditor.bits import sha256
from auditor.rules import Json, Notes, require

PUBLIC_KEY = bytes.fromhex(
    "83cf0f2896adee7eb8b5f01fcad3912212c437e0073e911fb90022d3e760183c8c4b450b6a0a6c3ac6a5776a2d1064"
    "510d1fec758c921cc22b0e17e63aaf4bcb5ed66304de9cf809bd274ca73bab4af5a6e9c76a4bc09e76eae8991ef5ec"
    "e45a"
)
TAG = b"BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_NUL_"


def check_seed(seed: str, plan: Json) -> Notes:
    """A record's seed is on its plan's terms."""
    if digits := plan.get("seed_digits"):
        require(re.fullmatch(f"[0-9]{{{digits}}}", seed), f"the seed is not {digits} digits")
    if number := plan.get("beacon_round"):
        rule = f"the seed is not the signature of round {number}"
        require(re.fullmatch("[0-9a-f]{96}", seed), rule)
        try:
            require(_is_signature(bytes.fromhex(seed), number), rule)
        except ImportError:
            return [
                f"Not checked: that the seed is the signature of the beacon's round {number}."
                " Install py_ecc and leave out -S, or compare the seed with the beacon's own."
            ]
    return []


def spelt(typed: str, plan: Json) -> str:
    """A published seed as a record of this plan would have it."""
    if not plan.get("seed_digits") and not plan.get("beacon_round"):
        return typed
    signs = unicodedata.normalize("NFKC", typed)
    seed = "".join(sign for sign in signs if unicodedata.category(sign)[0] not in "CZ")
    return seed.lower()


def _is_signature(signature: bytes, number: int) -> bool:
    from py_ecc.bls.g2_primitives import G1_to_pubkey, pubkey_to_G1, signature_to_G2, subgroup_check
    from py_ecc.bls.hash_to_curve import hash_to_G1
    from py_ecc.optimized_bls12_381 import FQ12, G2, final_exponentiate, neg, pairing

    # py_ecc's names are for the scheme that has its keys in G1. Quicknet has its signatures there.
    try:
        point = pubkey_to_G1(signature)
    except ValueError:
        return False
    if G1_to_pubkey(point) != signature or not subgroup_check(point):
        return False
    message = hash_to_G1(sha256(number.to_bytes(8, "big")), TAG, hashlib.sha256)
    signed = pairing(G2, neg(point), final_exponentiate=False)
    expected = pairing(signature_to_G2(PUBLIC_KEY), message, final_exponentiate=False)
    return bool(final_exponentiate(signed * expected) == FQ12.one())
