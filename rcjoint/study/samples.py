"""The `[samples]` table of a study: seeded draws from distributions."""

import math
import random
from statistics import NormalDist
from typing import Any, Literal

from pydantic import field_validator

from rcjoint.model.fields import Count, Name, Number, PositiveCount, Problems, Table
from rcjoint.study.keys import dotted, same_key

_KEYS = {
    "normal": (("mean", "sd"), ("low", "high", "unit")),
    "lognormal": (("mean", "sd"), ("low", "high", "unit")),
    "uniform": (("low", "high"), ("unit",)),
    "choice": (("values",), ()),
}
"""The keys that each distribution needs, and those that it allows."""


class Distribution(Table):
    """How one key of the model is drawn."""

    distribution: Literal["normal", "lognormal", "uniform", "choice"]
    mean: Number | None = None
    """Of the value itself, also for "lognormal"."""
    sd: Number | None = None
    """Its standard deviation."""
    low: Number | None = None
    high: Number | None = None
    """The ends of "uniform", or where "normal" and "lognormal" are cut off."""
    values: tuple[Any, ...] | None = None
    """What "choice" picks from, each equally often."""
    unit: Name | None = None
    """Of the numbers above. Default: the model's."""

    def problems(self) -> Problems:
        needed, allowed = _KEYS[self.distribution]
        for key, value in self:
            if key in needed and value in (None, ()):
                yield key, f'is missing: "{self.distribution}" needs {" and ".join(needed)}.'
            elif value is not None and key not in (*needed, *allowed, "distribution"):
                yield key, f'does not go with "{self.distribution}". Remove it.'
        for key in ("sd", "mean") if self.distribution == "lognormal" else ("sd",):
            if (value := getattr(self, key)) is not None and value <= 0:
                yield key, "must be greater than zero."
        if self.low is not None and self.high is not None and self.low >= self.high:
            yield "high", "must be greater than low."

    def quantile(self, share: float) -> object:
        """The value that this share of draws lies below, to six digits."""
        if self.values:
            return self.values[int(share * len(self.values))]
        low = -math.inf if self.low is None else self.low
        high = math.inf if self.high is None else self.high
        if self.mean is None or self.sd is None:
            value = low + share * (high - low)
        elif self.distribution == "normal":
            value = _truncated(NormalDist(self.mean, self.sd), low, high, share)
        else:
            variance = math.log1p((self.sd / self.mean) ** 2)
            logarithm = NormalDist(math.log(self.mean) - variance / 2, math.sqrt(variance))
            ends = (math.log(end) if end > 0 else -math.inf for end in (low, high))
            value = math.exp(_truncated(logarithm, next(ends), next(ends), share))
        return f"{value:.6g} {self.unit}" if self.unit else float(f"{value:.6g}")


def _truncated(normal: NormalDist, low: float, high: float, share: float) -> float:
    level = normal.cdf(low) + share * (normal.cdf(high) - normal.cdf(low))
    return min(max(normal.inv_cdf(min(max(level, 1e-300), 1 - 1e-16)), low), high)


class Samples(Table):
    """Random variants. Raising `count` or adding a key leaves the earlier draws as they were."""

    count: PositiveCount
    seed: Count = 0
    vary: dict[str, Distribution]
    """A distribution for each key of the model. Keys are drawn independently."""

    @field_validator("vary", mode="before")
    @classmethod
    def _by_dotted_key(cls, value: Any) -> Any:
        return dotted(value, tuple(Distribution.model_fields))

    def problems(self) -> Problems:
        if not self.vary:
            yield "vary", "names no key to draw."

    def draw(self) -> list[dict[str, object]]:
        streams = {key: random.Random(f"{self.seed}:{same_key(key)}") for key in self.vary}
        return [
            {key: self.vary[key].quantile(stream.random()) for key, stream in streams.items()}
            for _ in range(self.count)
        ]
