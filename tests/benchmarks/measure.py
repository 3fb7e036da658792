"""Timing and reporting. A missed speed target is reported; a disagreement with a peer ends the run."""

import timeit

from betabook.run.boards import markdown_table


def best(function, number=1, repeat=5):
    """Seconds for one call, in the fastest of several rounds."""
    return min(timeit.repeat(function, number=number, repeat=repeat)) / number


def duration(seconds):
    unit, size = next((u, s) for u, s in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)) if seconds >= s or u == "µs")
    return f"{seconds / size:.3g} {unit}"


def compared(work, ours, peer, theirs, target=None):
    ratio = theirs / ours
    outcome = "" if target is None else f"{target:,} ×: {'met' if ratio >= target else 'MISSED'}"
    return [work, duration(ours), peer, duration(theirs), f"{ratio:,.{0 if ratio > 50 else 1}f} ×", outcome]


def show(rows, heading=("Work", "betabook", "Peer", "Its time", "Ratio", "Target")):
    print(markdown_table([list(heading), *([str(cell) for cell in row] for row in rows)]), end="\n\n", flush=True)
