"""What the two fatigue studies share about an S-N line that bends."""

from betabook.sn_lines import Bend

FATIGUE_LIMIT = "number in [0, 1000] MPa: stress range under which a cycle does no damage; 0 for no limit"
KNEE_RANGE = "number in (0, 1000] MPa or none: stress range under which second_slope holds; none for one slope"
SECOND_SLOPE = "number in [1, 100] or none: slope of the S-N line under knee_range"
NEARLY_ALL = 0.9  # of the damage
HOW = "(fatigue_limit, knee_range and second_slope can bend the line)"


def described(bend: Bend) -> str:
    """A sentence on a line that is not straight."""
    parts = []
    if bend.knee_range:
        parts.append(f"a second slope of {bend.second_slope:g} under {bend.knee_range:g} MPa")
    parts.append(f"a fatigue limit of {bend.fatigue_limit:g} MPa" if bend.fatigue_limit else "no fatigue limit")
    return f"The S-N line has {' and '.join(parts)}. Its bend is taken as exact, and is no part of the paper's model."


def small_ranges(share: float, small: float) -> list[str]:
    """A warning if the `share` of the damage that comes from ranges under `small` MPa is nearly all of it."""
    if share < NEARLY_ALL:
        return []
    return [
        f"{100 * share:.0f} % of the damage comes from stress ranges under {small:g} MPa, which is below the usual "
        "fatigue limits. An S-N line without a limit counts even noise. Set fatigue_limit."
    ]
