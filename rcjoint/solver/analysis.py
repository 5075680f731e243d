"""Stepping through the stages, with steps that are halved when they fail and regrown afterwards."""

from collections.abc import Generator, Iterator

import numpy as np

from rcjoint.mesh import messages
from rcjoint.mesh.data import Mesh
from rcjoint.model.parts import Structure
from rcjoint.solver.crowding import Crowding
from rcjoint.solver.iteration import Attempt, Iteration
from rcjoint.solver.recorder import Recorder
from rcjoint.solver.schedule import STEPS_BELOW_LIMIT, PeakWatch, Schedule
from rcjoint.solver.system import System
from rcjoint.store.steps import Outcome, Step
from rcjoint.support.arrays import Floats, Records
from rcjoint.support.runtime import serial_blas

SUDDEN_DROP = 0.05
"""A step that loses this share of a peak load is cut, at most `PEAK_CUTS` times, to find the peak."""
PEAK_CUTS = 3

_CURSOR = np.dtype(
    [
        ("stage", "i8"),
        ("position", "f8"),  # in nominal steps of that stage
        ("cuts", "i8"),  # the next step is 2^-cuts nominal steps
        ("last_length", "f8"),
        ("largest_load", "f8"),
        ("external_work", "f8"),
        ("internal_work", "f8"),
        ("displacement", "f8"),
        ("load", "f8"),
    ]
)


