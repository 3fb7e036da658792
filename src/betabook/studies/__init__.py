"""Each paper's method as one function, from a record to a decision. See docs/studies.md.

A paper's subpackage has its `model`, which the ledger checks too, its `settings`, its `study` and its `figures`.
"""

from betabook.studies.car_body.study import STUDY as _car_body
from betabook.studies.corrosion.study import STUDY as _corrosion
from betabook.studies.light_rail.study import STUDY as _light_rail
from betabook.studies.railway.study import STUDY as _railway
from betabook.studies.study import Study
from betabook.studies.wind.study import STUDY as _wind

BY_PAPER: dict[str, Study] = {one.paper: one for one in (_car_body, _corrosion, _light_rail, _railway, _wind)}

car_body_fatigue = _car_body.function()
corrosion_fatigue_cost = _corrosion.function()
lrt_abnormal_operation = _light_rail.function()
railway_live_load = _railway.function()
wind_load_calibration = _wind.function()

__all__ = [
    "car_body_fatigue",
    "corrosion_fatigue_cost",
    "lrt_abnormal_operation",
    "railway_live_load",
    "wind_load_calibration",
]
