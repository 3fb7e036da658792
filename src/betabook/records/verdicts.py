"""The verdicts that a published number can have."""

MEANINGS = {
    "input": "given by the paper",
    "reproduced": "computed from printed inputs alone, within tolerance",
    "recovered": "within tolerance under an assumption that the paper omits",
    "fitted": "used to back-calculate a missing input, so no evidence of anything",
    "erratum": "contradicts the paper's own other numbers",
    "differs": "computed, outside tolerance, cause not found",
    "no_data": "cannot be computed from what was published, or not closely enough to test it",
}
MARKS = {
    "input": "",
    "reproduced": "✓",
    "recovered": "≈",
    "fitted": "○",
    "erratum": "✗",
    "differs": "≠",
    "no_data": "–",
}
QUOTED = ("input", "no_data")  # not computed
PASSING = ("reproduced", "recovered")
EVIDENCE = {
    "method": "tests the paper's model or mechanics",
    "arithmetic": "is a sum, ratio or copy of printed numbers, or lies on a line through fitted ones",
}
