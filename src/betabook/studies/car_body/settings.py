"""The parameters of the car-body study. The paper gives no values, so every default is assumed."""

from dataclasses import dataclass

from betabook.errors import InputError
from betabook.sn_lines import Bend
from betabook.studies import bends
from betabook.studies.settings import Record, Settings, parameter
from betabook.studies.study import is_given

PAPER = "car_body_fatigue"


@dataclass(frozen=True, kw_only=True, eq=False)
class CarBodySettings(Settings):
    pressure_file: Record = parameter(
        "", "record: tunnel pressure ranges or histories, in a file or a folder; empty for synthetic ranges"
    )
    sn_file: Record = parameter("", "record: fatigue tests, with run-outs marked; empty for synthetic tests")
    target_beta: float = parameter(3.0, "number in (0, 8]: target index over the life")
    pressure_kind: str = parameter("auto", "one of auto, ranges, history: what the pressure record holds")
    noise_gate: float = parameter(0.0, "number in [0, 100] kPa: cycles of a smaller range are left out as noise")
    pressure_cov: float = parameter(0.1, "number in (0, 2]: COV of the characteristic pressure")
    cycles_per_trip: float = parameter(200, "number in (0, 1e9]: mean number of pressure cycles in a round trip")
    trips_in_record: float | None = parameter(
        None, "number in (0, 1e9] or none: round trips in the record; if set, it gives cycles_per_trip"
    )
    cycles_cov: float = parameter(0.2, "number in (0, 2]: COV of the number of cycles")
    trips: float = parameter(20000, "number in [1, 1e9]: round trips in the life")
    sn_slope: float | None = parameter(None, "number in [1, 50] or none: slope m of the S-N curve; none to fit it")
    transfer_coefficient: float = parameter(
        15.0, "number in (0, 10000] MPa/kPa: stress for a unit pressure in the design to check"
    )
    sn_constant: float | None = parameter(
        None, "number in [1e3, 1e120] or none: mean of the S-N constant C, for ranges in MPa, in place of sn_file"
    )
    strength_cov: float | None = parameter(None, "number in (0, 2] or none: COV of C, to go with sn_constant")
    characteristic_pressure: float | None = parameter(
        None, "number in (0, 100] kPa or none: the range that 99 % of cycles stay under, in place of pressure_file"
    )
    spectrum_shape: float | None = parameter(
        None, "number in [0.2, 20] or none: Weibull shape of the ranges, to go with characteristic_pressure"
    )
    run_out_words: list[str] = parameter([], "texts: what the tests' outcome column says for a run-out, if unusual")
    stress_measure: str = parameter("auto", "one of auto, range, amplitude: what the stress of the tests is")
    sn_model: str = parameter(
        "straight", "one of straight, knee, limit: the bend that the fit of the tests allows for at low stress"
    )
    fatigue_limit: float = parameter(0.0, bends.FATIGUE_LIMIT)
    knee_range: float | None = parameter(None, bends.KNEE_RANGE)
    second_slope: float | None = parameter(None, bends.SECOND_SLOPE)

    def bend(self) -> Bend:
        return Bend(fatigue_limit=self.fatigue_limit, knee_range=self.knee_range, second_slope=self.second_slope)

    def check(self) -> None:
        self.bend().check_slope(self.sn_slope or 0)
        if self.sn_constant and self.sn_model != "straight":
            raise InputError("sn_model is for the fit of tests. With sn_constant, set fatigue_limit or knee_range")
        self.refuse_unless_together("sn_constant", "strength_cov")
        self.refuse_unless_together("characteristic_pressure", "spectrum_shape")
        if self.sn_constant and is_given(self.sn_file):
            raise InputError("give sn_file or sn_constant, not both")
        if self.sn_constant and not self.sn_slope:
            raise InputError("sn_constant needs sn_slope too")
        if self.characteristic_pressure and (is_given(self.pressure_file) or self.trips_in_record or self.noise_gate):
            raise InputError(
                "characteristic_pressure stands in place of a record, so it goes with none of pressure_file, "
                "trips_in_record and noise_gate"
            )
