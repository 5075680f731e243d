"""Numbers as readers see them."""

import numpy as np


def number(value: float, digits: int = 3) -> str:
    """Rounded to significant digits, without an exponent. Whole digits are never dropped."""
    if not np.isfinite(value):
        return "-"
    if abs(value) >= 10**digits:
        return f"{value:,.0f}"
    rounded = round(float(value), 10) + 0.0
    return np.format_float_positional(rounded, precision=digits, unique=False, fractional=False, trim="-")


def with_unit(label: str, unit: str) -> str:
    """As a heading: "Load (kip)"."""
    return f"{label} ({unit})" if unit else label


def round_numbers(low: float, high: float) -> list[float]:
    """The numbers 1, 2 and 5 times a power of ten from about `low` to about `high`."""
    powers = range(int(np.floor(np.log10(low))) - 1, int(np.ceil(np.log10(high))) + 1)
    return [
        value
        for power in powers
        for lead in (1, 2, 5)
        if 0.95 * low <= (value := lead * 10.0**power) <= 1.05 * high
    ]
