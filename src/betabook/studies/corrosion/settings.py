"""The parameters of the corrosion study."""

from dataclasses import asdict, dataclass, replace

from betabook.errors import InputError
from betabook.records.shipped import printed
from betabook.sn_lines import Bend
from betabook.studies import bends
from betabook.studies.corrosion.model import Detail, Rust, growth_of
from betabook.studies.settings import Record, Settings, parameter

PAPER = "corrosion_fatigue_cost"


@dataclass(frozen=True, kw_only=True, eq=False)
class CorrosionSettings(Settings):
    stress_file: Record = parameter(
        "", "record: stress or strain histories, in a file or a folder; empty for a synthetic passage"
    )
    passages_per_day: float = parameter(100, "number in [0.001, 1000000] a day: trains over the bridge (assumed)")
    passages_in_record: float | None = parameter(
        None, "number in (0, 1e9] or none: trains in the whole record; none for one in each file"
    )
    discount_rate: float = parameter(0.04, "number in [0, 0.5] a year: discount rate")
    noise_gate: float = parameter(0.0, "number in [0, 1000] MPa: cycles of a smaller range are left out as noise")
    modulus: float = parameter(210000, "number in [1000, 1000000] MPa: turns strain into stress")
    category: str = parameter("E", "one of B, C, D, E: AASHTO detail category")
    steel: str = parameter("carbon", "one of carbon, weathering: kind of steel")
    environment: str = parameter("urban", "one of rural, urban, marine, none: atmosphere; none for fatigue alone")
    target_beta: float = parameter(3.0, "number in (0, 5]: index at which the bridge is repaired")
    service_life: float = parameter(100, "number in [1, 500] years: period of the cost")
    construction_cost: float | None = parameter(
        None, "number in [0, 1e12] thousand won or none: construction; none for the paper's bridge"
    )
    repair_cost: float | None = parameter(
        None, "number in [0, 1e12] thousand won or none: one repair; none for Table 8 on assumed quantities"
    )
    inspection_cost: float = parameter(
        18212, "number in [0, 1e12] thousand won a year: inspection (fitted to Table 10)"
    )
    deck_area: float = parameter(1540, "number in [0, 1e7] m²: area to dispose of")
    details: list[str] = parameter(
        [], "texts: gauges that are on one detail, joined by +, or all; empty for a detail at each gauge"
    )
    sn_constant: float | None = parameter(
        None, "number in [1e6, 1e40] or none: mean of the S-N constant C, for ranges in MPa; none for the category's"
    )
    sn_slope: float | None = parameter(
        None, "number in [1, 15] or none: slope m, which needs sn_constant too; none for the paper's"
    )
    strength_cov: float | None = parameter(None, "number in (0, 2] or none: COV of C; none for the paper's")
    damage_cov: float | None = parameter(
        None, "number in (0, 2] or none: COV of Miner's sum at failure; none for the paper's"
    )
    corrosion: dict[str, float] | None = parameter(
        None,
        "named numbers in (-1, 2] or none: a (in mm), a_cov, b, b_cov or rho of the depth a tᵇ; none for Table 1",
    )
    fatigue_limit: float = parameter(0.0, bends.FATIGUE_LIMIT)
    knee_range: float | None = parameter(None, bends.KNEE_RANGE)
    second_slope: float | None = parameter(None, bends.SECOND_SLOPE)

    def check(self) -> None:
        if self.sn_slope not in (None, printed(PAPER)["t3.slope"]) and self.sn_constant is None:
            raise InputError("another sn_slope needs sn_constant too, since a category's constant is for a slope of 3")
        if self.corrosion and self.environment == "none":
            raise InputError("corrosion is set, but environment is none, which means no corrosion")
        for name, value in (self.corrosion or {}).items():
            if value <= 0 and name != "rho":
                raise InputError(f"{name} in corrosion must be above zero, got {value:g}")
        growth_of(self.rust())
        self.bend().check_slope(self.detail().slope)

    def bend(self) -> Bend:
        return Bend(fatigue_limit=self.fatigue_limit, knee_range=self.knee_range, second_slope=self.second_slope)

    def detail(self) -> Detail:
        """The paper's statistics, wherever the parameters give no others."""
        usual = Detail.of(printed(PAPER), self.category)
        return replace(
            usual,
            slope=self.sn_slope or usual.slope,
            constant=self.sn_constant or usual.constant,
            constant_cov=self.strength_cov or usual.constant_cov,
            **self.given("damage_cov"),
        )

    def rust(self) -> Rust | None:
        if self.environment == "none":
            return None
        return Rust(**self.by_name("corrosion", asdict(Rust.of(printed(PAPER), self.steel, self.environment))))
