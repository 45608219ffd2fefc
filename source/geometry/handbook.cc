#include "handbook.h"

#include <algorithm>
#include <cmath>

namespace Embrittle::Handbook {
namespace {
/// By the wall over the inner radius: G0, G1 and G2, each at the depths 0.2, 0.4, 0.6 and 0.8.
using AxialTable = std::array<std::array<double, 12>, 8>;
constexpr std::array<double, 8> axial_walls = {0.001, 0.01, 0.025, 0.05, 0.1, 0.2, 1. / 3, 1};
constexpr std::array<double, 3> shallow_factors = {1.12, 0.682, 0.5245};
constexpr AxialTable axial_inside = {
    {{1.363, 2.107, 4.024, 11.69, 0.7758, 1.06, 1.76, 4.448, 0.5772, 0.7346, 1.112, 2.518},
     {1.356, 2.088, 3.924, 10.55, 0.772, 1.052, 1.723, 4.054, 0.5746, 0.7298, 1.092, 2.315},
     {1.352, 2.064, 3.78, 9.046, 0.7707, 1.042, 1.67, 3.527, 0.5738, 0.7245, 1.063, 2.039},
     {1.346, 2.028, 3.574, 7.389, 0.7683, 1.029, 1.595, 2.947, 0.5726, 0.7173, 1.023, 1.736},
     {1.333, 1.958, 3.223, 5.544, 0.7632, 1.002, 1.466, 2.301, 0.5698, 0.7025, 0.9537, 1.399},
     {1.307, 1.833, 2.734, 3.941, 0.7535, 0.9549, 1.288, 1.74, 0.5643, 0.6764, 0.8575, 1.106},
     {1.277, 1.697, 2.344, 3.056, 0.7422, 0.9037, 1.146, 1.431, 0.5584, 0.6483, 0.7815, 0.9448},
     {1.159, 1.324, 1.553, 1.937, 0.6987, 0.7631, 0.8564, 1.039, 0.5349, 0.5712, 0.6254, 0.7403}}};
constexpr AxialTable axial_outside = {
    {{1.362, 2.106, 4.024, 11.91, 0.7754, 1.059, 1.76, 4.532, 0.5771, 0.7341, 1.112, 2.566},
     {1.356, 2.087, 3.923, 10.53, 0.7722, 1.051, 1.723, 4.046, 0.5747, 0.7293, 1.092, 2.309},
     {1.353, 2.059, 3.783, 9.073, 0.7709, 1.039, 1.671, 3.535, 0.574, 0.7216, 1.064, 2.042},
     {1.348, 2.028, 3.584, 7.522, 0.7691, 1.029, 1.599, 2.993, 0.573, 0.7171, 1.025, 1.76},
     {1.339, 1.964, 3.27, 5.84, 0.7652, 1.005, 1.484, 2.404, 0.5708, 0.7037, 0.9631, 1.453},
     {1.324, 1.862, 2.865, 4.413, 0.7597, 0.9649, 1.336, 1.904, 0.5676, 0.6814, 0.8833, 1.192},
     {1.311, 1.769, 2.577, 3.652, 0.755, 0.9302, 1.232, 1.636, 0.5651, 0.6626, 0.8271, 1.052},
     {1.285, 1.582, 2.029, 2.779, 0.7464, 0.8605, 1.029, 1.325, 0.5608, 0.6247, 0.7179, 0.8867}}};

/// Through the five depths of a row. Over the strip's factor, they vary little.
double along_depth(const std::array<double, 12> &row, const std::size_t power, const double depth) {
  const double position = 5 * std::min(depth, 0.8);
  double logarithm = 0;
  for (int i = 0; i < 5; ++i) {
    double term = std::log((i == 0 ? shallow_factors[power] : row[4 * power + i - 1]) /
                           strip_in_tension(0.2 * i));
    for (int j = 0; j < 5; ++j)
      term *= j == i ? 1 : (position - j) / (i - j);
    logarithm += term;
  }
  const double rise = row[4 * power + 3] / row[4 * power + 2]; // which goes on beyond the table
  return std::exp(logarithm) * strip_in_tension(position / 5) *
         std::pow(rise, 5 * depth - position);
}
} // namespace

double strip_in_tension(const double depth) {
  const double angle = M_PI_2 * depth;
  return (depth > 0 ? std::sqrt(std::tan(angle) / angle) : 1) / std::cos(angle) *
         (0.752 + 2.02 * depth + 0.37 * std::pow(1 - std::sin(angle), 3));
}

double strip_in_bending(const double depth) {
  return (1.99 + depth * (0.83 + depth * (-0.31 + 0.14 * depth))) /
         (std::sqrt(M_PI) * (1 + 3 * depth) * std::pow(1 - depth, 1.5));
}

double three_point_bar(const double depth) {
  return (1.99 - depth * (1 - depth) * (2.15 - 3.93 * depth + 2.7 * depth * depth)) /
         (std::sqrt(M_PI) * (1 + 2 * depth) * std::pow(1 - depth, 1.5));
}

std::array<double, 3> axial_flaw(const double depth, const double wall_over_radius,
                                 const bool is_inside) {
  const AxialTable &table = is_inside ? axial_inside : axial_outside;
  const std::size_t upper =
      std::lower_bound(axial_walls.begin() + 1, axial_walls.end() - 1, wall_over_radius) -
      axial_walls.begin();
  // The ring resists the opening as a spring, whose stiffness goes with the wall over the radius.
  const auto stiffness = [&](const double wall) { return wall / (1 + wall); };
  const double share = (stiffness(wall_over_radius) - stiffness(axial_walls[upper - 1])) /
                       (stiffness(axial_walls[upper]) - stiffness(axial_walls[upper - 1]));
  std::array<double, 3> factors{};
  for (std::size_t power = 0; power < factors.size(); ++power)
    factors[power] = 1 / ((1 - share) / along_depth(table[upper - 1], power, depth) +
                          share / along_depth(table[upper], power, depth));
  return factors;
}

double circumferential_flaw(const double depth, const double wall_over_mean_radius,
                            const bool is_inside) {
  // The turn of the cracked strip under a tension and under a moment, by Castigliano's theorem.
  double by_tension = 0, by_moment = 0;
  constexpr int n = 200;
  for (int i = 0; i < n; ++i) {
    const double x = depth * (i + 0.5) / n, weight = M_PI * x * strip_in_bending(x) * depth / n;
    by_tension += weight * strip_in_tension(x);
    by_moment += weight * strip_in_bending(x);
  }
  const double decay = 1.285 * std::sqrt(wall_over_mean_radius); // over a wall, at nu = 0.3
  const double restraint = by_tension / (by_moment + 1 / (3 * decay));
  // The crack opens most at its mouth, and its front is a circle of another length.
  const double outwards = is_inside ? wall_over_mean_radius : -wall_over_mean_radius;
  return (strip_in_tension(depth) - restraint * strip_in_bending(depth)) *
         std::sqrt((1 - outwards / 2) / (1 + outwards * (depth - 0.5)));
}

std::array<double, 2> surface_crack(const double depth, const double aspect, const double spread) {
  const double q = 1 + 1.464 * std::pow(aspect, 1.65), square = depth * depth;
  const double series =
      1.13 - 0.09 * aspect + (-0.54 + 0.89 / (0.2 + aspect)) * square +
      (0.5 - 1 / (0.65 + aspect) + 14 * std::pow(1 - aspect, 24)) * square * square;
  const double tension = series / std::sqrt(q * std::cos(M_PI_2 * spread * std::sqrt(depth)));
  const double bending =
      1 - (1.22 + 0.12 * aspect) * depth +
      (0.55 - 1.05 * std::pow(aspect, 0.75) + 0.47 * std::pow(aspect, 1.5)) * square;
  return {tension, tension * bending};
}

} // namespace Embrittle::Handbook
