"""Trains the model of a line of handwriting, and writes it as an ONNX file."""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import nn

from grader.paper.handwriting.model_input import HEIGHT, NAME_SYMBOLS, NUMBER_SYMBOLS, STEP
from training.glyphs import font_glyphs, mnist_glyphs, stroke_glyphs
from training.lines import Line, LineWriter

MODEL = Path(__file__).parents[1] / "grader/paper/handwriting/line.onnx"
BATCH = 32


def layer(inputs: int, outputs: int, kernel=(3, 3), stride=1, padding=(1, 1)) -> nn.Module:
    convolution = nn.Conv2d(inputs, outputs, kernel, stride, padding, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class LineModel(nn.Module):
    """Gives, at each step along a line, the log chances of a number's and a name's symbols."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            layer(1, 16, (5, 5), 2, (2, 2)),
            layer(16, 40, stride=2),
            layer(40, 48),
            layer(48, 64, stride=(2, 1)),
            layer(64, 128, (HEIGHT // 8, 3), padding=(0, 1)),
        )
        self.context = layer(128, 128, (1, 5), padding=(0, 2))
        self.symbols = nn.Conv2d(128, len(NUMBER_SYMBOLS) + len(NAME_SYMBOLS), 1)

    def forward(self, pictures: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        shapes = self.shapes(pictures)
        scores = self.symbols(shapes + self.context(shapes))[:, :, 0].transpose(1, 2)
        split = len(NUMBER_SYMBOLS)
        return scores[..., :split].log_softmax(2), scores[..., split:].log_softmax(2)


def batches(writer: LineWriter) -> Iterator[list[Line]]:
    """Fresh lines without end. A batch has lines of similar widths, so that little is padding."""
    while True:
        lines = [writer.line() for _ in range(4 * BATCH)]
        lines.sort(key=lambda line: line.picture.shape[1] * writer.between(0.8, 1.25))
        for start in writer.rng.permutation(4) * BATCH:
            yield lines[start : start + BATCH]


def loss_of(model: LineModel, lines: list[Line]) -> torch.Tensor:
    widths = [line.picture.shape[1] for line in lines]
    # With few distinct widths, PyTorch can reuse its compiled kernels.
    pictures = np.zeros((len(lines), 1, HEIGHT, -(-max(widths) // 8) * 8), np.float32)
    for picture, line, width in zip(pictures, lines, widths):
        picture[0, :, :width] = line.picture
    outputs = model(torch.from_numpy(pictures).contiguous(memory_format=torch.channels_last))
    total = torch.zeros(())
    for is_name, symbols in enumerate((NUMBER_SYMBOLS, NAME_SYMBOLS)):
        if rows := [row for row, line in enumerate(lines) if line.is_name == is_name]:
            total = total + nn.functional.ctc_loss(
                outputs[is_name][rows].transpose(0, 1),
                torch.tensor([symbols.index(c) for row in rows for c in lines[row].text]),
                [widths[row] // STEP for row in rows],
                [len(lines[row].text) for row in rows],
                reduction="sum",
                zero_infinity=True,
            )
    return total / len(lines)


def train(model: LineModel, writer: LineWriter, steps: int, rate: float) -> None:
    optimizer = torch.optim.AdamW(model.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimizer, rate, total_steps=steps, pct_start=0.1, anneal_strategy="linear"
    )
    losses = []
    for step, lines in zip(range(1, steps + 1), batches(writer)):
        loss = loss_of(model, lines)
        optimizer.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 5)
        optimizer.step()
        schedule.step()
        losses.append(loss.item())
        if step % 200 == 0:
            print(f"{step}: loss {np.mean(losses[-200:]):.3f}, {time.process_time():.0f} s")


def export(model: LineModel, path: Path) -> None:
    torch.onnx.export(
        model.eval(),
        (torch.zeros(1, 1, HEIGHT, 64),),
        path,
        input_names=["line"],
        output_names=["number", "name"],
        dynamic_axes={"line": {3: "width"}, "number": {1: "steps"}, "name": {1: "steps"}},
        dynamo=False,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mnist", type=Path, help="the folder with MNIST's two t10k files")
    parser.add_argument("--fonts", type=Path, default=Path("/usr/share/fonts"))
    parser.add_argument("--steps", type=int, default=8000)
    parser.add_argument("--out", type=Path, default=MODEL)
    options = parser.parse_args()
    torch.manual_seed(0)
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    rng = np.random.default_rng(0)
    glyphs = mnist_glyphs(options.mnist), font_glyphs(options.fonts), stroke_glyphs(rng)
    model = LineModel().to(memory_format=torch.channels_last)
    train(model, LineWriter(*glyphs, rng), options.steps, 5e-3)
    export(model, options.out)


if __name__ == "__main__":
    main()
