"""What all five studies promise."""

import inspect
import pickle
import subprocess
import sys

import pandas as pd
import pytest

from betabook import InputError, studies
from betabook.records.table import Table
from betabook.studies import wording

RECORDS = {
    "car_body_fatigue": {"pressure_file": "synthetic_pressure_history.csv", "sn_file": "synthetic_sn_tests.csv"},
    "corrosion_fatigue_cost": {"stress_file": "synthetic_stresses.csv"},
    "lrt_abnormal_operation": {"scenario_file": "synthetic_scenarios.csv"},
    "railway_live_load": {"wim_file": "synthetic_short_trains.csv"},
    "wind_load_calibration": {"wind_file": "seoul_monthly_maxima.csv"},
}


@pytest.mark.parametrize("paper", studies.__all__)
def test_a_data_frame_gives_what_its_file_gives(root, paper):
    paths = {name: root / "data/records" / file for name, file in RECORDS[paper].items()}
    frames = {name: pd.read_csv(path, comment="#") for name, path in paths.items()}
    untouched = {name: frame.copy() for name, frame in frames.items()}
    from_files, from_frames = getattr(studies, paper)(**paths), getattr(studies, paper)(*frames.values())
    assert from_frames.summary == from_files.summary and "stand-in" not in from_files.summary
    for name, table in from_files.tables.items():
        pd.testing.assert_frame_equal(from_frames.tables[name], table)
    assert all(frames[name].equals(untouched[name]) for name in frames)
    assert pickle.loads(pickle.dumps(from_frames)).summary == from_files.summary  # as for a pool of processes


@pytest.mark.parametrize("paper", studies.__all__)
def test_the_summary_names_each_default_that_could_move_the_answer(paper):
    study = getattr(studies, paper)
    # These only choose a part of the record or settle how it is read, or stand in place of another parameter.
    idle = "stations first_year last_year min_coverage structures columns units date_order decimal_mark sheet modulus "
    idle += "missing header_row unit_row folder_holds run_out_words stress_measure "
    idle += "pressure_kind implausible record_days trips_in_record "
    idle += {
        "wind_load_calibration": "dead_bias dead_cov dead_factor",
        "car_body_fatigue": "noise_gate sn_slope sn_model sn_constant strength_cov characteristic_pressure "
        "spectrum_shape",
    }.get(paper, "")
    summary = study().summary
    assert "stand-in" in summary
    assert [name for name in inspect.signature(study).parameters if name not in summary + idle] == []


@pytest.mark.parametrize(
    ("paper", "parameters", "message"),
    [
        ("wind_load_calibration", {"nominal_sped": 25}, "Did you mean nominal_speed"),
        ("wind_load_calibration", {"nominal_speed": {"Seoul": -1}}, r"\[1, 150\]"),
        ("wind_load_calibration", {"nominal_speed": [25, 30]}, "NAME=NUMBER"),
        ("wind_load_calibration", {"first_year": 2000, "last_year": 1990}, "lies after"),
        ("wind_load_calibration", {"resistance_cov": {"gantree": 0.1}}, "Did you mean gantry"),
        ("wind_load_calibration", {"coefficient_cov": 0.2}, "named numbers"),
        ("wind_load_calibration", {"structures": "mast"}, "needs its own"),
        ("railway_live_load", {"upper_tail": [1, 1]}, "one share, or three"),
        ("lrt_abnormal_operation", {"mean_mass": 1000}, "must rise"),
        ("lrt_abnormal_operation", {"car_length": 5}, "do not fit"),
        ("corrosion_fatigue_cost", {"sn_slope": 5}, "needs sn_constant"),
        ("corrosion_fatigue_cost", {"corrosion": "b=0.5", "environment": "none"}, "no corrosion"),
        ("car_body_fatigue", {"sn_constant": 1e12}, "go together"),
        ("car_body_fatigue", {"sn_constant": 1e12, "strength_cov": 0.3}, "needs sn_slope"),
    ],
)
def test_parameters_are_checked_before_anything_is_read(monkeypatch, paper, parameters, message):
    monkeypatch.setattr(Table, "read", lambda *_: pytest.fail("the record was read"))
    with pytest.raises(InputError, match=message):
        getattr(studies, paper)(**parameters)


def test_figures_are_drawn_on_demand_and_leave_the_callers_style_alone():
    code = """if True:
        import sys
        from betabook import studies
        result = studies.lrt_abnormal_operation()
        assert not {"matplotlib", "IPython"} & set(sys.modules)
        import matplotlib
        size = matplotlib.rcParams["font.size"]
        assert result.figures["line_check"]._repr_png_()[0].startswith(b"\\x89PNG")
        assert matplotlib.rcParams["font.size"] == size
    """
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr == ""


def test_rounding_never_hides_a_miss():
    assert [wording.beside(beta, 3.1) for beta in (3.097, 3.1004, 3.1, 2.534)] == ["3.097", "3.1004", "3.10", "2.53"]
    assert [wording.at_least(0.5001), wording.at_least(1.1), wording.at_most(15.789)] == ["0.51", "1.10", "15.78"]