class Analysis:
    """Solves a meshed structure step by step. `outcome` says how it ended."""

    def __init__(self, structure: Structure, mesh: Mesh) -> None:
        self._structure = structure
        self._system = system = System(structure, mesh)
        self._iteration, self._recorder = Iteration(system, structure.solver), Recorder(system)
        self._u, self._increment = np.zeros((2, system.size))
        self._cursor, self._watch = np.zeros(1, _CURSOR), PeakWatch()
        self._crowding = Crowding()
        self._loads = [system.stage_loads(index) for index in range(len(structure.stages))]
        self._schedules, reached = [], dict.fromkeys(system.boundary.actuators, 0.0)
        for stage in structure.stages:
            names = [actuator.name for actuator in stage.actuators]
            self._schedules.append(Schedule.of(stage, np.array([reached[name] for name in names])))
            reached.update(zip(names, self._schedules[-1].targets[-1], strict=False))
        self.dofs = system.free_dofs
        self.timings = system.timings
        """Seconds spent in each phase."""
        self.outcome = Outcome("stopped", "interrupted")

    def _state(self) -> dict[str, Records]:
        own = {"u": self._u, "increment": self._increment, "cursor": self._cursor, "watch": self._watch.state}
        return own | {"age": self._iteration.age} | self._system.state()

    def checkpoint(self) -> dict[str, Records]:
        """Everything needed to go on from the last step."""
        return {name: array.copy() for name, array in self._state().items()}

    def restore(self, checkpoint: dict[str, Records]) -> None:
        """Go on from a checkpoint of the same structure and mesh."""
        for name, array in self._state().items():
            array[...] = checkpoint[name]
        if np.isfinite(self._iteration.age[0]):
            self._system.refactorise()

    def steps(self) -> Iterator[Step]:
        """The converged steps, in order."""
        cursor = self._cursor[0]
        for index in range(cursor["stage"], len(self._structure.stages)):
            if index > cursor["stage"]:
                cursor["stage"], cursor["position"], cursor["cuts"] = index, 0.0, 0
            ended = yield from self._run_stage(index)
            if ended:
                self.outcome = ended
                return
        self.outcome = Outcome("completed", "the target was reached")

    def _run_stage(self, index: int) -> Generator[Step, None, Outcome | None]:
        cursor, schedule, options = self._cursor[0], self._schedules[index], self._structure.solver
        self._system.start_stage(index, self._u)
        if cursor["position"] == 0:
            self._iteration.forget()
        spent = 0
        while not (failure := self._failure(index, False)) and cursor["position"] < len(schedule):
            position = cursor["position"] + 0.5 ** cursor["cuts"]
            with serial_blas(), self._crowding.make_room():
                attempt = self._attempt(index, position)
            spent += attempt.iterations
            if not attempt.converged or self._skips_peak(index, attempt):
                if cursor["cuts"] >= options.max_cuts:
                    return self._failure(index, True) or Outcome("stopped", self._why_stopped(index, attempt))
                cursor["cuts"] += 1
                if not attempt.converged:
                    self._system.sharpen()
                    self._iteration.forget()
                continue
            with serial_blas():
                step = self._accept(index, position, attempt, spent)
            spent = 0
            # Steps regrow only where they stay on the grid of nominal steps.
            if cursor["cuts"] and position % 0.5 ** (cursor["cuts"] - 1) == 0:
                cursor["cuts"] -= 1
            yield step
        return failure or self._failure(index, True)

    def _external(self, index: int, position: float) -> Floats:
        return sum(self._loads[:index], position / len(self._schedules[index]) * self._loads[index])

    def _attempt(self, index: int, position: float) -> Attempt:
        system, cursor, schedule = self._system, self._cursor[0], self._schedules[index]
        share = position / len(schedule)
        for actuator, target in zip(
            self._structure.stages[index].actuators, schedule.at(position), strict=False
        ):
            system.boundary.actuators[actuator.name].target = target
        system.external[:] = self._external(index, position)
        known = max(cursor["largest_load"], self._applied(index, share))
        # Cutting cannot avoid a brittle jump, so short steps get longer to come to rest.
        limit = self._iteration.limit * (1 + int(cursor["cuts"]))
        try:
            if schedule.goes_on(cursor["position"]):
                length = (position - cursor["position"]) * schedule.length(cursor["position"])
                u = self._u + self._increment * (length / cursor["last_length"])
            else:
                system.begin(self._u, share)
                # At a reversal, a little way back along the last step gives the unloading stiffness.
                u = self._iteration.predict(
                    self._u, self._u - 0.01 * self._increment * (cursor["position"] > 0)
                )
            system.begin(u, share)
            return self._iteration.equilibrate(u, lambda trial: max(known, self._driven(trial)), limit)
        except np.linalg.LinAlgError:
            return Attempt(False, self._u, 0, np.inf, -1)

    def _applied(self, index: int, share: float) -> float:
        """The size of the forces and the prestress that act so far."""
        groups = [group for group in self._structure.bar_groups if group.active_from <= index]
        jacked = sum(abs(group.prestress) * group.area * len(group.bars) for group in groups)
        return max(
            np.abs(self._system.external).sum() / 2, share * self._system.boundary.share * jacked, 1e-6
        )

    def _driven(self, u: Floats) -> float:
        return max(
            (abs(each.trial_force(u)) for each in self._system.boundary.actuators.values()), default=0.0
        )

    def _skips_peak(self, index: int, attempt: Attempt) -> bool:
        """Whether a push fell from its peak within this step, so that the true peak may lie inside it."""
        cursor, stage = self._cursor[0], self._structure.stages[index]
        if len(stage.path) != 1 or cursor["cuts"] >= min(PEAK_CUTS, self._structure.solver.max_cuts):
            return False
        boundary = self._system.boundary
        load = boundary.actuators[stage.actuators[0].name].trial_force(attempt.u) / boundary.share
        at_peak = self._watch.is_peak(cursor["displacement"], cursor["load"])
        return at_peak and load / cursor["load"] < 1 - SUDDEN_DROP

    def _accept(self, index: int, position: float, attempt: Attempt, iterations: int) -> Step:
        system, cursor, schedule = self._system, self._cursor[0], self._schedules[index]
        stage, share = self._structure.stages[index], position / len(schedule)
        actuators = system.boundary.actuators.values()
        before = [(each.force, each.reached) for each in actuators]
        cursor["largest_load"] = max(
            cursor["largest_load"], self._applied(index, share), self._driven(attempt.u)
        )
        cursor["internal_work"] += system.commit(attempt.u) / system.boundary.share
        self._increment[:] = attempt.u - self._u
        work = (self._external(index, cursor["position"]) + system.external) @ self._increment
        work += sum(
            (old + now.force) * (now.reached - was) for (old, was), now in zip(before, actuators, strict=True)
        )
        cursor["external_work"] += work / 2 / system.boundary.share
        if index == len(self._schedules) - 1:
            self._read_curve(index, attempt.u, share)
        cursor["last_length"] = (position - cursor["position"]) * schedule.length(cursor["position"])
        self._u[:], cursor["position"] = attempt.u, position

        nominal = position == int(position)
        at_waypoint = nominal and bool(schedule.ends_leg[int(position) - 1])
        checked = at_waypoint or len(stage.path) <= 1
        self._watch.observe(cursor["displacement"], cursor["load"], stage.failure_ratio, checked)
        keep = at_waypoint or stage.fields_every == 1 or bool(self._failure(index, False))
        keep = keep or (nominal and stage.fields_every > 1 and position % stage.fields_every == 0)
        with system.timed("record"):
            fields = self._recorder.fields(self._u)
            histories = self._recorder.histories(self._u, fields)
        histories |= {name: float(cursor[name]) for name in ("external_work", "internal_work")}
        sizes = [len(each) for each in self._schedules]
        return Step(
            stage=index,
            displacement=float(cursor["displacement"]),
            load=float(cursor["load"]),
            iterations=iterations,
            residual=attempt.residual,
            progress=float((sum(sizes[:index]) + position) / sum(sizes)),
            at_waypoint=at_waypoint,
            histories=histories,
            fields=fields if keep else None,
        )

    def _read_curve(self, index: int, u: Floats, share: float) -> None:
        cursor, stage, boundary = self._cursor[0], self._structure.stages[index], self._system.boundary
        if stage.actuators:
            actuator = boundary.actuators[stage.actuators[0].name]
            cursor["displacement"], cursor["load"] = actuator.reached, actuator.force / boundary.share
        elif stage.loads:
            cursor["displacement"] += boundary.along(stage.loads[0]).of(u - self._u)
            cursor["load"] = share * np.linalg.norm(stage.loads[0].force)

    def _failure(self, index: int, ending: bool) -> Outcome | None:
        """The outcome if the load is under its limit: for long enough, or at the very end."""
        stage = self._structure.stages[index]
        needed = 1 if ending or len(stage.path) > 1 else STEPS_BELOW_LIMIT
        if self._watch.steps_below < needed:
            return None
        return Outcome("failed", f"the load fell below {100 * stage.failure_ratio:.0f} % of its peak")

    def _why_stopped(self, index: int, attempt: Attempt) -> str:
        stage, mesh = self._structure.stages[index], self._system.mesh
        share = self._cursor[0]["position"] / len(self._schedules[index])
        where = f'at {100 * share:.0f} % of stage "{stage.name}"'
        if attempt.worst_dof < 0:
            return f"the stiffness matrix is singular {where}: some part is free to move"
        place = "on a slipping bar"
        if attempt.worst_dof < mesh.nodes.size:
            place = f"at {messages.position(mesh.nodes[attempt.worst_dof // 3], self._structure.meshing)}"
        if attempt.ran_away:
            return f"no equilibrium {where}: it seems to collapse under its sustained loads, {place}"
        cause = "" if stage.actuators else "; the loads may be more than the structure can carry"
        unbalanced = f"{100 * attempt.residual:.2g} % of the load is unbalanced"
        return f"no equilibrium {where}: {unbalanced}, most {place}{cause}"
