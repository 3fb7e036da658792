import pytest

from betabook.book.ledger import Ledger
from betabook.errors import LedgerError

SHEET = """id,source,quantity,printed,read_as,precision,verdict,note
side.a,Table 1,a,2.0,,rounded,input,
side.b,Table 1,b,3,,exact,input,
area,Section 2,area,6.10,,rounded,reproduced,
"""


@pytest.fixture
def checked(write):
    def checked(sheet=SHEET, formula=lambda paper: paper["side.*"].prod(), **options):
        paper = Ledger(write(sheet))
        paper["side.*"]
        paper.check("area", lambda: formula(paper), **options)
        return paper.frame().set_index("id").loc["area"]

    return checked


def test_tolerance_is_half_a_digit_plus_carried_rounding_plus_sampling(checked):
    assert checked().tolerance == pytest.approx(0.005 + 3 * 0.05)
    assert checked(sampling=0.02).tolerance == pytest.approx(0.175)


@pytest.mark.parametrize(
    ("change", "now"),
    [
        ({"sheet": SHEET.replace("6.10", "6.16")}, "differs"),
        ({"sheet": SHEET.replace("2.0,,rounded", "2.0,,exact")}, "differs"),
        ({"formula": lambda paper: paper["side.*"].sum()}, "differs"),
        ({"formula": lambda paper: float("inf")}, "differs"),
        ({"formula": lambda paper: paper["area"]}, "fitted"),
        ({"assumed": True}, "recovered"),
    ],
)
def test_a_changed_verdict_fails(checked, change, now):
    with pytest.raises(LedgerError, match=rf"area \(Section 2\): expected reproduced, now {now}"):
        checked(**change)


@pytest.mark.parametrize("verdict", ["erratum", "differs", "no_data", "input", "fitted"])
def test_a_row_that_agrees_cannot_keep_another_verdict(checked, verdict):
    with pytest.raises(LedgerError, match=f"expected {verdict}, now reproduced"):
        checked(SHEET.replace("reproduced,", f"{verdict},a note"))


def test_unvisited_rows_fail(checked):
    with pytest.raises(LedgerError, match="area .*no cell visits it"):
        checked(formula=lambda paper: float("nan"))
    with pytest.raises(LedgerError, match="extra .*no cell visits it"):
        checked(SHEET + "extra,Table 1,c,4,,exact,input,\n")


def test_showing_a_row_does_not_check_it(write):
    paper = Ledger(write(SHEET))
    assert "6.10" in repr(paper.show("side.*", "area"))
    with pytest.raises(LedgerError, match="area .*no cell visits it"):
        paper.frame()


def test_tables_are_aligned_by_label(write):
    rows = [f"t.{r}.{c},Table 1,q,{10 * r + c},,exact,reproduced," for r in (1, 2) for c in (1, 2)]
    paper = Ledger(write("\n".join([SHEET.splitlines()[0], *rows])))
    paper.check("t.*.*", lambda: {2: {2: 22, 1: 12}, 1: {2: 21, 1: 11}})
    assert paper.frame().computed.tolist() == [11, 12, 21, 22]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("reproduced", "differs", "needs a note"), ("side.b", "side.a", "twice"), ("6.10", "6.1O", "not a number")],
)
def test_a_faulty_sheet(write, old, new, message):
    with pytest.raises(LedgerError, match=message):
        Ledger(write(SHEET.replace(old, new)))


def test_a_file_of_the_first_release_keeps_its_rules(write):
    paper = Ledger(write(SHEET))
    sides = paper["side.*"]
    paper.check("area", lambda: sides.prod() + 0.1)
    assert paper.frame().verdict.tolist() == ["input", "input", "reproduced"]
