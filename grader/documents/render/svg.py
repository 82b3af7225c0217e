"""A drawing as SVG, which can stand in a page or in a file of its own."""

from functools import cache, lru_cache
from html import escape

from grader.documents.render.characters import printable
from grader.documents.render.formulas import Atom, FormulaMarkup, scripts
from grader.documents.render.plots.drawing import LABEL_SIZE, Dot, Drawing, Mark, Pen, Point, Shape
from grader.notation.blocks import Math

# Pixels for each point: a screen is read from further away than a page.
_ENLARGEMENT = 1.8


def to_svg(drawing: Drawing) -> str:
    width, height, marks, description = drawing
    words = escape(printable(description))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{words}" '
        f'width="{width * _ENLARGEMENT:.0f}" height="{height * _ENLARGEMENT:.0f}" '
        f'viewBox="0 0 {width} {height}" font-family="serif" font-size="{LABEL_SIZE}" '
        f'text-anchor="middle" stroke-linejoin="round"><title>{words}</title>'
        f'<rect width="{width}" height="{height}" fill="#FFFFFF"/>'
        f"{''.join(_mark(mark, height) for mark in marks)}</svg>"
    )


def _mark(mark: Mark, height: float) -> str:
    if isinstance(mark, Shape):
        points = " ".join([_point(point, height) for point in mark.points])
        return f'<{"polygon" if mark.pen.fill else "polyline"} points="{points}" {_pen(mark.pen)}/>'
    x, y = mark.centre[0], height - mark.centre[1]
    if isinstance(mark, Dot):
        return f'<circle cx="{x}" cy="{y:.2f}" r="{mark.radius}" {_pen(mark.pen)}/>'
    words = "".join(
        _FORMULAS.write(part.source) if isinstance(part, Math) else escape(printable(part))
        for part in mark.content
    )
    return f'<text x="{x}" y="{y + LABEL_SIZE / 3:.2f}" fill="#{mark.colour}">{words}</text>'


@lru_cache(maxsize=256)
def _point(point: Point, height: float) -> str:
    return f"{point[0]},{height - point[1]:.2f}"


@cache
def _pen(pen: Pen) -> str:
    fill = f'fill="#{pen.fill}"' if pen.fill else 'fill="none"'
    stroke = f' stroke="#{pen.stroke}" stroke-width="{pen.width}"' if pen.stroke else ""
    dash = f' stroke-dasharray="{" ".join(map(str, pen.dash))}"' if pen.dash else ""
    return fill + stroke + dash


def _atom(atom: Atom) -> str:
    forms = {"letter": '<tspan font-style="italic">{}</tspan>', "punctuation": "{} "}
    plain = " {} " if atom.role in ("operator", "relation") else "{}"
    return forms.get(atom.role, plain).format(escape(atom.text))


def _shifted(drop: int) -> str:
    # Firefox ignores baseline-shift, so an invisible character moves back to the baseline.
    lowered = f'<tspan dy="{drop}" font-size="{0.75 * LABEL_SIZE}">%s</tspan>'
    return f'{lowered}<tspan dy="{-drop}">\u200b</tspan>'


_FORMULAS = FormulaMarkup(_atom, "%s/%s", scripts(_shifted(2), _shifted(-3)))
