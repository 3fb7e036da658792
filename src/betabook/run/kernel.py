"""Executing one notebook with papermill, in a kernel of this very Python."""

import logging
import os
import re
import sys
import tempfile
from pathlib import Path
from typing import IO, Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellTimeoutError

from betabook import errors
from betabook.book.home import HOME, OUTPUT, home
from betabook.records.blocks import TERMINAL

logging.getLogger("papermill").setLevel(logging.ERROR)
PATIENCE = 120  # s, for a kernel to start and for a cell's output to arrive. A busy machine can miss the usual 4 s.
# Collecting garbage less often saves a tenth of the time that importing and drawing take.
LAUNCH = "import gc; gc.set_threshold(50_000); from ipykernel.kernelapp import launch_new_instance as go; go()"


class NotebookError(RuntimeError):
    """A cell failed for a reason that betabook has no message for."""


def _manager(output: Path, scratch: str, log: IO[bytes]) -> type[AsyncKernelManager]:
    # Notebooks run side by side, and one thread each also keeps sums in the same order on every run.
    settings = {HOME: str(home()), OUTPUT: str(output), "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    settings[TERMINAL] = os.ttyname(2) if os.name == "posix" and os.isatty(2) else ""
    spec = KernelSpec(
        argv=[sys.executable, "-P", "-c", LAUNCH, "-f", "{connection_file}"] + ["--HistoryManager.enabled=False"],
        env={name: value.replace("$", "$$") for name, value in settings.items()},
        language="python",
    )

    class Manager(AsyncKernelManager):
        kernel_spec = spec

        def __init__(self, **options: Any) -> None:
            # Kernels that start together can race for TCP ports. Socket files cannot clash.
            sockets = {"transport": "ipc", "ip": f"{scratch}/k"} if os.name == "posix" and len(scratch) < 90 else {}
            super().__init__(**options, **sockets)

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            # A cell's output goes into the notebook. What the process itself prints matters only if it dies.
            await super().start_kernel(**options, stdout=log, stderr=log)

    return Manager


def _where(name: str, cells: list[Any], failed: Any) -> str:
    """The place of a cell in the notebook that the user edits, whose `cells` these are."""
    path = home() / "notebooks" / f"{name}.ipynb"
    same = [i for i, cell in enumerate(cells) if (cell.get("id"), cell["source"]) == (failed.get("id"), failed.source)]
    if not same:
        return f"in the parameters given to {path}"
    text = "\n".join(cell["source"] for cell in cells[: same[0]] if cell["cell_type"] == "markdown")
    heading = "".join(f', under "{title}"' for title in re.findall(r"(?m)^#+ (.+)", text)[-1:])
    return f"in cell {same[0] + 1} of {path}{heading}. That cell begins: {failed.source.strip().splitlines()[0]}"


def _kept(name: str, executed: Any) -> str:
    """The result folder must stay as it was, so the failed notebook goes to the system's temporary folder."""
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix=f"{name}-", suffix=".ipynb", delete=False) as file:
        nbformat.write(executed, file)
    return f"The notebook as far as it ran, with the traceback, is kept as {file.name}"


def _explained(error: papermill.PapermillExecutionError, name: str, cells: list[Any], executed: Any) -> Exception:
    failed = next(cell for cell in executed.cells if cell.metadata.get("papermill", {}).get("exception"))
    place = f"The run stopped {_where(name, cells, failed)}"
    if error.ename == "InputError":
        refusal = errors.InputError(error.evalue)
        refusal.add_note(place)  # apart from the message, which ends with the setting that would work
        return refusal
    if error.ename in ("ConvergenceError", "LedgerError"):
        return getattr(errors, error.ename)(f"{error.evalue}\n{place}")
    return NotebookError(f"a cell failed with {error.ename}: {error.evalue}\n{place}\n{_kept(name, executed)}")


def execute(
    notebook: dict[str, Any], parameters: dict[str, Any], output: Path, progress: Any = False, whole: Any = None
) -> Any:
    """Run in the caller's folder, with `output` as the notebook's result folder, and return the executed notebook.

    If `notebook` lacks some cells of the user's, `whole` has them all, so that a failing one can be pointed to.
    """
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile() as log:
        saved = Path(scratch) / "executed.ipynb"
        try:
            return papermill.execute_notebook(
                nbformat.from_dict(notebook),
                str(saved).replace("{", "{{").replace("}", "}}"),  # papermill takes a path as a format string
                parameters,
                progress_bar=progress,
                request_save_on_cell_execute=False,
                coalesce_streams=True,  # or one print may arrive in two pieces
                start_timeout=PATIENCE,
                iopub_timeout=PATIENCE,
                kernel_manager_class=_manager(output, scratch, log),
            )
        except papermill.PapermillExecutionError as error:
            raise _explained(error, output.name, whole or notebook["cells"], nbformat.read(saved, 4)) from None
        except (RuntimeError, CellTimeoutError) as error:
            log.seek(0)
            said = log.read()[-2000:].decode(errors="replace").strip() or "nothing"
            raise NotebookError(
                f"the kernel stopped ({error}). It may have run out of memory. It said: {said}"
            ) from None
