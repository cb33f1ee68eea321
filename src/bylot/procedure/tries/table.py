"""The counting table: for each state, a bound on the weight of all ways to finish the panel.

Entries are single-precision numbers that are rounded *up*, so each is above the weighted sum of its
stored successors. A try that falls in the gap is rejected, and the rounding cancels exactly.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import FloatArray
from bylot.core.kernels import inner, kernel
from bylot.core.progress import Run
from bylot.procedure.tries.layers import Layers
from bylot.procedure.tries.limits import LEAST_FINAL, LimitError

Entries = NDArray[np.float32]

_HEADROOM = 1 + 2.0**-22  # More than the rounding to single precision can take away.
_PEAK = 100  # Each layer is scaled so that its entries are below about 2 to this power.
_LEAST = 2.0**-120  # Smaller positive entries are raised to this, so that none underflows.
_LEAST_WEIGHT = 2.0**-800  # An option that underflows still makes its entry positive.
_STEPS_A_CALL = 3e7
_STEPS_A_THREAD = 3e5


@dataclass(frozen=True, slots=True)
class Table:
    """A filled table. Its total weight is `mantissa` × 2 ** `exponent`."""

    layers: Layers
    entries: Entries
    scales: FloatArray
    """The power of two by which each layer is multiplied, beyond the layer after it."""
    final: FloatArray
    """The last layer before it was rounded up."""
    mantissa: float
    exponent: int

    @property
    def log_total(self) -> float:
        if self.mantissa == 0:
            return -math.inf
        return math.log(self.mantissa) + self.exponent * math.log(2)


def fill_table(layers: Layers, final: FloatArray, run: Run) -> Table:
    """Fill the layers from last to first. The entries do not depend on the number of threads."""
    if 0 < final.max() < LEAST_FINAL:
        raise LimitError("The plan's factors are too extreme for its table.")
    count = len(layers.closes)
    entries = np.empty(layers.offset[-1], np.float32)
    scales = np.ones(count + 1)
    scales[count] = math.ldexp(1.0, _PEAK - math.frexp(final.max())[1])
    final = final.ravel() * scales[count]
    entries[layers.offset[count] :] = np.maximum(final * _HEADROOM, _LEAST * (final > 0))
    peaks = np.zeros((count + 1, run.threads))
    peaks[count] = 2.0 ** (_PEAK - 1)
    sums = np.empty((run.threads, layers.inner_moves.shape[1] + 16))
    steps = np.diff(layers.offset)[:-1] * np.diff(layers.first_option)
    done = np.append(np.cumsum(steps[::-1])[::-1], 0)

    def fill(first: int, end: int, part: int, parts: int, thread: int) -> None:
        _fill(layers, entries, scales, peaks, sums[thread], first, end, part, parts, thread)

    def share(layer: int, thread: int, threads: int, rounds: int) -> None:
        for turn in range(rounds):
            fill(layer, layer + 1, thread * rounds + turn, threads * rounds, thread)

    with ThreadPoolExecutor(run.threads) as pool:
        end = count
        while end > 0:
            run.report("building-the-table", float(done[end]), float(done[0]))
            first = end - 1
            threads = max(1, min(run.threads, int(steps[first] / _STEPS_A_THREAD)))
            if steps[first] >= 2 * _STEPS_A_THREAD:
                rounds = math.ceil(steps[first] / threads / _STEPS_A_CALL)
                jobs = [pool.submit(share, first, n, threads, rounds) for n in range(1, threads)]
                share(first, 0, threads, rounds)
                for job in jobs:
                    job.result()
            else:
                while (
                    first > 0
                    and steps[first - 1] < 2 * _STEPS_A_THREAD
                    and done[first] - done[end] < _STEPS_A_CALL
                ):
                    first -= 1
                fill(first, end, 0, 1, 0)
            end = first
    mantissa, exponent = math.frexp(entries[0])
    exponent -= int((np.frexp(scales)[1] - 1).sum())
    return Table(layers, entries, scales, final, mantissa, exponent)


@inner
def onward(layers: Layers, layer: int, row: int) -> tuple[float, int]:
    """The factor for leaving a layer with `row` seats on its sorting value, and the next row."""
    if layers.closes[layer] >= 0:
        return layers.acceptance_factors[
            layers.closes[layer], min(row, layers.acceptance_factors.shape[1] - 1)
        ], 0
    if row < layers.rows[layer + 1]:
        return 1.0, row
    return 0.0, 0


@kernel
def _fill(
    layers: Layers,
    entries: Entries,
    scales: FloatArray,
    peaks: FloatArray,
    sums: FloatArray,
    first: int,
    end: int,
    part: int,
    parts: int,
    thread: int,
) -> None:
    """Fill one of `parts` shares of each layer from `end` − 1 down to `first`."""
    width = layers.inner_moves.shape[1]
    height = layers.outer_moves.shape[1]
    columns = np.uint64(width)
    for layer in range(end - 1, first - 1, -1):
        peak = 0.0
        for other in range(peaks.shape[1]):
            peak = max(peak, peaks[layer + 1, other])
        scale = 1.0
        while 0 < peak * scale < 2.0 ** (_PEAK - 1):
            scale *= 2
        scales[layer] = scale
        lines = layers.rows[layer] * height
        top = np.int32(0)
        for line in range(lines * part // parts, lines * (part + 1) // parts):
            row, outer = divmod(line, height)
            if layers.idle[layer] and outer // layers.lane_stride & layers.idle[layer]:
                continue  # Nothing reads these entries.
            for place in range(columns):
                sums[place] = 0.0
            for option in range(layers.first_option[layer], layers.first_option[layer + 1]):
                gate, next_row = onward(layers, layer, row + layers.seats[option])
                next_outer = layers.outer_moves[layers.outer_map[option], outer]
                if gate == 0 or next_outer == height - 1:
                    continue
                weight = max(layers.weight[option] * gate * scale, _LEAST_WEIGHT)
                start = np.uint64(
                    layers.offset[layer + 1] + (next_row * height + next_outer) * width
                )
                if layers.inner_map[option] == 0:
                    for place in range(columns):
                        sums[place] += weight * entries[start + np.uint64(place)]
                else:
                    moves = layers.inner_moves[layers.inner_map[option]]
                    for place in range(columns):
                        sums[place] += weight * entries[start + np.uint32(moves[place])]
            start = np.uint64(layers.offset[layer] + line * width)
            for place in range(columns):
                entry = np.float32(max(sums[place] * _HEADROOM, _LEAST) if sums[place] > 0 else 0.0)
                entries[start + np.uint64(place)] = entry
                # Positive floats sort as their bits do, and an integer maximum vectorises.
                top = max(top, entry.view(np.int32))
        peaks[layer, thread] = max(peaks[layer, thread], np.int32(top).view(np.float32))
