"""A study without its figures, and a sweep of 20 settings, beside one `betabook run`. All on the default records."""

import subprocess
import sys
import tempfile
from functools import partial

from measure import best, duration, show

from betabook import studies

SWEEPS = {
    "car_body_fatigue": ["transfer_coefficient=12,14,16,18,20", "sn_slope=3,4,5,none"],
    "corrosion_fatigue_cost": ["passages_per_day=25,50,100,200,400", "noise_gate=0,1,2,4"],
    "lrt_abnormal_operation": ["dead_share=0.5,0.6,0.7,0.8,0.9", "queue_gap=13,20,30,40"],
    "railway_live_load": ["load_level=0.5,0.55,0.6,0.7,0.75", "design_life=50,75,100,120"],
    "wind_load_calibration": ["wind_factor=1.1,1.3,1.5,1.7,1.9", "first_year=1971,1981,1991,2001"],
}


def command(*arguments):
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "betabook", *arguments, "--out", folder], check=True, capture_output=True)


def against(seconds, run, target):
    return [duration(seconds), f"{seconds / run:.2f}: {'met' if seconds <= target * run else 'MISSED'}"]


def main():
    rows = []
    for paper, vary in SWEEPS.items():
        run = best(partial(command, "run", paper), repeat=2)
        study = best(getattr(studies, paper), repeat=3)
        sweep = best(partial(command, "sweep", paper, "--vary", *vary), repeat=2)
        rows.append([f"`{paper}`", duration(run), *against(study, run, 0.2), *against(sweep, run, 3)])
    show(rows, ("Paper", "One run", "The study", "In runs; at most 0.2", "20 settings", "In runs; at most 3"))
