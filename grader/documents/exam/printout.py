"""A document that exists only on paper, so that it may hold ruled lines, boxes and page ends."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias, assert_never

from grader.documents.model import Document, Engine
from grader.documents.pdf import run_pdflatex, run_typst, typst_folder
from grader.documents.render.latex import latex_blocks, latex_prose, to_latex
from grader.documents.render.measures import LINE
from grader.documents.render.typst import to_typst, typst_blocks, typst_prose
from grader.notation.blocks import Block, Prose

# The type of a dense document, and its line of 18.4 cm in ems.
SMALL_POINTS = 8
SMALL_LINE = 65.0
CARD_GAP = 1.4


@dataclass(frozen=True, slots=True)
class Room:
    """Ruled lines, 8 mm apart, under a label. The first six stay on its page."""

    label: str
    lines: int


@dataclass(frozen=True, slots=True)
class PageEnd:
    """What is left of the page stays empty, unless it `is_ruled`."""

    is_ruled: bool = False


@dataclass(frozen=True, slots=True)
class NameBoxes:
    """The labels of a wide box and a narrower one, and the version's letter in large type."""

    name: str
    id: str
    letter: str


@dataclass(frozen=True, slots=True)
class Banner:
    """A heading that takes only one line, for small type."""

    text: str
    aside: str


@dataclass(frozen=True, slots=True)
class Card:
    """Blocks with lines of words `above` and `below` them. `width` is in ems."""

    above: tuple[Prose, ...]
    blocks: tuple[Block, ...]
    below: tuple[Prose, ...]
    width: float


@dataclass(frozen=True, slots=True)
class CardRow:
    """A row that `leads` stays on the page of the next."""

    cards: tuple[Card, ...]
    leads: bool = False


_OnPaper: TypeAlias = Room | PageEnd | NameBoxes | Banner | CardRow
Piece: TypeAlias = Block | _OnPaper

# These are not in the templates of macros, since an instructor's copies of those may lack them.
_TYPST = """#let ruled-line = block(width: 100%, height: 8mm, spacing: 0pt, breakable: false,
  stroke: (bottom: 0.4pt + luma(190)))
#let room(label, lines) = {
  block(sticky: true, above: 1.2em, below: 0pt, strong(label))
  block(breakable: false, spacing: 0pt, ruled-line * calc.min(lines, 6))
  ruled-line * calc.max(lines - 6, 0)
}
#let ruled-rest = block(height: 1fr, width: 100%, spacing: 0pt, layout(left-over => {
  for _ in range(calc.floor(left-over.height / 8mm)) { ruled-line }
}))
#let name-boxes(letter, ..labels) = block(above: 1.8em, below: 1.8em, grid(
  columns: (3fr, 2fr, 17mm), gutter: 3mm,
  ..labels.pos().map(label => rect(width: 100%, height: 17mm, stroke: 0.6pt, text(9pt, label))),
  rect(width: 100%, height: 17mm, stroke: 0.6pt, align(center + horizon, text(25pt, letter))),
))
#let banner(words, aside) = block(sticky: true, width: 100%, above: 1.5em, below: 0.7em,
  stroke: (bottom: 0.5pt), inset: (bottom: 0.35em), strong(words) + h(1fr) + aside)
#let card-row(widths, leads, ..cards) = block(breakable: false, sticky: leads,
  above: 0.9em, below: 0.9em, grid(columns: widths, column-gutter: <gap>em, ..cards))
""".replace("<gap>", str(CARD_GAP))
_LATEX = r"""\providecommand{\ruledline}{\hbox to\linewidth{\vrule width 0pt height 8mm
  \textcolor[gray]{0.75}{\vrule width\linewidth height 0.4pt}}}
\newcount\linesruled
\providecommand{\room}[2]{\par\addvspace{0.6em}\noindent\textbf{#1}\par\linesruled=0
  \loop\ifnum\linesruled<#2 \penalty\ifnum\linesruled<6 10000 \else 0 \fi
    \nointerlineskip\ruledline\advance\linesruled 1 \repeat}
\providecommand{\ruledrest}{\par\cleaders\ruledline\vskip 0pt plus 1filll\penalty-10000 }
\providecommand{\namebox}[2]{\fbox{\parbox[t][15mm]{%
  \dimexpr#1\linewidth-2\fboxsep-2\fboxrule\relax}{\footnotesize\strut#2}}}
\providecommand{\nameboxes}[3]{\par\bigskip\noindent\namebox{0.51}{#1}\hfill\namebox{0.34}{#2}\hfill
  \namebox{0.11}{\hfill\raisebox{-7.5mm}[0pt][0pt]{\Huge#3}\hfill\null}\par\bigskip}
\providecommand{\banner}[2]{\par\addvspace{0.7em}\noindent\textbf{#1}\hfill#2\par\nobreak
  \kern0.25em\hrule\nobreak\kern0.2em\nobreak}
\providecommand{\card}[2]{\parbox[t]{#1}{\raggedright#2}}
\providecommand{\cardrow}[2]{\par\noindent\hbox to\linewidth{#1\hss}\par
  \penalty#2\relax\vskip0.4em}
"""


