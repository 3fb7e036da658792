"""The site's front page, in MyST Markdown: what each paper asked and what we found, the lessons and the scoreboard."""

import re
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from betabook.records.verdicts import MEANINGS
from betabook.run.boards import EVIDENCE_BOARD, evidence_board, markdown_table, scoreboard

Record = dict[str, Any]
_OPENING = """---
html_theme.sidebar_secondary.remove: true
---

# betabook

How safe is a bridge, a sign gantry or a train, and how does that become a factor in a design code? This book
takes its answers from five Korean papers on structural reliability. We repeated their calculations number by number,
and we say which hold and which do not. You can also [put your own records](manual/getting-started.md)
through their methods."""
_LESSONS = (
    "They teach what the papers take for granted. You need statics, means and standard deviations, and a little numpy."
)


def question_of(notebook: Any) -> str:
    """A chapter's question is the first bold passage of its first cell."""
    bold = re.search(r"(?s)\*\*(.+?)\*\*", notebook["cells"][0]["source"])
    return " ".join(bold[1].split()) if bold else ""


def _link(record: Record) -> str:
    return f'<a href="{quote(record["paper"])}/index.html">{escape(record["title"])}</a>'


def _card(record: Record, question: str, out: Path) -> str:
    folder, text = quote(record["paper"]), [f"<h3>{_link(record)}</h3>"]
    if (out / record["paper"] / "figures/structure.png").is_file():
        picture = f'<img src="{folder}/figures/structure.png" alt="A sketch of the structure and its loads">'
        text.append(f'<p class="picture"><a href="{folder}/index.html">{picture}</a></p>')
    if question:
        text.append(f"**The paper asks.** {question}")
    if "headline" in record:
        text.append(f"**We found.** {record['headline']}")
    return "\n\n".join([":::paper", *text, ":::"])


def _verdict_counts(papers: list[Record]) -> str:
    heading, *rows = scoreboard(papers)
    for row in rows:
        which = "" if row[0] == "all" else f"&amp;paper={quote(row[0])}"
        counts = zip(MEANINGS, row[1:-1], strict=True)
        row[1:-1] = [f'<a href="ledger.html?verdict={verdict}{which}">{count}</a>' for verdict, count in counts]
    return markdown_table([heading, *rows], "--:")


def front_page(records: list[Record], questions: Mapping[str, str], out: Path) -> str:
    """`records` are those of the result folders in `out`, in the book's order."""
    papers = [record for record in records if "tally" in record]
    lessons = [record for record in records if "tally" not in record]
    text = [_OPENING]
    if lessons:
        text.append(f"If the subject is new to you, start with {_link(lessons[0])}.")
    if papers:
        text += ["## The papers", *(_card(record, questions[record["paper"]], out) for record in papers)]
    if lessons:
        text += ["## The lessons", _LESSONS, "\n".join(f"1. {_link(lesson)}" for lesson in lessons)]
    if len(evidence := evidence_board(papers)) > 1:
        text += ["## What the reproductions show", markdown_table(evidence, "--:"), EVIDENCE_BOARD]
    if papers:
        meanings = "\n".join(f"- **{verdict}**: {meaning}" for verdict, meaning in MEANINGS.items())
        text += ["## Every printed number", "Each count leads to its rows in the ledger."]
        text += [_verdict_counts(papers), meanings]
    return "\n\n".join(text)
