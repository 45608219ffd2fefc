"""Finds the flaw in a snapshot: where it is, how it lies, and how wide its damage is."""

from dataclasses import replace
from typing import NamedTuple, Optional

import numpy as np

from .common import BROKEN, Array, Window
from .views import doubled_nodes
from .vtu import Snapshot

AXIS_NAMES = "xyz"


class Flaw(NamedTuple):
    """The directions are unit vectors, and `ahead` may point either way along the ligament."""

    point: Array  # in 2D the tip, in 3D the middle
    ahead: Array
    normal: Array
    has_slit: bool

    def plane(self, snapshot: Snapshot) -> Snapshot:
        """A 3D snapshot, turned so that its section is the plane of the crack."""
        return self._turned(snapshot, [0, 1, 2])

    def across(self, snapshot: Snapshot) -> Snapshot:
        """Likewise, for the section that cuts the front at a right angle."""
        return self._turned(snapshot, [0, 2, 1])

    def _turned(self, snapshot: Snapshot, order: list[int]) -> Snapshot:
        side = snapped(np.cross(self.ahead, self.normal), 0.01)
        directions = np.array([self.ahead, side, self.normal])[order]
        names = [axis_name(direction) or "uvw"[index]
                 for direction, index in zip(directions, order)]
        fields = dict(snapshot.fields)
        if snapshot.is_deformed:
            fields["displacement"] = snapshot.field("displacement") @ directions.T
        return replace(snapshot, points=snapshot.points @ directions.T, fields=fields,
                       level=float(self.point @ directions[2]), axis_names="".join(names))


def find_flaw(snapshot: Snapshot) -> Optional[Flaw]:
    """A crack, a slit, or else the place where the damage gathers."""
    points = snapshot.points
    on_slit = doubled_nodes(points, snapshot.field("displacement"))
    is_open = on_slit | (snapshot.field("phase_field") > BROKEN)
    marked = on_slit | most_damaged(snapshot, 0.9)
    if not marked.any():
        return None
    tip = find_tip(snapshot)
    if tip is None:
        tip = points[on_slit][_tension(snapshot)[on_slit].argmax()]
    normal = _flat_side(points[is_open])
    if normal is None:
        normal = _direction_of_tension(snapshot, tip)
    if snapshot.dimension == 2:
        return Flaw(tip, snapped(np.array([normal[1], -normal[0]])), normal, bool(on_slit.any()))
    ahead = _way_into_the_body(points[marked], points.reshape(-1, 3), normal,
                               is_only_front=not is_open.any())
    directions = np.array([ahead, np.cross(ahead, normal), normal])
    return Flaw(_middle(points[marked], points.reshape(-1, 3), directions, tip), ahead, normal,
                bool(on_slit.any()))


def find_most_strained(snapshot: Snapshot) -> Optional[Flaw]:
    """The middle of a neck or the root of a round tip, in 2D, where no damage marks them."""
    strain = snapshot.fields.get("plastic_strain")
    if strain is None or not strain.max() > 0:
        return None
    core = snapshot.points[strain > 0.9 * strain.max()]
    point = core[np.linalg.norm(core - Window.around(core).centre, axis=1).argmin()]
    normal = _direction_of_tension(snapshot, point, percent=0)
    return Flaw(point, snapped(np.array([normal[1], -normal[0]])), normal, False)


def most_damaged(snapshot: Snapshot, fraction: float) -> Array:
    """Marks the points above a fraction of the damage's range; none if it is nearly uniform."""
    damage = snapshot.field("phase_field")
    spread = np.ptp(damage)
    gathers = spread > 0.01 or spread > max(0.9 * damage.max(), 1e-4)
    marks: Array = (damage > damage.min() + fraction * spread) & gathers
    return marks


def find_tip(snapshot: Snapshot) -> Optional[Array]:
    """The point of nearly the most damage that is nearest to the tension that drives it."""
    core = snapshot.points[most_damaged(snapshot, 0.98)]
    if not len(core):
        return None
    drive = _tension(snapshot) * snapshot.field("phase_field")
    target = (snapshot.points.reshape(-1, snapshot.dimension)[drive.argmax()] if drive.any()
              else np.median(core, axis=0))
    tip: Array = core[np.linalg.norm(core - target, axis=1).argmin()]
    return tip