@dataclass(frozen=True, slots=True)
class Printout:
    """Any `pieces` take the place of the blocks of `frame`, which goes through the templates."""

    frame: Document
    pieces: Sequence[Piece] = ()

    def latex(self, templates: Path | None = None) -> str:
        pieces = (latex_blocks(p) if isinstance(p, list) else _latex(p) for p in self._runs())
        body = "\n\n".join([_LATEX, *pieces])
        return to_latex(self.frame, templates, body if self.pieces else "")

    def typst(self, templates: Path | None = None) -> str:
        room = SMALL_LINE if self.frame.is_dense else LINE
        pieces = (typst_blocks(p, room) if isinstance(p, list) else _typst(p) for p in self._runs())
        body = "\n\n".join([_TYPST, *pieces])
        return to_typst(self.frame, templates, body if self.pieces else "")

    def pdf(self, engine: Engine, templates: Path | None = None) -> bytes:
        if engine == "latex":
            return run_pdflatex(self.latex(templates), templates)
        return run_typst(self.typst(templates), typst_folder(templates))

    def _runs(self) -> Iterator[list[Block] | _OnPaper]:
        """Ordinary blocks are rendered together, since each may bear on the next."""
        run: list[Block] = []
        for piece in self.pieces:
            if isinstance(piece, _OnPaper):
                yield from (run, piece) if run else (piece,)
                run = []
            else:
                run.append(piece)
        yield run


def _typst(piece: _OnPaper) -> str:
    def words(text: str) -> str:
        return f"[{typst_prose((text,))}]"

    def content(card: Card) -> str:
        blocks = typst_blocks(card.blocks, card.width)
        lines = *map(typst_prose, card.above), blocks, *map(typst_prose, card.below)
        return "[" + "\n\n".join(filter(None, lines)) + "]"

    match piece:
        case Room(label, lines):
            return f"#room({words(label)}, {lines})"
        case PageEnd(is_ruled):
            return "#ruled-rest\n" * is_ruled + "#pagebreak(weak: true)"
        case NameBoxes(name, id, letter):
            return f"#name-boxes{words(letter)}{words(name)}{words(id)}"
        case Banner(text, aside):
            return f"#banner{words(text)}{words(aside)}"
        case CardRow(cards, leads):
            widths = "".join(f"{card.width:.2f}em, " for card in cards)
            return f"#card-row(({widths}), {str(leads).lower()})" + "".join(map(content, cards))
    assert_never(piece)


def _latex(piece: _OnPaper) -> str:
    def words(text: str) -> str:
        return f"{{{latex_prose((text,))}}}"

    def content(card: Card) -> str:
        blocks = latex_blocks(card.blocks)
        lines = *map(latex_prose, card.above), blocks, *map(latex_prose, card.below)
        body = "\\par\n".join(filter(None, lines))
        return rf"\card{{{card.width / SMALL_LINE:.3f}\linewidth}}{{{body}}}"

    match piece:
        case Room(label, lines):
            return rf"\room{words(label)}{{{lines}}}"
        case PageEnd(is_ruled):
            return r"\ruledrest" if is_ruled else r"\newpage"
        case NameBoxes(name, id, letter):
            return rf"\nameboxes{words(name)}{words(id)}{words(letter)}"
        case Banner(text, aside):
            return rf"\banner{words(text)}{words(aside)}"
        case CardRow(cards, leads):
            gap = f"%\n\\hspace{{{CARD_GAP / SMALL_LINE:.3f}\\linewidth}}"
            return f"\\cardrow{{{gap.join(map(content, cards))}}}{{{10000 * leads}}}"
    assert_never(piece)
