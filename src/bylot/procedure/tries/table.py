"""For each state, a bound on the weight of all ways to finish a try. Specification: "Entries".

Notes
-----
An entry is a single-precision number that is rounded *up*, so that

    entry > Σ weight × closing factor × scale × next entry, over the options,

with the next entries as they are stored. The descent needs only this inequality. Every try meets
each scale once, so the scales are a constant, which the total divides out.

A layer's weights sum to 1 at most. So positive entries lie between 2⁻¹²⁰ and 2¹⁰¹, after scaling
too, and a ratio of two is under 2²²¹.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bylot.core.arrays import FloatArray
from bylot.core.kernels import kernel
from bylot.core.progress import Run
from bylot.procedure.tries.layers import Layers, leave_layer
from bylot.procedure.tries.limits import LEAST_END_WEIGHT, LimitError

Entries = NDArray[np.float32]

_HEADROOM = 1 + 2.0**-22
"""Frozen ("Entries"). Rounding to single precision takes away a share of 2⁻²⁴ at most. The rest,
over 2²⁹ of the 2⁵² tickets, covers the rounding of doubles and each option's one extra ticket."""

_LEAST_ENTRY = 2.0**-120
"""Frozen ("Entries"). A smaller positive entry is raised to this. It is above 2⁻¹²⁶, where single
precision begins to lose digits and the headroom would no longer do."""

_PEAK_BITS = 100
"""Frozen ("Entries"). Scales keep a layer's largest entry just under 2 to this power, which uses
most of single precision's range and stays well short of overflow at 2¹²⁸."""

_LEAST_WEIGHT = 2.0**-800
"""Frozen ("Entries"). A smaller weight counts as this. Times the least entry it is still a normal
double, so a state from which a panel can be reached never has the entry 0."""

_STEPS_A_CALL = 3e7
"""Speed only. Multiplications in one call of the kernel, so that Ctrl-C is soon heard."""

_STEPS_A_THREAD = 3e5
"""Speed only. The least multiplications that repay handing part of a layer to a thread."""

_PADDING = 16
"""Speed only. Doubles between the threads' scratch rows, so that they share no cache line."""


@dataclass(frozen=True, slots=True)
class Table:
    """A filled table. Its total is `mantissa` × 2 ** `exponent`."""

    layers: Layers
    entries: Entries
    scales: FloatArray
    """The power of two by which each layer, and then the end, is multiplied."""
    end_weights: FloatArray
    """Times the end's scale, and not rounded up."""
    mantissa: float
    exponent: int


class _Part(NamedTuple):
    """One call's work: part `number`, `out_of` equal parts, of layers `first` to `end` − 1."""

    first: int
    end: int
    number: int
    out_of: int
    thread: int


def fill_table(layers: Layers, end_weights: FloatArray, run: Run) -> Table:
    """Fill the end, and then the layers from last to first."""
    if 0 < end_weights.max() < LEAST_END_WEIGHT:
        raise LimitError("The plan's factors are too extreme for its table.")
    end = len(layers.closes)
    entries = np.empty(layers.offset[-1], np.float32)
    scales = np.ones(end + 1)
    scales[end] = math.ldexp(1.0, _PEAK_BITS - math.frexp(end_weights.max())[1])
    scaled = end_weights.ravel() * scales[end]
    entries[layers.offset[end] :] = np.maximum(scaled * _HEADROOM, _LEAST_ENTRY * (scaled > 0))
    _fill_layers(layers, entries, scales, run)
    mantissa, exponent = math.frexp(entries[0])
    scale_bits = np.frexp(scales)[1] - 1
    return Table(layers, entries, scales, scaled, mantissa, exponent - int(scale_bits.sum()))


