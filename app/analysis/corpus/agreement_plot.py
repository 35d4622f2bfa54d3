"""Histograms of boundary differences, as SVG: the dialog shows the very drawing that is saved for a paper."""

from dataclasses import dataclass
from html import escape
from pathlib import Path

import numpy as np

from app.analysis.corpus.agreement import Agreement, BoundaryDifferences
from app.formats.io.atomic import atomic_write
from app.formats.io.text import file_error
from resources.messages import tr

BINS_A_SIDE = 10
BIN_WIDTHS_MS = (20, 40, 100, 200, 400, 1000, 4000)
LEFT, RIGHT, TOP, BOTTOM = 34, 26, 30, 40


@dataclass(frozen=True)
class Ink:
    text: str = "#1c2230"
    muted: str = "#626b7d"
    bar: str = "#4653d6"
    band: str = "#e9ebfc"
    paper: str = "#ffffff"
    font: str = "sans-serif"


def histogram(values: list[int], bin_ms: int) -> list[int]:
    """Bins are centred on multiples of their width; the two outermost take everything beyond them."""
    bins = np.round(np.array(values, float) / bin_ms).clip(-BINS_A_SIDE, BINS_A_SIDE).astype(int) + BINS_A_SIDE
    return list(map(int, np.bincount(bins, minlength=2 * BINS_A_SIDE + 1)))


def draw_plot(agreement: Agreement, width: int = 760, height: int = 260, ink: Ink | None = None) -> str:
    ink = ink or Ink()
    panels = {tr("Starts, B minus A"): agreement.starts, tr("Ends, B minus A"): agreement.ends}
    distances = [abs(value) for panel in panels.values() for value in panel.values]
    reach = max(np.percentile(distances or [0], 95), 1.5 * agreement.criteria.tolerance_ms)
    bin_ms = next((size for size in BIN_WIDTHS_MS if size * BINS_A_SIDE >= reach), BIN_WIDTHS_MS[-1])
    tallest = max(1, *(max(histogram(panel.values, bin_ms)) for panel in panels.values()))
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
        f' font-family="{escape(ink.font)}" font-size="11"><rect width="{width}" height="{height}" fill="{ink.paper}"/>'
    ]
    for number, (title, differences) in enumerate(panels.items()):
        parts.append(f'<g transform="translate({number * width / 2 + LEFT} {TOP})">')
        size = width / 2 - LEFT - RIGHT, height - TOP - BOTTOM
        parts += _panel(title, differences, agreement.criteria.tolerance_ms, bin_ms, tallest, size, ink)
        parts.append("</g>")
    return "\n".join([*parts, "</svg>"])


def _panel(
    title: str,
    differences: BoundaryDifferences,
    tolerance_ms: int,
    bin_ms: int,
    tallest: int,
    size: tuple[float, float],
    ink: Ink,
) -> list[str]:
    width, height = size
    step = width / (2 * BINS_A_SIDE + 1)

    def box(x: float, y: float, across: float, down: float, colour: str) -> str:
        return f'<rect x="{x:.1f}" y="{y:.1f}" width="{across:.1f}" height="{down:.1f}" fill="{colour}"/>'

    def label(x: float, y: float, text: str, anchor: str = "middle", colour: str = ink.muted) -> str:
        return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}">{escape(text)}</text>'

    band = min(2 * tolerance_ms / bin_ms * step, width)
    parts = [box((width - band) / 2, 0, band, height, ink.band), box(0, height, width, 1, ink.muted)]
    for index, count in enumerate(histogram(differences.values, bin_ms)):
        if count:
            tall = max(height * count / tallest, 1)
            parts.append(box(index * step + 1, height - tall, step - 2, tall, ink.bar))
    for tick, prefix in ((-BINS_A_SIDE, "≤ "), (-5, ""), (0, ""), (5, ""), (BINS_A_SIDE, "≥ ")):
        parts.append(label(width / 2 + tick * step, height + 15, f"{prefix}{tick * bin_ms:+}" if tick else "0"))
    return [
        *parts,
        label(-6, 8, str(tallest), "end"),
        label(-6, height, "0", "end"),
        label(0, -11, title, "start", ink.text),
        label(width / 2, height + 31, tr("milliseconds; the band is the tolerance")),
    ]


def write_plot(agreement: Agreement, path: Path) -> None:
    if path.suffix.lower() != ".svg":
        raise file_error(path, tr("the extension is not one of {suffixes}", suffixes=".svg"))
    atomic_write(path, draw_plot(agreement))
