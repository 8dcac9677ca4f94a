"""HTML. Every function escapes the text that it is given."""

import base64
import io
import math
from collections.abc import Callable, Iterable, Sequence
from html import escape

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

from shipbuoy.results.figures import AMBER, GREY, INK, STYLE
from shipbuoy.results.fonts import fit_fonts
from shipbuoy.results.text import printable

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_WIDE = 9  # inches; a phone scrolls such a figure, which would be too small to read
_CSS = f"""
body {{ font: 15px/1.45 system-ui, sans-serif; color: {INK}; background: white; max-width: 62rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; print-color-adjust: exact }}
h2 {{ border-top: 2px solid; padding-top: 1rem; margin-top: 2.5rem }}
h3 {{ margin: 2rem 0 .3rem; break-after: avoid }}
img {{ max-width: 100% }}
.note {{ color: {GREY}; margin: .3rem 0 .7rem }}
.alert {{ border-left: 4px solid {AMBER}; background: #fdf3e3; padding: .5rem .8rem }}
.table {{ overflow-x: auto; margin: .7rem 0 }}
table {{ border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }}
th, td {{ padding: .2rem .5rem; text-align: right; border-bottom: 1px solid #e6eaee }}
th, td + td {{ white-space: nowrap }}
tr > :first-child {{ text-align: left }}
@media screen and (max-width: 44rem) {{
  .wide {{ overflow-x: auto }} .wide img {{ min-width: 42rem }} th, td {{ padding: .2rem .3rem }}
  .wide::before {{ content: "Scroll sideways for the rest."; display: block; font-size: 12px }}
  tr:first-child th {{ white-space: normal }} }}
@media print {{ section + section {{ break-before: page }} table {{ break-inside: avoid }} }}
"""


def document(title: str, body: Iterable[str]) -> str:
    """A whole page round pieces of HTML."""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{tag('title', title)}<style>{_CSS}</style></head><body>\n"
        + "\n".join([tag("h1", title), *body])
        + "\n</body></html>\n"
    )


def tag(name: str, text: str, **attributes: str) -> str:
    """An element that holds text."""
    listed = "".join(f' {key.rstrip("_")}="{escape(value)}"' for key, value in attributes.items())
    return f"<{name}{listed}>{escape(printable(text))}</{name}>"


def note(text: str) -> str:
    """A quiet paragraph."""
    return tag("p", text, class_="note")


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table of text."""
    return _table(header, ("".join(tag("td", cell) for cell in row) for row in rows))


def hours_table(corner: str, hours: pd.DataFrame) -> str:
    """Hours, shaded by their size, with the sums of rows and columns."""
    most, rows = float(hours.to_numpy().max()) or 1.0, []
    for label, values in zip(hours.index, hours.to_numpy(), strict=True):
        cells = [tag("th", ", ".join(label) if isinstance(label, tuple) else label)]
        for value in values:
            shade = f"background:rgba(20,103,159,{0.5 * (value / most) ** 0.5:.2f})"
            cells.append(tag("td", duration(value), style=shade) if value else "<td></td>")
        rows.append("".join(cells) + tag("th", duration(values.sum())))
    sums = ["All", *map(duration, hours.sum()), duration(hours.to_numpy().sum())]
    rows.append("".join(tag("th", cell) for cell in sums))
    return _table([corner, *hours.columns, "All"], rows)


def duration(hours: float) -> str:
    """Hours, to a tenth below 100."""
    if 0 < hours < 0.05:
        return "<0.1"
    return f"{hours:,.0f}" if hours >= 100 or not hours else f"{hours:.1f}"


def amount(value: float | None, unit: str) -> str:
    """A figure to three digits, with its unit."""
    if value is None or not math.isfinite(value):
        return "–"
    return f"{float(f'{value:.3g}'):g}" + {"deg": "°", "": ""}.get(unit, f" {unit}")


def share(part: float) -> str:
    """In per cent."""
    return f"{100 * part:.1f} %"


def image(about: str, size: tuple[float, float], draw: Callable[[Figure], None]) -> str:
    """A figure, inlined as a PNG of 256 colours."""
    from PIL import Image

    full, small = io.BytesIO(), io.BytesIO()
    with matplotlib.rc_context(STYLE):
        figure = Figure(size, layout="constrained")
        draw(figure)
        fit_fonts(figure)
        figure.savefig(full, format="png", dpi=125, pil_kwargs={"compress_level": 0})
    colours = Image.open(full).convert("RGB")
    colours.quantize(256, Image.Quantize.MAXCOVERAGE).save(small, "png")
    source = f"data:image/png;base64,{base64.b64encode(small.getvalue()).decode()}"
    shown = f'<img alt="{escape(about)}" width="{size[0] * 99:.0f}" src="{source}">'
    return f'<div class="wide">{shown}</div>' if size[0] >= _WIDE else shown


def _table(header: Sequence[str], rows: Iterable[str]) -> str:
    lines = ["".join(tag("th", cell) for cell in header), *rows]
    body = "\n".join(f"<tr>{line}</tr>" for line in lines)
    return f'<div class="table"><table>{body}</table></div>'
