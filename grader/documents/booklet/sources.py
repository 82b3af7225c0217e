"""Drawn pages as Typst and as LaTeX. Neither engine decides where anything goes.

All the lines of one pen make one path, which is many times quicker than setting each by itself.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from grader.documents.booklet.drawing import MM_PER_POINT, Drawn, Fill, Stroke, Text
from grader.documents.model import Document
from grader.documents.render.latex import latex_macros, latex_prose
from grader.documents.render.latex_text import with_declarations
from grader.documents.render.typst import typst_macros, typst_prose

# The strut puts the baseline at a known depth, and the wide box keeps the words on one line.
_TYPST = """
#set page(margin: 0pt, header: none, footer: none)
#let lines(svg) = place(top + left, pdf.artifact(image(bytes(svg), width: 100%, height: 100%)))
#let words(x, y, size, side, grey, room, body) = {
  let sized(factor) = text(size * 1pt * factor, luma(grey * 100%), body)
  let fitted = if room == 0 { sized(1) } else {
    context sized(calc.min(1, room * 1mm / calc.max(measure(sized(1)).width, 1pt)))
  }
  let shift = (left: 0mm, center: 500mm, right: 1000mm).at(side)
  let line = align((left: left, center: center, right: right).at(side), box(height: 9mm) + fitted)
  place(top + left, dx: x * 1mm - shift, dy: y * 1mm - 9mm, block(width: 1000mm, line))
}
#set text(overhang: false)
"""
# Type is scaled from 10 points, as in Typst, since Latin Modern's smaller sizes are wider.
_LATEX = r"""
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{\usepackage{mathptmx}}
\frenchspacing
\setlength{\unitlength}{1mm}
\pdfhorigin=0pt \pdfvorigin=0pt
\newcommand{\words}[7]{\put(#1,-#2){\makebox[0pt][#4]{\color[gray]{#5}%
  \ifdim#6mm>0pt\shrunk{#6mm}{\scalebox{#3}{#7}}\else\scalebox{#3}{#7}\fi}}}
\newcommand{\sheet}[3]{\pdfpagewidth=#1mm \pdfpageheight=#2mm
  \shipout\vbox{\hbox{\begin{picture}(0,0)#3\end{picture}}}}
\begin{document}
"""


class Canvas(NamedTuple):
    """One page. A layer that many booklets share is written only once."""

    width: float
    height: float
    layers: tuple[tuple[Drawn, ...], ...]


def typst_source(document: Document, pages: Sequence[Canvas]) -> str:
    parts = [typst_macros(document), _TYPST]
    for width, height, layers in pages:
        body = "".join(_typst_layer(width, height, layer) for layer in layers)
        parts.append(f"#page(width: {width}mm, height: {height}mm, {{\n{body}}})\n")
    return "".join(parts)


def latex_source(document: Document, pages: Sequence[Canvas]) -> str:
    parts = ["\\documentclass[10pt]{article}\n", latex_macros(document), _LATEX]
    for width, height, layers in pages:
        parts.append(f"\\sheet{{{width}}}{{{height}}}{{%\n{''.join(map(_latex_layer, layers))}}}\n")
    return with_declarations("".join(parts) + "\\end{document}\n")


def _by_pen(layer: Sequence[Drawn]) -> list[tuple[tuple[float, float], list[Stroke]]]:
    """The strokes of each grey and width, with the darkest last, so that they lie on top."""
    pens: dict[tuple[float, float], list[Stroke]] = {}
    for item in layer:
        if isinstance(item, Stroke):
            pens.setdefault((item.grey, item.width), []).append(item)
    return sorted(pens.items(), reverse=True)


@lru_cache(maxsize=128)
def _typst_layer(width: float, height: float, layer: tuple[Drawn, ...]) -> str:
    paths = []
    for (grey, thickness), strokes in _by_pen(layer):
        moves = "".join("M" + " ".join(f"{x:.2f} {y:.2f}" for x, y in s.points) for s in strokes)
        pen = f"stroke='#{f'{round(255 * grey):02x}' * 3}' stroke-width='{thickness}'"
        paths.append(f"<path fill='none' {pen} d='{moves}'/>")
    if rects := [item.rect for item in layer if isinstance(item, Fill)]:
        moves = "".join(f"M{x:.3f} {y:.3f}h{w:.3f}v{h:.3f}h{-w:.3f}z" for x, y, w, h in rects)
        paths.append(f"<path d='{moves}'/>")
    svg = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' "
        f"stroke-linecap='round' stroke-linejoin='round'>{''.join(paths)}</svg>"
    )
    texts = (
        f'words({x:.2f}, {y:.2f}, {size}, "{align}", {grey}, {room:.2f})[{typst_prose(content)}]\n'
        for x, y, content, size, align, grey, room in _texts(layer)
    )
    return f'lines("{svg}")\n{"".join(texts)}'


@lru_cache(maxsize=128)
def _latex_layer(layer: tuple[Drawn, ...]) -> str:
    scale = f"{1 / MM_PER_POINT:.6f}"
    steps = [f"q {scale} 0 0 -{scale} 0 0 cm 1 J 1 j"]
    for (grey, thickness), strokes in _by_pen(layer):
        steps.append(f"{grey} G {thickness} w")
        for stroke in strokes:
            first, *rest = (f"{x:.2f} {y:.2f}" for x, y in stroke.points)
            steps.append(f"{first} m {' l '.join(rest)} l")
        steps.append("S")
    if rects := [item.rect for item in layer if isinstance(item, Fill)]:
        steps += ["0 g", *(f"{x:.3f} {y:.3f} {w:.3f} {h:.3f} re" for x, y, w, h in rects), "f"]
    texts = (
        f"\\words{{{x:.2f}}}{{{y:.2f}}}{{{size * 0.100375:.4f}}}{{{align[0]}}}{{{grey}}}"
        f"{{{room:.2f}}}{{{latex_prose(content)}}}\n"
        for x, y, content, size, align, grey, room in _texts(layer)
    )
    return "\\put(0,0){\\pdfliteral{" + "\n".join([*steps, "Q}}\n"]) + "".join(texts)


def _texts(layer: Sequence[Drawn]) -> list[Text]:
    return [item for item in layer if isinstance(item, Text)]
