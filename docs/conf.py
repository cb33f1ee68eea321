"""Sphinx's settings for the manual. `make docs` builds it, and any warning fails the build."""

import sys
from pathlib import Path

import bylot

sys.path.insert(0, str(Path(__file__).parent))

project = "bylot"
release = bylot.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_pages"]

# Pages look and link as they do on a git host.
myst_heading_anchors = 4
highlight_language = "none"
smartquotes = False

# In docstrings, `name` is code.
default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_google_docstring = False
# Listed as parameters are, since one entry may name several attributes.
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"bylot {release}"
html_static_path = ["manual.css"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # A browser cannot fetch summaries from files on a disk.
# Formulas are plain text. Should one be marked as TeX, the site still asks no CDN for MathJax.
mathjax_path = "absent.js"
