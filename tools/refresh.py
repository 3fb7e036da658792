"""Store the last reproduction, from build/, in the checkout. `make reproduce` and `make refresh` call this.

python tools/refresh.py [figures] [notebooks] [docs]
"""

import json
import re
import shutil
import sys
from pathlib import Path

from matplotlib.image import imread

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


def _by_note(rows, verdict):
    groups = {}
    for row in rows:
        if row["verdict"] == verdict:
            groups.setdefault(row["note"], []).append(row)
    return groups


def _row_list(rows, verdict):
    lines = []
    for note, group in _by_note(rows, verdict).items():
        first, sources = group[0], ", ".join(dict.fromkeys(row["source"] for row in group))
        what = first["quantity"] if len(group) == 1 else f"{len(group)} numbers, such as {first['quantity']}"
        if verdict in ("erratum", "differs"):
            decimals = len((first["read_as"] or first["printed"]).partition(".")[2]) + 1
            what += f": printed {first['printed']}, computed {float(first['computed']):,.{decimals}f}".removesuffix(
                ".0"
            )
        lines.append(f"- **{sources}** ({what}). {note}")
    return lines


def generated(build):
    """The text of each generated passage, by file and by the name in its markers."""
    from betabook.run.site import markdown_table, read_ledger, reproduced_in, scoreboard

    records = [record for record in reproduced_in(build) if "tally" in record]
    findings = []
    for record in records:
        rows, notebook = read_ledger(build / record["paper"]), f"notebooks/{record['paper']}.ipynb"
        opening = "".join(json.loads((ROOT / notebook).read_text("utf-8"))["cells"][0]["source"])
        findings += [f"## {record['title']}", f"{opening.partition('Paper: ')[2]} [Notebook](../{notebook})."]
        findings += [f"**{record['headline']}** {record['verdict']}"]
        sections = {
            "Numbers that contradict the paper's own": _row_list(rows, "erratum"),
            "Slips in equations and wording": [f"- {slip}" for slip in record.get("slips", ())],
            "Assumptions that recover its numbers": _row_list(rows, "recovered"),
            "Numbers used to fit a missing input": _row_list(rows, "fitted"),
            "Numbers that we could not match": _row_list(rows, "differs"),
            "Numbers that need unpublished data": _row_list(rows, "no_data"),
        }
        findings += [f"### {title}\n\n" + "\n".join(lines) for title, lines in sections.items() if lines]
    verdicts = [f"- [{r['title']}](notebooks/{r['paper']}.ipynb). {r['headline']}" for r in records]
    return {
        "README.md": {"scoreboard": markdown_table(scoreboard(records), "--:"), "verdicts": "\n".join(verdicts)},
        "docs/findings.md": {"findings": "\n\n".join(findings)},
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