def damage_width(snapshot: Snapshot) -> float:
    """About the length scale, which the parameters may give only as a formula."""
    count = len(snapshot.points)
    damage = snapshot.field("phase_field").reshape(count, -1)
    is_in = most_damaged(snapshot, 0.5).reshape(count, -1).any(axis=1)
    sizes = np.ptp(snapshot.points[is_in].reshape(is_in.sum(), -1, snapshot.dimension), axis=1)
    slopes = np.ptp(damage[is_in], axis=1) / sizes.max(axis=1)
    return float(np.ptp(damage) / max(np.percentile(slopes, 90), slopes.max() / 10))


def snapped(direction: Array, degrees: float = 8) -> Array:
    """A unit vector whose largest component is positive; an axis, if it is near one."""
    largest = np.abs(direction).argmax()
    unit: Array = direction / np.linalg.norm(direction) * np.sign(direction[largest])
    if unit[largest] > np.cos(np.radians(degrees)):
        unit = np.eye(len(unit))[largest]
    return unit


def axis_name(direction: Array) -> str:
    """Empty if the direction is along no axis."""
    return AXIS_NAMES[int(np.abs(direction).argmax())] if np.count_nonzero(direction) == 1 else ""


def _tension(snapshot: Snapshot) -> Array:
    stress = snapshot.fields.get("hydrostatic_stress", np.zeros(snapshot.points.shape[:-1]))
    tension: Array = np.maximum(stress, 0)
    return tension


def _flat_side(points: Array) -> Optional[Array]:
    """The normal of the points, if they lie near one line in 2D or one plane in 3D."""
    if len(points) <= points.shape[1]:
        return None
    variances, directions = np.linalg.eigh(np.cov(np.unique(points, axis=0).T, bias=True))
    is_flat = variances[1] > max(20 * variances[0], 1e-9 * variances[-1])
    return snapped(directions[:, 0]) if is_flat else None


def _direction_of_tension(snapshot: Snapshot, tip: Array, percent: float = 10) -> Array:
    """That of the largest principal stress in so many of the nodes, those nearest the tip."""
    names = AXIS_NAMES[:snapshot.dimension]
    distances = np.linalg.norm(snapshot.points - tip, axis=-1)
    # Broken material has no stress to tell by, and a few nodes may lie on one side.
    is_near = distances <= np.percentile(distances, percent)
    stress = np.array([[snapshot.fields.get(f"stress_{min(i, j)}{max(i, j)}", 0 * distances)
                        [is_near].mean() for j in names] for i in names])
    direction = np.linalg.eigh(stress)[1][:, -1] if stress.any() else np.eye(len(names))[1]
    return snapped(direction, 20)


def _way_into_the_body(flaw: Array, body: Array, normal: Array, is_only_front: bool) -> Array:
    """In the plane of a flaw: away from the one surface that it meets, or else its short way.

    A crack on a plane of symmetry shows only by the damage along its front.
    """
    first = np.eye(3)[np.abs(normal).argmin()]
    first = snapped(first - (first @ normal) * normal, 0.01)

    def rank(direction: Array) -> tuple[int, float]:
        meets = len(_surfaces_met(flaw @ direction, body @ direction))
        return 0 if is_only_front else (1, 0, 2)[meets], float(np.ptp(flaw @ direction))

    return min(first, snapped(np.cross(first, normal), 0.01), key=rank)


def _surfaces_met(flaw: Array, body: Array) -> list[float]:
    """The ends of the body that a flaw reaches, in one coordinate."""
    return [float(end) for end in (body.min(), body.max())
            if np.abs(flaw - end).min() <= 1e-3 * np.ptp(flaw)]


def _middle(flaw: Array, body: Array, directions: Array, tip: Array) -> Array:
    """The middle of the flaw, at the height of the tip; the tip, if there are several flaws."""
    local = flaw @ directions.T
    middle = (local.min(axis=0) + local.max(axis=0)) / 2
    middle[2] = tip @ directions[2]
    if len(ends := _surfaces_met(local[:, 1], body @ directions[1])) == 1:
        middle[1] = ends[0]  # a plane of symmetry halves the flaw
    is_hit = np.abs(local[:, 1] - middle[1]).min() <= 0.15 * np.ptp(local[:, 1])
    point: Array = middle @ directions if is_hit else tip
    return point
