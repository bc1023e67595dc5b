"""One HTML page for a manager. It holds its own pictures, and has no code and no script."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from reliability.compendium.plots import Panel, described, render
from reliability.compendium.tabulation import bundle
from reliability.drawing import Drawing
from reliability.plant.answer import Answer
from reliability.tables.saving import write_all

Part: TypeAlias = str | Answer | pd.DataFrame | Drawing | list[Panel] | None

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 56em; margin: 2em auto;
  padding: 0 1em }
.answer { background: #eef5fa; border-left: 4px solid #0072B2; padding: .2em 1.2em }
table { border-collapse: collapse; font-size: 14px; margin: 1em 0 }
th, td { border-bottom: 1px solid #ddd; padding: .2em .8em .2em 0; vertical-align: top }
img { display: block; max-width: 100%; margin: 1em 0 }
h2 { font-size: 1.2em; margin-top: 1.8em; break-after: avoid }
"""


def save_page(path: Path, title: str, sections: Mapping[str, Sequence[Part]]) -> None:
    """Write the page with this `title` to `path`. `sections` has each heading's parts, in order.

    A part is a paragraph, an answer, a table, a drawing or a list of panels. Empty ones are left out.
    """
    body = "".join(
        f"<h2>{escape(heading)}</h2>\n{html}\n"
        for heading, parts in sections.items()
        if (html := "\n".join(filter(None, map(_html, parts))))
    )
    page = (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta name="viewport" content="width=device-width"><title>{escape(title)}</title>'
        f"<style>{_STYLE}</style></head>\n<body><h1>{escape(title)}</h1>\n{body}</body></html>\n"
    )
    write_all({path: page.encode()})


def _html(part: Part) -> str:
    if isinstance(part, pd.DataFrame):
        return bundle(part, 4)["text/html"] if len(part) else ""
    if not part:
        return ""
    if isinstance(part, str):
        return f"<p>{escape(part)}</p>"
    if isinstance(part, Answer):
        return part._repr_html_()
    if isinstance(part, Drawing):
        return _picture(part._render("png"), part.alt, sharpness=2)
    return _picture(render(part), described(part), sharpness=1.3)


def _picture(png: bytes, alt: str, sharpness: float) -> str:
    width = round(int.from_bytes(png[16:20]) / sharpness)
    return f'<img alt="{escape(alt)}" width="{width}" src="data:image/png;base64,{b64encode(png).decode()}">'
