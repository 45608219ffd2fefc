"""Which pictures the fields of a run get, and at which steps."""

from dataclasses import replace
from functools import cached_property
from typing import Iterator, NamedTuple, Optional, Sequence

import numpy as np

from .animation import Film, make_film
from .chart import Picture
from .common import BROKEN, varies
from .curves import is_ramp
from .flaw import Flaw, find_flaw, find_most_strained
from .lines import Line, ligament_line, steepest_line
from .pictures import DEFORMED, Captioned, field_figure, mesh_figure, sections_figure
from .profiles import profile_figure
from .quantities import time_labels
from .rates import temperature_spread
from .results import Run, WrittenStep
from .vtu import Snapshot
from .wall import find_wall

MOST_PROFILES = 6


class Wishes(NamedTuple):
    """What the command line asks for."""

    step: Optional[WrittenStep]  # if not the last
    fields: Sequence[str]  # further ones
    line: Optional[Line]
    frames: int
    may_deform: bool = True


class FieldPictures:
    """Those of a run that wrote fields. A field that is the same everywhere gets none."""

    def __init__(self, run: Run, wishes: Wishes) -> None:
        self.run, self.wishes = run, wishes
        self.shown = wishes.step or run.find_step()
        # The flaw is found under load: a slit shows only when open, and a tip only before failure.
        self.loaded = run.step_with_largest("elastic_energy")
        self._snapshots: dict[WrittenStep, Snapshot] = {}

    def __iter__(self) -> Iterator[Picture]:
        note = DEFORMED * self._read(self.shown).is_deformed
        for picture in self._pictures():
            yield picture._replace(caption=picture.caption + note * picture.is_field)

    def _pictures(self) -> Iterator[Picture]:
        run, chosen, last = self.run, self.wishes.step, self._at(self.shown)
        if profiles := self._profiles():
            yield profiles
        is_3d = last[0][1].dimension == 3
        growing = _half_grown_step(run) if is_3d and not chosen else None
        caption = ("The cells that the crack has severed, in which the phase field is 1."
                   if run.has_sharp_cracks else "The phase field, which is 1 in a crack.")
        yield from self._field("crack", caption, "phase_field", self._at(growing, self.shown))
        if is_3d:
            yield from self._sections(growing)
        for name in self.wishes.fields:
            yield Picture(f"field_{name}", f"The field {name}.", field_figure(name, last), True)
        yield from self._field("plastic_strain", "The equivalent plastic strain.",
                               "plastic_strain", last)
        yield from self._field("fatigue_history", "The fatigue history.", "fatigue_history", last)
        if temperature_spread(run).any():
            yield from self._field("temperature", "The temperature.", "temperature",
                                   self._at(chosen or _most_uneven_step(run)))
        yield from self._field("hydrogen", "The hydrogen concentration.", "concentration",
                               self._hydrogen_steps())
        yield Picture("mesh", "The mesh.", mesh_figure(*last[0]), True)

    def film(self) -> Optional[Film]:
        steps = self.run.telling_steps(self.wishes.frames)
        if len(steps) < 3:
            return None
        loaded = self._read(self.loaded)
        if loaded.dimension == 3 and self._flaw:
            plane = self._flaw.plane
            return make_film(self.run, steps, loaded, lambda each: plane(self._as_wished(each)))
        return make_film(self.run, steps, loaded, self._as_wished)

    @cached_property
    def _flaw(self) -> Optional[Flaw]:
        snapshot = self._read(self.loaded)
        wall = find_wall(self.run) if self.run.has_sharp_cracks else None
        if wall and snapshot.dimension == 3 and not wall.is_through and np.isfinite(wall.mouth):
            # A plane fitted to the severed cells would cut through the larger ones only.
            depth = self.run.column("crack_length").max(initial=0)
            return Flaw(np.array([wall.mouth + wall.sign * depth / 2, 1e-4 * depth, 1e-4 * depth]),
                        np.array([1.0, 0, 0]), np.array([0, 1.0, 0]), True)
        return find_flaw(snapshot)

    def _neck_or_tip(self) -> Optional[Flaw]:
        has_one = self.run.column("area_reduction").any() or self.run.column("tip_opening").any()
        return find_most_strained(self._read(self.shown)) if has_one else None

    def _read(self, step: WrittenStep) -> Snapshot:
        if step not in self._snapshots:
            self._snapshots[step] = self._as_wished(step.read())
        return self._snapshots[step]

    def _as_wished(self, snapshot: Snapshot) -> Snapshot:
        return replace(snapshot, may_deform=self.wishes.may_deform)

    def _is_unfinished(self, step: WrittenStep) -> bool:
        """Under a force, the last step shows the crack on its way, beside older fields."""
        return (not self.wishes.step and self.run.summary.get("status") == "broke"
                and step.number > self.run.column("step").max(initial=0))

    def _at(self, *steps: Optional[WrittenStep]) -> Captioned:
        """In 3D, the section goes through the flaw."""
        level = self._flaw.point[2] if self._flaw and len(self._flaw.point) == 3 else None
        return [(step.caption + ", with the crack still on its way" * self._is_unfinished(step),
                 replace(self._read(step), level=level))
                for step in dict.fromkeys(steps) if step]

    @staticmethod
    def _field(picture: str, caption: str, name: str, captioned: Captioned) -> Iterator[Picture]:
        if shown := _varying(name, captioned):
            yield Picture(picture, caption, field_figure(name, shown), True)

    def _hydrogen_steps(self) -> Captioned:
        earlier = None if self.wishes.step else _most_telling_step(self.run)
        if not earlier or earlier == self.shown or self._is_unfinished(self.shown):
            return self._at(earlier or self.shown)
        reasons = ("Nearest the peak force" if is_ramp(self.run) else "Most uneven", "Last")
        return [(f"{reason}\n{caption}", snapshot)
                for reason, (caption, snapshot) in zip(reasons, self._at(earlier, self.shown))]

    def _sections(self, growing: Optional[WrittenStep]) -> Iterator[Picture]:
        if not self._flaw:
            return
        first = self.run.written_steps[0]
        start = first if self.run.value_at("phase_field_max", first) > BROKEN else self.loaded
        steps = [self.shown] if self.wishes.step else sorted(
            filter(None, (start, growing, self.shown)), key=lambda step: step.number)
        for picture, caption, name, captioned in (
                ("sections", "The phase field", "phase_field", self._at(*steps)),
                ("hydrogen_sections", "The hydrogen, and in red any crack front,", "concentration",
                 self._hydrogen_steps())):
            if name == "phase_field" and self.run.has_sharp_cracks:
                continue  # the fronts show it better
            if shown := _varying(name, captioned):
                slit = " The slit is grey." if self._flaw.has_slit else ""
                yield Picture(picture, f"{caption} in sections through the flaw.{slit}",
                              sections_figure(name, shown, self._flaw), True)

    def _profiles(self) -> Optional[Picture]:
        steps = [self.shown]
        if not self.wishes.step:
            steps = sorted({*self.run.telling_steps(MOST_PROFILES), self.loaded},
                           key=lambda step: step.number)
        snapshots = [_only_the_crack(self._read(step)) if self._is_unfinished(step)
                     else self._read(step) for step in steps]
        if self.run.has_sharp_cracks and "phase_field" not in self.wishes.fields:
            snapshots = [_without_the_crack(snapshot) for snapshot in snapshots]
        line, where = self.wishes.line, "the given line"
        if not line and (flaw := self._flaw or self._neck_or_tip()):
            line, where = ligament_line(self._read(self.loaded), flaw), "the ligament"
        for name in ("concentration", "temperature", "hydrostatic_stress"):
            if not line and (uneven := _varying(name, [("", each) for each in snapshots])):
                line = steepest_line(uneven[len(uneven) // 2][1], name)
                where = "a line through the body"
        labels = [f"{time}, step {step.number}"
                  for time, step in zip(time_labels([step.time for step in steps]), steps)]
        figure = line and profile_figure(line, list(zip(labels, snapshots)), self.wishes.fields)
        return Picture("profiles", f"The fields along {where}.", figure) if figure else None


def _only_the_crack(snapshot: Snapshot) -> Snapshot:
    return replace(snapshot, fields={name: values if name == "phase_field" else values * np.nan
                                     for name, values in snapshot.fields.items()})


def _without_the_crack(snapshot: Snapshot) -> Snapshot:
    return replace(snapshot, fields={name: values for name, values in snapshot.fields.items()
                                     if name != "phase_field"})


def _varying(name: str, captioned: Captioned) -> Captioned:
    """Those that would not be of one colour, on a scale that they share."""
    ranges = [np.ptp(snapshot.fields[name]) if name in snapshot.fields
              and varies(snapshot.fields[name]) else 0 for _, snapshot in captioned]
    return [each for each, own in zip(captioned, ranges) if own > 0.04 * max(ranges)]


def _half_grown_step(run: Run) -> Optional[WrittenStep]:
    """A step at which the crack has a front, which is gone after separation."""
    if len(run.written_steps) < 3 or not run.column("crack_area").any():
        return None
    area: dict[int, float] = dict(zip(run.column("step"), run.column("crack_area")))
    halfway = (min(area.values()) + max(area.values())) / 2
    return min(run.written_steps[1:-1], key=lambda step: abs(area.get(step.number, 0) - halfway))


def _most_uneven_step(run: Run) -> WrittenStep:
    """The last step with over half of the run's largest difference in temperature."""
    spread = temperature_spread(run)
    uneven = set(run.column("step")[np.flatnonzero(spread >= spread.max(initial=0) / 2)])
    return next((step for step in reversed(run.written_steps) if step.number in uneven),
                run.find_step())


def _most_telling_step(run: Run) -> Optional[WrittenStep]:
    """A step that shows the hydrogen gathered at the tip, which disperses after separation."""
    if is_ramp(run):
        return run.step_with_largest("force")
    differences = dict(zip(run.column("step"),
                           run.column("concentration_max") - run.column("concentration_min")))
    most = max(differences.get(step.number, 0) for step in run.written_steps)
    last = run.written_steps[-1]
    # The last of its kind: the first has the hydrogen only on the surface.
    return next(step for step in reversed(run.written_steps)
                if differences.get(step.number, 0) >= (0.8 if step == last else 0.98) * most)
