"""The whole reproduction beside as many notebooks, run in turn by papermill, that only import the stack."""

import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from measure import best, duration, show

from betabook.book.home import notebooks

STACK = "import numpy, scipy.stats, pandas, matplotlib.pyplot, statsmodels.api"
BIN = Path(sys.executable).parent


def main():
    with tempfile.TemporaryDirectory() as folder:
        empty = f"{folder}/empty.ipynb"
        nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(STACK)]), empty)

        def run(*command):
            subprocess.run(command, check=True, capture_output=True)

        bare = [BIN / "papermill", empty, f"{folder}/out.ipynb", "-k", "python3", "-l", "python"]
        baseline = best(lambda: [run(*bare) for _ in notebooks()], repeat=2)
        ours = best(lambda: run(BIN / "betabook", "reproduce", "--out", f"{folder}/build"), repeat=2)
    row = [
        duration(ours),
        duration(baseline),
        f"{ours / baseline:.2f} ×",
        f"at most 2.5 ×: {'met' if ours <= 2.5 * baseline else 'MISSED'}",
    ]
    show([row], (f"{len(notebooks())} notebooks and the site", "As many that only import", "Ratio", "Target"))
