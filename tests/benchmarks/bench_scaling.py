"""A study on a large record, from the file to the decision, beside `pandas.read_csv`, and counting beside pyLife."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import best, compared, duration, show

from betabook.fatigue import count_cycles
from betabook.trains import articulated_train


def write_trains(path, trains):
    rng, layout = np.random.default_rng(0), articulated_train(18).round(3)
    for start in range(0, trains, 5000):
        number = np.arange(start, start + 5000)
        times = (pd.Timestamp("2020-01-01") + pd.to_timedelta(number * 600, "s")).astype(str)
        columns = {"train": number.repeat(46), "time": times.repeat(46), "position (m)": np.tile(layout, 5000)}
        pd.DataFrame(columns | {"load (kN)": rng.normal(160, 8, 230_000).round(1)}).to_csv(
            path, mode="a", header=not start, index=False
        )


def write_stresses(path, samples):
    """With noise, so that two samples in three are turning points: the worst case for rainflow."""
    rng = np.random.default_rng(0)
    for start in range(0, samples, 200_000):
        t = np.arange(start, start + 200_000) / 1000
        columns = {"time (s)": t, "gauge (MPa)": (10 * np.sin(t) + rng.normal(0, 0.5, t.size)).round(4)}
        pd.DataFrame(columns).to_csv(path, mode="a", header=not start, index=False)


def measured(call):
    """Seconds for the faster of two calls after the imports, and the peak memory in MB of their own process."""
    timed = "import pandas, timeit; from betabook import studies; "
    timed += f"print(min(timeit.repeat(lambda: {call}, number=1, repeat=2)))"
    # A small go-between, since a child starts out with its parent's peak.
    watch = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True); "
    watch += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
    seconds, peak = subprocess.check_output([sys.executable, "-c", watch, sys.executable, "-c", timed]).split()
    return float(seconds), int(peak) / (1e6 if sys.platform == "darwin" else 1e3)


def studies():
    rows = []
    for paper, write, size, unit, target in (
        ("railway_live_load", write_trains, 100_000, "trains of 46 axles", 20),
        ("corrosion_fatigue_cost", write_stresses, 10_000_000, "stress samples", 8),
    ):
        with tempfile.TemporaryDirectory() as folder:
            write(path := str(Path(folder) / "record.csv"), size)
            theirs, _ = measured(f"pandas.read_csv({path!r})")
            ours, peak = measured(f"studies.{paper}({path!r})")
            file = f"{os.path.getsize(path) / 1e6:.0f} MB"
        outcome = f"at most {target} ×, under 1 GB: {'met' if ours <= target * theirs and peak < 1000 else 'MISSED'}"
        times = [duration(ours), duration(theirs), f"{ours / theirs:.1f} ×"]
        rows.append([f"{size:,} {unit}", file, *times, f"{peak:.0f} MB", outcome])
    show(rows, ("Record", "File", "The study", "`read_csv`", "Ratio", "Peak memory", "Target"))


def counting():
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    history = (10 * np.sin(np.arange(10_000_000) / 1000) + np.random.default_rng(0).normal(0, 0.5, 10_000_000)).round(4)

    def by_pylife():
        detector = FourPointDetector(recorder=LoopValueRecorder()).process(history)
        return abs(detector.recorder.values_from - detector.recorder.values_to), abs(np.diff(detector.residuals))

    (ranges, counts), (closed, open_ranges) = count_cycles(history), by_pylife()
    assert np.isclose(counts @ ranges**3, (closed**3).sum() + (open_ranges**3).sum() / 2, rtol=1e-9)
    ours, theirs = best(lambda: count_cycles(history)), best(by_pylife)
    show([compared("Rainflow, 1e7 noisy samples", ours, "pyLife, four-point", theirs, 1)])


def main():
    studies()
    counting()
