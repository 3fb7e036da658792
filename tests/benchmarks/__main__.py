"""`make bench`, or `make bench PARTS="form sampling"`. Each part prints a Markdown table."""

import importlib
import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path

PARTS = ("form", "sampling", "calls", "moving", "reproduce", "studies", "scaling", "accuracy", "coverage")

sys.path.insert(1, str(Path(__file__).parents[1]))  # for the reference problems
if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no part {', '.join(unknown)}. The parts are {', '.join(PARTS)}.")
packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "openturns", "pystra", "pycba", "pylife"))
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}")
for part in sys.argv[1:] or PARTS:
    print(f"\n## {part}\n", flush=True)
    importlib.import_module(f"bench_{part}").main()
