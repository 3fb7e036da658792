"""The page that lists every printed number of every paper, with filters."""

import csv
from html import escape
from pathlib import Path
from typing import Any

from betabook.records.verdicts import EVIDENCE, MARKS, MEANINGS

_OPENING = """---
html_theme.sidebar_secondary.remove: true
---

# The ledger

Each row is a number that a paper prints, beside the value that we compute for it.
[The ledger's rules](manual/ledger.md) explain the verdicts and the tolerances."""


def read_ledger(folder: Path) -> list[dict[str, str]]:
    with (folder / "ledger.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def ledger_page(out: Path, papers: list[str]) -> str:
    """In Markdown, over the ledgers of these result folders in `out`."""

    def choice(name: str, options: Any) -> str:
        listed = "".join(f"<option>{escape(option)}</option>" for option in options)
        return f'<label>{name.title()} <select id="{name}"><option value="">all</option>{listed}</select></label>'

    rows = []
    for paper in papers:
        for row in read_ledger(out / paper):
            r = {name: escape(text) for name, text in row.items()}
            computed, tolerance = (
                f"{float(row[n]):.{d}g}" if row[n] else "" for n, d in (("computed", 7), ("tolerance", 2))
            )
            cells = [
                f"{r['source']}<small>{escape(paper)}</small>",
                f"{r['quantity']}<small>{r['id']}</small>",
                r["printed"],
            ]
            evidence = r.get("evidence", "")  # a result of the first release has none
            cells += [
                computed,
                tolerance,
                f"{MARKS[row['verdict']]} {r['verdict']}<small>{evidence}</small>",
                r["note"],
            ]
            marks = f'data-verdict="{r["verdict"]}" data-evidence="{evidence}" data-paper="{escape(paper)}"'
            rows.append(f"<tr {marks}><td>{'</td><td>'.join(cells)}</td></tr>")
    head = "</th><th>".join(["Source", "Quantity", "Printed", "Computed", "Tolerance", "Verdict", "Note"])
    filters = (
        f'<div class="filters">{choice("verdict", MEANINGS)}{choice("evidence", EVIDENCE)}{choice("paper", papers)}'
        '<label>Find <input id="words" type="search"></label><output id="count"></output></div>'
    )
    table = f'<table id="ledger"><thead><tr><th>{head}</th></tr></thead><tbody>{"".join(rows)}</tbody></table>'
    html = " ".join(f'<div class="mathjax_ignore">{filters}{table}</div>'.split())  # a blank line would end the HTML
    return "\n\n".join([_OPENING, html, '<script src="_static/ledger.js"></script>'])
