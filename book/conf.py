"""Sphinx's settings for the book. The pages are the notebooks, the README and docs/, read where they lie."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

project = html_title = "Plant reliability"
root_doc = "notebooks/contents"
include_patterns = ["README.md", "docs/*.md", "notebooks/*.ipynb"]
exclude_patterns = [".*", "**/.*"]
extensions = ["myst_nb", "sphinx.ext.mathjax", "sphinx-mathjax-offline", "book_pages"]

nb_execution_mode = "off"
nb_render_markdown_format = "myst"  # a computed sentence may hold formulas, tables and links
nb_render_text_lexer = "none"
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
myst_enable_extensions = ["amsmath", "dollarmath", "strikethrough"]
myst_dmath_double_inline = True
myst_dmath_allow_labels = False
myst_heading_anchors = 6
myst_heading_slug_func = "book_pages.slug"
highlight_language = "none"
smartquotes = False  # they would turn --out into a dash
suppress_warnings = ["myst.header", "myst.strikethrough", "misc.highlighting_failure"]

html_theme = "furo"
html_static_path = ["book.css"]
html_css_files = ["book.css"]
html_copy_source = html_show_copyright = html_show_sphinx = html_use_index = False
html_show_search_summary = False  # it fetches each page, which a browser forbids in a folder
