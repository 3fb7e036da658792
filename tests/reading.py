"""What keeps a notebook fit for a student, as functions that list its faults."""

import ast
import re

import pytest

from betabook.book.contents import NUMBERS
from betabook.book.exercises import exercises_of, reply_to
from betabook.book.home import has_tag

COLUMN, SCREEN = 88, 20  # characters and lines


def _code(cells):
    return [cell for cell in cells if cell["cell_type"] == "code"]


def _names(source, use):
    return {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name) and isinstance(node.ctx, use)}


def layout_faults(cells):
    for before, cell in zip(cells, cells[1:], strict=False):
        lines, folded = cell["source"].splitlines(), has_tag(cell, "hide-input")
        if cell["cell_type"] != "code":
            continue
        if max(map(len, lines)) > COLUMN:
            yield f"too wide: {max(lines, key=len)}"
        if len(lines) > SCREEN and not folded and not has_tag(cell, "parameters"):
            yield f"too long: {lines[0]}"
        if folded != cell["metadata"].get("jupyter", {}).get("source_hidden", False):
            yield f"folded on the site or in JupyterLab, but not in both: {lines[0]}"
        goes_with_the_last = has_tag(cell, "check") or has_tag(before, "parameters")
        if before["cell_type"] == "code" and not folded and not goes_with_the_last:
            yield f"no sentence says why: {lines[0]}"


def equation_faults(name, cells):
    prose = "\n\n".join(cell["source"] for cell in cells if cell["cell_type"] == "markdown")
    displayed = re.findall(r"(?s)\$\$(.*?)\$\$", prose)
    for number, formula in enumerate(displayed, 1):
        if rf"\tag{{{NUMBERS[name]}.{number}}}" not in formula:
            yield f"should have the tag {NUMBERS[name]}.{number}: {formula.strip()}"
    for number in re.findall(rf"\({NUMBERS[name]}\.(\d+)\)", " ".join(re.findall(r"[Ee]quations? \(\S+", prose))):
        if int(number) > len(displayed):
            yield f"the text refers to equation {number}, but there are {len(displayed)}"


def solution_faults(cells):
    """A student's copy has no solutions, so no other cell may need what one of them sets."""
    others = [cell["source"] for cell in _code(cells) if not has_tag(cell, "solution")]
    given = set().union(*(_names(source, ast.Store) for source in others))
    solutions = [cell["source"] for cell in cells if has_tag(cell, "solution")]
    checks = [cell["source"] for cell in cells if has_tag(cell, "check")]
    if checks != [f"book.check({n}, answer_{n})" for n in range(1, len(solutions) + 1)]:
        yield f"the checks should be book.check(1, answer_1) and so on: {checks}"
    for number, solution in enumerate(solutions, 1):
        own = _names(solution, ast.Store) - given
        if f"answer_{number}" not in own:
            yield f"solution {number} alone should set answer_{number}"
        for other in set(solutions + others) - {solution, *checks}:
            arguments = {node.arg for node in ast.walk(ast.parse(other)) if isinstance(node, ast.arg)}
            if borrowed := own & _names(other, ast.Load) - _names(other, ast.Store) - arguments:
                yield f"another cell uses {borrowed} of solution {number}"


def exercise_faults(name, names):
    """`names` are the notebook's variables after it has run. Every value in its file of exercises is computed again."""
    exercises = exercises_of(name)
    for number, exercise in exercises.items():
        answer = float(names[f"answer_{number}"])
        if exercise.answer != pytest.approx(answer, rel=2e-4):
            yield f"{number}: the solution gives {answer:.5g}, but the file has {exercise.answer}"
        if not exercise.hint or not exercise.mistakes:
            yield f"{number} needs a hint and a usual mistake"
        for attempts, verdict in ((exercise.sound, "Correct."), (exercise.mistakes, "Not yet.")):
            for attempt in attempts:
                value = float(eval(attempt.working, dict(names)))
                if attempt.value != pytest.approx(value, rel=2e-4):
                    yield f"{number}: {attempt.working} gives {value:.5g}, but the file has {attempt.value}"
                if (reply := reply_to(value, exercise)) != f"{verdict} {attempt.says}":
                    yield f"{number}: the reply to {attempt.working} is: {reply}"
        for other in set(exercises) - {number}:
            for value in (exercises[other].answer, float(f"{exercises[other].answer:.2g}")):
                if reply_to(value, exercise).startswith("Correct"):
                    yield f"{number} passes on the answer of {other}, given as {value}"
