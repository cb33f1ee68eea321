"""Millions of keys and their values as sorted arrays, which are made far quicker than a dict."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import IntArray
from bylot.core.canonical.folding import fold

Keys = NDArray[np.bytes_]
"""In UTF-8, whose order is that of the code points."""

_WORD = 8
_BYTES_AT_ONCE = 1 << 22


class Entries(Mapping[str, str]):
    """Each key once, with the value at the place in `names` that its code gives."""

    def __init__(self, keys: Keys, codes: IntArray, names: Sequence[str]) -> None:
        # Whole numbers sort many times faster than text, and most postcodes fit one.
        order = np.argsort(keys.astype("S8").view(">u8") if keys.itemsize <= _WORD else keys)
        keys = keys[order]
        codes = codes[order]
        is_first = np.ones(len(keys), bool)
        is_first[1:] = keys[1:] != keys[:-1]
        differing = keys[1:][~is_first[1:] & (codes[1:] != codes[:-1])]
        self.clashes = {key.decode() for key in differing.tolist()}
        """The keys that were given more than one value."""
        self.names = names
        self._keys = keys[is_first]
        self._codes = codes[is_first]
        self._lengths = set(np.flatnonzero(np.bincount(np.strings.str_len(self._keys))).tolist())

    def __len__(self) -> int:
        return len(self._keys)

    def __iter__(self) -> Iterator[str]:
        return map(bytes.decode, self._keys.tolist())

    def __getitem__(self, key: str) -> str:
        wanted = key.encode(errors="replace")
        if len(wanted) in self._lengths:
            place = self._keys.searchsorted(np.array(wanted, self._keys.dtype))
            if place < len(self._keys) and self._keys[place] == wanted:
                return self.names[self._codes.item(place)]
        raise KeyError(key)

    def digest(self) -> str:
        """SHA-256 of a UTF-8 line for each key in order: the key, a tab and its folded value."""
        endings = [f"\t{fold(name)}\n".encode() for name in self.names]
        step = _BYTES_AT_ONCE // (self._keys.itemsize + max(map(len, endings))) + 1
        digest = hashlib.sha256()
        for start in range(0, len(self), step):
            keys = self._keys[start : start + step].tolist()
            parts = keys * 2
            parts[::2] = keys
            parts[1::2] = map(endings.__getitem__, self._codes[start : start + step].tolist())
            digest.update(b"".join(parts))
        return digest.hexdigest()

    def number_lengths(self) -> Counter[int]:
        """How many keys of digits alone there are of each length."""
        counts = np.bincount(np.strings.str_len(self._keys[np.strings.isdigit(self._keys)]))
        return +Counter(dict(enumerate(counts.tolist())))

    def has_zeros(self) -> bool:
        """Whether some key starts with a zero."""
        return bool(np.strings.startswith(self._keys, b"0").any())

    def padded(self, length: int) -> "Entries":
        """The same, with zeros before each key of fewer digits than this."""
        is_number = np.strings.isdigit(self._keys)
        keys = np.where(is_number, np.strings.zfill(self._keys, length), self._keys)
        return Entries(keys, self._codes, self.names)
