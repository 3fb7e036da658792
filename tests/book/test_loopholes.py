"""Each way in which a row could pass without being evidence, or a claim could go unchecked."""

import cProfile
from functools import cache, partial

import pytest

from betabook import Normal, corrosion
from betabook.book.equations import Equation, account
from betabook.book.findings import Slip, findings_in_markdown, listed
from betabook.book.formulas import traced
from betabook.book.ledger import Ledger
from betabook.errors import LedgerError

HEADER = "id,source,quantity,printed,read_as,precision,verdict,note,evidence,slip\n"
ROWS = """depth,Table 1,depth,2.0,,rounded,input,,,
notch,Eq. 1,its coefficient,0.2,,exact,input,,,
factor,Table 2,notch factor,1.40,,rounded,reproduced,,method,
"""


@pytest.fixture
def ledger(write):
    return lambda rows=ROWS: Ledger(write(HEADER + rows))


def factor_of(paper):
    return corrosion.notch_factor(paper["depth"])


@pytest.mark.parametrize(
    "way", ["number", "derived", "float", "table", "object", "default", "partial", "helper", "cache"]
)
def test_an_input_read_outside_its_formula(ledger, way):
    paper = ledger()
    depth, table = paper["depth"], paper["*"]
    derived, plain, variable, remembered = 0.2 * depth, float(depth), Normal(depth, 1), cache(lambda: factor_of(paper))

    def helper():
        return [depth][0]

    formulas = {
        "number": lambda: 1 + 0.2 * depth,
        "derived": lambda: 1 + derived,
        "float": lambda: 1 + 0.2 * plain,
        "table": lambda: 1 + 0.2 * table.depth,
        "object": lambda: 1 + 0.2 * variable.mean,
        "default": lambda d=depth: 1 + 0.2 * d,
        "partial": partial(corrosion.notch_factor, depth),
        "helper": lambda: 1 + 0.2 * helper(),
        "cache": lambda: remembered(),
    }
    with pytest.raises(LedgerError, match="holds numbers from outside it"):
        paper.check("factor", formulas[way])


def test_inputs_read_inside_and_typed_constants_are_fine(ledger):
    paper, coefficient = ledger(), 0.2
    paper.check("factor", lambda: 1 + coefficient * paper["depth"])
    assert paper.outcomes["factor"].tolerance == pytest.approx(0.015) and paper.method_tests() == {"passed": 1, "of": 1}


def copies(ledger, verdict, evidence="arithmetic"):
    rows = f"first,Table 1,a,7.0,,rounded,{verdict},a note,arithmetic,{'typo' * (verdict == 'erratum')}\n"
    paper = ledger(f"{rows}second,Table 2,a again,7.0,,rounded,reproduced,,{evidence},\n")
    paper.check("second", lambda: paper["first"])
    return paper.outcomes["second"].verdict


def test_a_copy_is_worth_no_more_than_its_source(ledger):
    assert (copies(ledger, "reproduced"), copies(ledger, "fitted")) == ("reproduced", "fitted")
    for verdict in ("differs", "erratum"):
        with pytest.raises(LedgerError, match="only as a copy of first"):
            copies(ledger, verdict)
    with pytest.raises(LedgerError, match="its evidence is arithmetic"):
        copies(ledger, "reproduced", "method")


def test_a_tolerance_so_wide_that_the_row_tests_nothing(ledger):
    paper = ledger(
        "years,Table 1,interval,5,,rounded,input,,,\nrepairs,Table 1,count,22,,exact,reproduced,,arithmetic,\n"
    )
    paper.check("repairs", lambda: round(100 / paper["years"] + 0.6))
    assert paper.outcomes["repairs"].verdict == "reproduced"  # 21 ± 2 is within a tenth
    paper.check("repairs", lambda: 100 / paper["years"], sampling=2)
    with pytest.raises(LedgerError, match="expected reproduced, now no_data"):
        paper.frame()


