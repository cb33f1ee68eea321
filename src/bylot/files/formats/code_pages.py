"""Which code page a file is in, when it is not Unicode and nothing says."""

import re
import unicodedata
from itertools import islice, pairwise

from bylot.core.canonical.folding import fold
from bylot.core.errors import InputError
from bylot.core.messages import Fault, Message

# A later tier is tried only when no page of an earlier one gives real words.
_TIERS = (
    ("cp1252",),
    ("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "mac_roman"),
    ("cp850", "cp874", "cp932", "cp936", "cp949", "cp950"),
)
_MOST_CELLS = 300
_PUNCTUATION = "‘’“”„«»–—…´°ºª·\u00a0\u00ad®™²"


def infer_code_page(file: str, data: bytes, companion: str) -> tuple[str, Fault]:
    """The one code page that makes sense of the file, and a note that says so.

    Words shared with the companion text count first, then whether words look like words.
    """
    lines = (line for line in data.splitlines() if not line.isascii())
    cells = (cell for line in lines for cell in re.split(rb'[,;\t"]', line) if not cell.isascii())
    sample = list(dict.fromkeys(islice(cells, 100 * _MOST_CELLS)))[:_MOST_CELLS]
    readings = {}
    for page in (page for tier in _TIERS for page in tier):
        try:
            data.decode(page)
            readings[page] = tuple(cell[:200].decode(page, "ignore") for cell in sample)
        except UnicodeDecodeError:
            continue
    known = _words(companion)
    shared = {page: len(known & _words(" ".join(text))) for page, text in readings.items()}
    most = max(shared.values())
    odd = {page: sum(map(_is_odd, text)) for page, text in readings.items() if shared[page] == most}
    # Real files hold a few odd cells, so among many the least odd reading will do.
    allowed = min(odd.values()) if most else min(*odd.values(), len(sample) // 10)
    pages: list[str] = []
    for tier in _TIERS:
        slack = len(sample) // 50 if tier is _TIERS[0] else 0
        fitting = [page for page in tier if page in odd and odd[page] <= allowed + slack]
        pages = pages or list({readings[page]: page for page in reversed(fitting)}.values())[::-1]
    if len(pages) == 1:
        page = pages[0]
        message = Message("encoding-assumed", encoding=page, sample=readings[page][0])
        return page, Fault.of(message, file)
    pages = pages or sorted(odd, key=odd.__getitem__)[:4]
    place = next(
        (at for at in range(len(sample)) if len({readings[page][at] for page in pages}) > 1), 0
    )
    options = [
        Message("encoding-gives", encoding=page, sample=readings[page][place]) for page in pages
    ]
    row = len(data[: data.find(sample[place]) + 1].splitlines())
    raise InputError(Fault.of(Message("unknown-encoding", readings=options), file, row))


def _words(text: str) -> set[str]:
    words = set(re.split(r'[ ,;\t"\r\n|]+', text))
    return {fold(word) for word in words if not word.isascii()}


def _is_odd(cell: str) -> bool:
    """Whether the cell has what the wrong code page gives and no language does."""
    run = 0
    for before, sign in pairwise(f" {cell} "):
        run = run + 1 if not sign.isascii() and _script(sign) == "LATIN" else 0
        if before.isascii() and sign.isascii():
            continue
        if run > 3 or (not sign.isascii() and unicodedata.category(sign) in ("Cc", "Co", "Cn")):
            return True
        if before.isalpha() and sign.isalpha():
            if _script(before) != _script(sign) or (before.islower() and sign.isupper()):
                return before != "ß"
        elif before.isalpha() or sign.isalpha():
            other = sign if before.isalpha() else before
            is_accent = unicodedata.category(other)[0] == "M"
            if not (other.isascii() or other in _PUNCTUATION or is_accent):
                return True
    # Only an apostrophe or a dash stands inside a word.
    return re.search(r"[^\W\d][‘“”„«»°®™²][^\W\d]", cell) is not None


def _script(sign: str) -> str:
    name = "LATIN" if sign in "ºª²" else unicodedata.name(sign, "").partition(" ")[0]
    return "CJK" if name.startswith(("HIRAGANA", "KATAKANA")) else name
