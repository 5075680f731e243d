"""Named histories in the model's units."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from rcjoint.arrays import Floats
from rcjoint.errors import InputError
from rcjoint.files import write_atomically
from rcjoint.solver.results import Curve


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
        return f"{self.label} ({self.unit})" if self.unit else self.label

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

    def __init__(self, histories: Iterable[History], first_step: int = 0) -> None:
        self._histories = {history.name: history for history in histories}
        self._first_step = first_step

    def __getitem__(self, name: str) -> History:
        if name not in self._histories:
            near = get_close_matches(name, self._histories, n=1)
            hint = f"Did you mean {near[0]!r}?" if near else f"There are: {', '.join(self)}."
            raise UnknownMeasure(f"This run has no measure {name!r}. {hint}")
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

    def at(self, name: str, displacement: float) -> float:
        """The value on first reaching a displacement, interpolated; NaN if it was not reached."""
        values, travel = self[name].values, self["displacement"].values
        known = np.isfinite(values) & (np.arange(len(values)) >= self._first_step - 1)
        if displacement == 0:
            return float(values[known][0]) if known.any() and travel[known][0] == 0 else 0.0
        return Curve(travel[known], values[known]).load_at(displacement)

    def write_csv(self, file: str | Path) -> Path:
        """A row per step, with units in the header. A cell is empty where the step's fields were not kept."""
        header = ["step", *(f"{h.name} ({h.unit})" if h.unit else h.name for h in self.values())]
        table = np.column_stack([history.values for history in self.values()])
        return write_table(file, header, [[step, *row] for step, row in enumerate(table)])


def write_table(file: str | Path, header: Sequence[str], rows: Iterable[Sequence[float | str]]) -> Path:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_cell(value) for value in row] for row in rows)
    Path(file).parent.mkdir(parents=True, exist_ok=True)
    write_atomically(Path(file), text.getvalue().replace("·", "-").encode())
    return Path(file)


def _cell(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{value + 0.0:.7g}" if np.isfinite(value) else ""
