"""Named histories in the model's units."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rcjoint.model.input.mistakes import unknown
from rcjoint.post.geometry.numbers import with_unit
from rcjoint.post.measures.csv_files import write_csv
from rcjoint.store.run_data import first_reaching
from rcjoint.support.arrays import Floats
from rcjoint.support.errors import InputError


@dataclass(frozen=True)
class History:
    name: str
    label: str
    unit: str
    """Empty for a strain."""
    values: Floats
    """(steps,), NaN at steps whose fields would be needed and were not kept."""

    @property
    def heading(self) -> str:
        return with_unit(self.label, self.unit)

    @property
    def extreme(self) -> float:
        """The value of largest size, with its sign."""
        known = self.values[np.isfinite(self.values)]
        return float(known[np.argmax(np.abs(known))]) if len(known) else np.nan


class UnknownMeasure(InputError, KeyError):
    def __str__(self) -> str:
        return str(self.args[0])


class Measures(Mapping[str, History]):
    """The histories of a run, by name. One whose landmark the model lacks is absent."""

    def __init__(
        self, histories: Iterable[History], first_step: int, length_of: Callable[[str], float]
    ) -> None:
        self._histories = {history.name: history for history in histories}
        self._first_step = first_step
        self._length_of = length_of

    def __getitem__(self, name: str) -> History:
        if name not in self._histories:
            raise UnknownMeasure(f"In this run, {unknown(name, self, 'measure')}")
        return self._histories[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._histories)

    def __len__(self) -> int:
        return len(self._histories)

    def __repr__(self) -> str:
        return f"<Measures: {', '.join(self)}>"

    def starting(self, prefix: str) -> list[History]:
        """Those of one family, such as "part:" or "bar_strain:"."""
        return [history for name, history in self.items() if name.startswith(prefix)]

    def at(self, name: str, displacement: float | str) -> float:
        """The value on first reaching a displacement or a drift such as "3 %", interpolated; else NaN."""
        if isinstance(displacement, str):
            displacement = self._length_of(displacement)
        values, travel = self[name].values, self["displacement"].values
        known = np.isfinite(values) & (np.arange(len(values)) >= self._first_step - 1)
        if displacement == 0:
            return float(values[known][0]) if known.any() and travel[known][0] == 0 else 0.0
        return first_reaching(displacement, travel[known], values[known])

    def write_csv(self, file: str | Path) -> Path:
        """A row per step, with units in the header. A cell is empty where the step's fields were not kept."""
        header = ["step", *(with_unit(each.name, each.unit) for each in self.values())]
        table = np.column_stack([history.values for history in self.values()])
        return write_csv(file, header, [[step, *row] for step, row in enumerate(table)])
