#pragma once

// Published factors F of K = F sigma sqrt(pi a). Each takes the depth of the crack over the wall.

#include <array>

namespace Embrittle::Handbook {

/// An edge crack in a long strip (Tada, Paris and Irwin 2000).
double strip_in_tension(double depth);
/// The same, in pure bending (Guinea, Pastor, Planas and Elices 1998).
double strip_in_bending(double depth);

/// A bar in three-point bending, whose span is four times its width (ASTM E399).
double three_point_bar(double depth);

/// For a long axial flaw in a pipe, under the stresses 1, x / a and (x / a)^2 on its faces (API
/// 579, table 9B.10). The table reaches a depth of 0.8, and a wall as thick as the inner radius.
std::array<double, 3> axial_flaw(double depth, double wall_over_radius, bool is_inside);

/// For a flaw right round a pipe in tension: the strip, as a line spring in a cylindrical shell
/// (Rice and Levy 1972), with a factor for the curvature of the wall.
double circumferential_flaw(double depth, double wall_over_mean_radius, bool is_inside);

/// At the deepest point of a half ellipse in a plate, in tension and in bending (Newman and Raju
/// 1981). `aspect` is its depth over its half length, and `spread` its length over the width.
std::array<double, 2> surface_crack(double depth, double aspect, double spread);

} // namespace Embrittle::Handbook
