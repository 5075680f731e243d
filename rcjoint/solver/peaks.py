"""The search for a peak that a long step has jumped over, though it ends no lower than it began."""

from collections.abc import Callable

SUSPECT = 1.2
"""A step is searched if its first slope, kept up, would have led to this many times the highest load."""
_AIM, HIGHER = 1.1, 1.03
"""Over the highest load: what a probe aims at, and what it must find."""
_LAST_PROBE = 0.9
_STILL_RISING = 1.25
"""Growth of the load when the share is doubled."""


def hidden_peak(
    load_at: Callable[[float], float], start: float, expected: float, highest: float
) -> float | None:
    """A share of the step, near the peak, at which the load is above the `highest` known; else None.

    `load_at` solves a share of the step, and gives NaN if it cannot. The step begins at the load `start`, and
    would end at `expected` if it kept its first slope. A curve that bends over lies under the extension of
    each of its chords, so a probe goes to where the last chord would pass the highest load.
    """
    if expected <= SUSPECT * highest:
        return None
    before, last = 0.0, start
    share = (_AIM * highest - start) / (expected - start)
    while share < _LAST_PROBE:
        load = load_at(share)
        if load > HIGHER * highest:
            while share < 0.5 and (further := load_at(2 * share)) > _STILL_RISING * load:
                share, load = 2 * share, further
            return share
        # Cracking makes a flat stretch that is not the top, so a chord is trusted only so far.
        slope, reach = (load - last) / (share - before), share
        if slope > 0:
            reach = min((_AIM * highest - load) / slope, reach)
        before, last, share = share, load, share + reach
    return None