def _fill_layers(layers: Layers, entries: Entries, scales: FloatArray, run: Run) -> None:
    """Share large layers among threads, and join small ones. No entry depends on how."""
    end = len(layers.closes)
    peaks = np.zeros((end + 1, run.threads))  # The largest entry that each thread wrote.
    peaks[end] = 2.0 ** (_PEAK_BITS - 1)  # The end has its own scale, so the last layer's is 1.
    sums = np.empty((run.threads, layers.inner_moves.shape[1] + _PADDING))
    steps = np.diff(layers.offset)[:-1] * np.diff(layers.first_option)
    done = np.append(np.cumsum(steps[::-1])[::-1], 0)
    is_large = steps >= 2 * _STEPS_A_THREAD

    def fill_share(layer: int, thread: int, threads: int) -> None:
        calls = math.ceil(steps[layer] / threads / _STEPS_A_CALL)
        for call in range(calls):
            part = _Part(layer, layer + 1, thread * calls + call, threads * calls, thread)
            _fill(layers, entries, scales, peaks, sums[thread], part)

    with ThreadPoolExecutor(run.threads) as pool:
        while end > 0:
            run.report("building-the-table", float(done[end]), float(done[0]))
            first = end - 1
            if is_large[first]:
                threads = min(run.threads, int(steps[first] / _STEPS_A_THREAD))
                jobs = [pool.submit(fill_share, first, n, threads) for n in range(1, threads)]
                fill_share(first, 0, threads)
                for job in jobs:
                    job.result()
            else:
                while first and not is_large[first - 1] and done[first] - done[end] < _STEPS_A_CALL:
                    first -= 1
                whole = _Part(first, end, number=0, out_of=1, thread=0)
                _fill(layers, entries, scales, peaks, sums[0], whole)
            end = first


@kernel
def _fill(
    layers: Layers,
    entries: Entries,
    scales: FloatArray,
    peaks: FloatArray,
    sums: FloatArray,
    part: _Part,
) -> None:
    """Fill a part, a line at a time. A line is all inner places of one row and outer place."""
    width = layers.inner_moves.shape[1]
    height = layers.outer_moves.shape[1]
    places = np.uint64(width)
    for layer in range(part.end - 1, part.first - 1, -1):
        next_peak = 0.0
        for thread in range(peaks.shape[1]):
            next_peak = max(next_peak, peaks[layer + 1, thread])
        scale = 1.0
        while 0 < next_peak * scale < 2.0 ** (_PEAK_BITS - 1):
            scale *= 2
        scales[layer] = scale

        lines = layers.rows[layer] * height
        first_line = lines * part.number // part.out_of
        end_line = lines * (part.number + 1) // part.out_of
        peak = np.int32(0)  # Positive floats sort as their bits do, and this maximum vectorises.
        for line in range(first_line, end_line):
            row, outer = divmod(line, height)
            if layers.free_bits[layer] and outer // layers.bits_stride & layers.free_bits[layer]:
                continue  # Nothing reads these entries.
            for place in range(places):
                sums[place] = 0.0
            for option in range(layers.first_option[layer], layers.first_option[layer + 1]):
                closing_factor, next_row = leave_layer(layers, layer, row + layers.seats[option])
                next_outer = layers.outer_moves[layers.outer_map[option], outer]
                if closing_factor == 0 or next_outer == height - 1:
                    continue  # The option is void.
                weight = max(layers.weight[option] * closing_factor * scale, _LEAST_WEIGHT)
                next_line = next_row * height + next_outer
                start = np.uint64(layers.offset[layer + 1] + next_line * width)
                if layers.inner_map[option] == 0:
                    for place in range(places):
                        sums[place] += weight * entries[start + np.uint64(place)]
                else:
                    moves = layers.inner_moves[layers.inner_map[option]]
                    for place in range(places):
                        sums[place] += weight * entries[start + np.uint32(moves[place])]
            start = np.uint64(layers.offset[layer] + line * width)
            for place in range(places):
                raised = max(sums[place] * _HEADROOM, _LEAST_ENTRY) if sums[place] > 0 else 0.0
                entry = np.float32(raised)
                entries[start + np.uint64(place)] = entry
                peak = max(peak, entry.view(np.int32))
        peaks[layer, part.thread] = max(peaks[layer, part.thread], np.int32(peak).view(np.float32))
