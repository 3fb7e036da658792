"""Store the last reproduction, from build/, in the checkout. `make reproduce` and `make refresh` call this.

python tools/refresh.py [figures] [notebooks] [docs]
"""

import json
import re
import shutil
import sys
from pathlib import Path

import pandas as pd
from matplotlib.image import imread

from betabook.book.findings import findings_in_markdown, method_tests_in_words, verdict_in_markdown
from betabook.book.home import load_notebook
from betabook.run.boards import EVIDENCE_BOARD, evidence_board, markdown_table, scoreboard
from betabook.run.front_page import question_of
from betabook.run.site import reproduced_in

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
UNSEEN = 8 / 255  # of a colour's full range


def looks_the_same(one, other):
    """Another processor rounds differently, which moves the shade of some edge pixels by a step or two in 255."""
    first, second = imread(one), imread(other)
    return first.shape == second.shape and abs(first - second).max() <= UNSEEN


def figures():
    """A stored figure is replaced only if the eye could tell the new one from it."""
    for notebook in (ROOT / "notebooks").glob("*.ipynb"):
        fresh, stored = BUILD / notebook.stem / "figures", ROOT / "figures" / notebook.stem
        if not fresh.is_dir():
            continue
        stored.mkdir(parents=True, exist_ok=True)
        for stale in (path for path in stored.glob("*.png") if not (fresh / path.name).exists()):
            stale.unlink()
        for path in fresh.glob("*.png"):
            if not (stored / path.name).exists() or not looks_the_same(path, stored / path.name):
                shutil.copy(path, stored)


def notebooks():
    """Copy the outputs in, without papermill's timings and the state of widgets, which change on every run."""
    for path in (ROOT / "notebooks").glob("*.ipynb"):
        stored, executed = (json.loads(p.read_text("utf-8")) for p in (path, BUILD / path.stem / "notebook.ipynb"))
        for cell, run in zip(stored["cells"], executed["cells"], strict=True):
            cell["source"] = run["source"]
            if cell["cell_type"] == "code":
                widget = "widget" in cell["metadata"].get("tags", ())
                cell["outputs"], cell["execution_count"] = [] if widget else run["outputs"], run["execution_count"]
        path.write_text(json.dumps(stored, indent=1, ensure_ascii=False, sort_keys=True) + "\n", "utf-8")


def _verdict(record):
    question = question_of(load_notebook(record["paper"], ROOT))
    return f"**[{record['title']}](notebooks/{record['paper']}.ipynb).** *{question}* {record['headline']}"


def _findings(record):
    notebook = f"notebooks/{record['paper']}.ipynb"
    opening = "".join(json.loads((ROOT / notebook).read_text("utf-8"))["cells"][0]["source"])
    findings = record.get("findings")
    parts = [f"## {record['title']}", f"{opening.partition('Paper: ')[2]} [Notebook](../{notebook})."]
    if findings:
        holds = f"{findings['what_holds']}\n\n{method_tests_in_words(record['method_tests'])}"
        parts.append(findings_in_markdown(findings | {"what_holds": holds}, "###"))
    return [*parts, "### Does the conclusion hold?", verdict_in_markdown(record)]


def _equations(build, record):
    table = pd.read_csv(build / record["paper"] / "tables/equations.csv", dtype=str, keep_default_na=False)
    table["function"] = [f"`{name}`" if name else "none" for name in table.function]
    cells = table.drop(columns="checked").replace(r"\|", r"\\|", regex=True)
    return [
        f"## {record['title']}",
        markdown_table([[name.capitalize() for name in cells], *cells.to_numpy().tolist()]),
    ]


def generated(build):
    """The text of each generated passage, by file and by the name in its markers."""
    records = [record for record in reproduced_in(build) if "tally" in record]
    verdicts = [_verdict(record) for record in records]
    findings = [part for record in records for part in _findings(record)]
    equations = [part for record in records if "equations" in record for part in _equations(build, record)]
    evidence = f"{markdown_table(evidence_board(records), '--:')}\n\n{EVIDENCE_BOARD}"
    return {
        "README.md": {"scoreboard": evidence, "verdicts": "\n\n".join(verdicts)},
        "docs/ledger.md": {"scoreboard": markdown_table(scoreboard(records), "--:")},
        "docs/findings.md": {"findings": "\n\n".join(findings)},
        "docs/equations.md": {"equations": "\n\n".join(equations)},
    }


def with_passages(text, passages):
    for name, passage in passages.items():
        before, _, after = re.split(f"(?s)(<!-- {name} -->.*<!-- /{name} -->)", text)
        text = f"{before}<!-- {name} -->\n{passage}\n<!-- /{name} -->{after}"
    return text


def docs():
    for name, passages in generated(BUILD).items():
        (ROOT / name).write_text(with_passages((ROOT / name).read_text("utf-8"), passages), "utf-8")


if __name__ == "__main__":
    for step in sys.argv[1:]:
        {"figures": figures, "notebooks": notebooks, "docs": docs}[step]()
