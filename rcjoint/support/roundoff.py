"""One answer to "are these two inputs the same?", so that no result hangs on a last digit."""

ROUND_OFF = 1e-6
"""Numbers that differ by less than this share are the same. Drawing programs often keep seven digits."""


def at_most(value: float, limit: float) -> bool:
    """`value <= limit`, where round-off counts as equal."""
    return value <= limit + ROUND_OFF * abs(limit)


def settled(ratio: float) -> float:
    """A ratio that is about to be rounded to a count, made whole or half if only round-off says otherwise.

    Round dimensions put such a ratio exactly where the count changes. It is worked out from differences of
    several inputs, so it gets more room than a single one.
    """
    nearest = round(2 * ratio, 0) / 2
    return nearest if abs(ratio - nearest) <= 10 * ROUND_OFF * max(abs(ratio), 1.0) else ratio