def test_a_constant_that_the_library_holds(ledger, monkeypatch):
    paper = ledger()
    assert "0.2" in repr(paper.holds("notch", lambda: corrosion.notch_factor(1) - 1))
    with pytest.raises(LedgerError, match="does not come from it"):
        paper.holds("notch", lambda: paper["notch"])
    monkeypatch.setattr(corrosion, "NOTCH", 0.25)
    with pytest.raises(LedgerError, match="the paper prints 0.2, but the library has 0.25"):
        paper.holds("notch", lambda: corrosion.notch_factor(1) - 1)


@pytest.mark.parametrize(
    ("printed", "computed", "shown"), [("1", 0.5, "0.5 ≠"), ("28", 27.27, "27.3 ≠"), ("1e-3", 1.004e-3, "1.004e-03 ≠")]
)
def test_a_miss_is_shown_with_enough_digits_to_see_it(ledger, printed, computed, shown):
    paper = ledger(f"row,Eq. 1,a constant,{printed},,exact,differs,a note,arithmetic,\n")
    assert shown in repr(paper.check("row", lambda: computed))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",method,", ",,", "needs its evidence"),
        ("reproduced,,", "fitted,a note,", "does not test the method"),
        ("reproduced,,", "erratum,a note,", "names its slip"),
        ("exact,input,,,", "exact,input,,method,", "has no evidence"),
    ],
)
def test_a_faulty_sheet(ledger, old, new, message):
    with pytest.raises(LedgerError, match=message):
        ledger(ROWS.replace(old, new))


def test_the_account_of_equations_cannot_claim_a_check_that_did_not_run(ledger):
    paper = ledger()
    paper.check("factor", lambda: factor_of(paper))
    paper.verify("depth at 4 years", lambda: corrosion.corrosion_depth(3, 0.5, 4), 6, "a case worked by hand")
    first = Equation(1, "notch factor", corrosion.notch_factor, ["factor"])
    second = Equation(2, "depth", corrosion.corrosion_depth, ["depth at 4 years"])
    table = account(3, [first, second, Equation(3, "a definition", note="It only names a symbol.")], paper)
    assert table.function[0] == "corrosion.notch_factor" and table.checked.tolist() == [True, True, False]
    assert table.check[0] == "Gives 1 of 1 printed number in Table 2."
    for wrong, message in (
        ([first], "numbered 1 to 2"),
        ([first, Equation(2, "depth", corrosion.corrosion_depth, ["factor"])], "never called"),
        ([first, Equation(2, "depth", corrosion.corrosion_depth)], "says why not"),
    ):
        with pytest.raises(LedgerError, match=message):
            account(2, wrong, paper)
    with pytest.raises(LedgerError, match="but quadrature gives"):
        paper.verify("wrong", lambda: 1.000001, 1, "quadrature")
    with pytest.raises(LedgerError, match="too wide"):
        paper.verify("loose", lambda: 1, 1.2, "sampling", error=0.1)


def test_a_slip_counts_once_and_the_grave_ones_come_first(ledger):
    rows = ledger("".join(f"t.{n},Table 1,a,{n},,exact,erratum,a note,arithmetic,swap\n" for n in (1, 2, 3))).rows
    light = Slip("name", "Eq. 2", "A symbol is wrong.", "Nothing follows.", "changes no result")
    grave = Slip("swap", "Table 1", "Columns are swapped.", "The index falls.", "changes a result")
    slips = listed([light, grave], rows)
    assert [slip["rows"] for slip in slips] == [[], ["t.1", "t.2", "t.3"]]
    text = findings_in_markdown({"what_holds": "Most.", "slips": slips, "unexplained": ""}, "#")
    assert text.index("Most.") < text.index("swapped") < text.index("symbol")
    with pytest.raises(LedgerError, match="not described: swap"):
        listed([light], rows)


def test_a_check_runs_under_the_profiler():
    assert cProfile.Profile().runcall(traced, lambda: 2 + 3)[0] == 5
