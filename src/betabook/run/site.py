"""The pages over all papers: the scoreboard with the verdicts, and the whole ledger."""

import csv
from html import escape
from pathlib import Path
from typing import Any

from betabook.book.findings import WEIGHTS, verdict_in_markdown
from betabook.errors import InputError
from betabook.records.verdicts import EVIDENCE, MARKS, MEANINGS
from betabook.run.folders import read_record
from betabook.run.pages import GENERATOR, PROVENANCE, markdown, navigation, page

PAGES = ("index.html", "ledger.html")
EVIDENCE_BOARD = (
    "A *method test* is a printed result that the paper's own model should give. Sums, ratios and copies of printed "
    "numbers do not count. An equation counts if the library has it, with any slip mended, and it passes a check. A "
    "*slip* is one mistake, however many numbers it touches, and it *matters* if it changes a result. The last column "
    "has faults that may have come from converting the PDF."
)
_FILTER = """<script>
const [verdict, evidence, paper, words] = ["verdict", "evidence", "paper", "words"]
  .map(id => document.getElementById(id));
const rows = [...document.querySelectorAll("#ledger tbody tr")];
function filter() {
  for (const row of rows)
    row.hidden = !([verdict, evidence, paper].every(choice => ["", row.dataset[choice.id]].includes(choice.value))
      && row.textContent.toLowerCase().includes(words.value.toLowerCase()));
  document.getElementById("count").textContent = `${rows.filter(row => !row.hidden).length} of ${rows.length} rows`;
}
for (const control of [verdict, evidence, paper, words]) {
  control.value = new URLSearchParams(location.search).get(control.id) ?? "";
  control.addEventListener("input", filter);
}
filter();
</script>"""


def is_ours(path: Path) -> bool:
    return path.is_file() and GENERATOR.encode() in path.read_bytes()[:500]


def refuse_foreign_pages(out: Path) -> None:
    for path in (out / name for name in PAGES):
        if path.exists() and not is_ours(path):
            raise InputError(f"{path} exists and is not a betabook page. Move it, or choose another --out.")


def read_ledger(folder: Path) -> list[dict[str, str]]:
    with (folder / "ledger.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def evidence_board(records: list[dict[str, Any]]) -> list[list[str]]:
    """What the ledgers show: a heading, and one row for each paper whose ledger says which rows test its method."""
    rows = []
    for record in (record for record in records if "method_tests" in record):
        tests, equations = record["method_tests"], record.get("equations")
        weights = [slip["weight"] for slip in record.get("findings", {}).get("slips", ())]
        rows.append(
            [
                record["paper"],
                f"{tests['passed']} of {tests['of']}" if tests["of"] else "none printed",
                f"{equations['checked']} of {equations['of']}" if equations else "",
                *(str(weights.count(weight)) for weight in WEIGHTS),
            ]
        )
    heading = ["method tests passed", "equations implemented", "slips that matter", "other slips", "maybe our copy"]
    return [["paper", *heading], *rows]


def scoreboard(records: list[dict[str, Any]]) -> list[list[str]]:
    """The verdicts of all printed numbers: a heading, one row for each paper, and the sums if there are several."""
    tallies = {record["paper"]: list(record["tally"].values()) for record in records if "tally" in record}
    if len(tallies) > 1:
        tallies["all"] = [sum(column) for column in zip(*tallies.values(), strict=True)]
    return [["paper", *MEANINGS, "total"]] + [[name, *map(str, [*n, sum(n)])] for name, n in tallies.items()]


def markdown_table(rows: list[list[str]], alignment: str = "---") -> str:
    rule = ["---"] + [alignment] * (len(rows[0]) - 1)
    return "\n".join(f"| {' | '.join(row)} |" for row in [rows[0], rule, *rows[1:]])


def _index(records: list[dict[str, Any]]) -> str:
    heading, *rows = scoreboard(records)
    for row in rows:
        which = "" if row[0] == "all" else f"&paper={row[0]}"
        row[1:-1] = [f"[{n}](ledger.html?verdict={v}{which})" for v, n in zip(MEANINGS, row[1:-1], strict=True)]
    text = ["# betabook", "Structural-reliability papers, rerun number by number.", PROVENANCE]
    text += [
        f"New to the subject? Start with [{r['title']}]({r['paper']}/index.html)." for r in records if "tally" not in r
    ]
    if len(evidence := evidence_board(records)) > 1:
        text += ["## What the reproductions show", markdown_table(evidence, "--:"), EVIDENCE_BOARD]
    text += ["## Every printed number", markdown_table([heading, *rows], "--:")]
    text += [
        "\n".join(f"- **{verdict}**: {meaning}" for verdict, meaning in MEANINGS.items()),
        "## Do the conclusions hold?",
    ]
    for r in records:
        if "tally" in r:
            text += [f"### [{r['title']}]({r['paper']}/index.html)"]
            text += [verdict_in_markdown(r)] if "headline" in r else []
    return markdown("\n\n".join(text))


def _ledger(out: Path, papers: list[str]) -> str:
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
    return (
        f'<h1>The ledger</h1><div class="filters">{choice("verdict", MEANINGS)}'
        f"{choice('evidence', EVIDENCE)}{choice('paper', papers)}"
        '<label>Find <input id="words" type="search"></label><output id="count"></output></div>'
        f'<table id="ledger"><thead><tr><th>{head}</th></tr></thead><tbody>{"".join(rows)}</tbody></table>{_FILTER}'
    )


def reproduced_in(out: Path) -> list[dict[str, Any]]:
    records = ((folder, read_record(folder)) for folder in sorted(out.iterdir()))
    return [r for folder, r in records if r and r["command"] == "reproduce" and r["paper"] == folder.name]


def write_site(out: Path) -> None:
    """Over all the reproductions that are now in `out`."""
    records = reproduced_in(out)
    papers = [record["paper"] for record in records if (out / record["paper"] / "ledger.csv").is_file()]
    (out / "index.html").write_text(page("betabook", _index(records), navigation("")), "utf-8")
    (out / "ledger.html").write_text(page("The ledger", _ledger(out, papers), navigation("")), "utf-8")
