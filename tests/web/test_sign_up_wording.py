"""Messages that advise an edit of the assembly's file, as the pages say them."""

import re

from bylot.core.messages.catalogue import CATALOGUE
from bylot.web.sign_ups.wording import _FOR_PAGES


def fields_of(key):
    return set(re.findall(r"(?<!\{)\{(\w+)", CATALOGUE[key].template))


def test_each_message_for_a_page_needs_no_field_that_its_original_lacks():
    for original, reworded in _FOR_PAGES.items():
        assert fields_of(reworded) <= fields_of(original), original
        assert not re.search(r"\w = |--\w|`", CATALOGUE[reworded].template)
