#pragma once

#include "front_tips.h"

namespace Embrittle {

/// Throws RunError if a front grows by a shear that it cannot follow: in 3D it would turn out of
/// its plane, and between faces that are pressed together friction would decide.
template <int dim>
void require_openings(const CrackFront<dim> &front, const std::vector<FrontTip> &tips,
                      const GrowthRates &rates, const double time) {
  constexpr double telling_growth = 0.02; // of the room; a crack that stands still may be sheared
  struct Sums {
    double opening = 0, shear = 0, growth = 0;
    std::size_t fastest = 0;
  };
  // The modes scatter along a front, so each is judged as a whole.
  std::map<unsigned int, Sums> fronts;
  for (std::size_t i = 0; i < tips.size(); ++i) {
    const FrontPoint<dim> &point = front.points[i];
    const double growth = rates.growth(tips[i].tip, 0, time) / point.room;
    Sums &sums = fronts[point.crack];
    sums.opening += point.length * growth * tips[i].opening;
    sums.shear += point.length * growth * tips[i].shear;
    if (growth > sums.growth)
      std::tie(sums.growth, sums.fastest) = std::pair(growth, i);
  }
  for (const auto &[number, sums] : fronts) {
    const bool is_shut = sums.opening < -slight_shear * sums.shear;
    if (sums.growth < telling_growth ||
        !(is_shut || (dim == 3 && sums.shear > slight_shear * sums.opening)))
      continue;
    throw RunError(
        "The crack front at " + format_point(front.points[sums.fastest].position) +
        (is_shut ? " is sheared while its faces are pressed together. Their friction decides how "
                   "it grows, and a growth law does not know that. Check the signs of the loads, "
                   "and the direction of the crack."
                 : " is sheared, and would turn out of its plane, which it cannot do in 3D. Draw "
                   "its projection on the plane normal to the largest tension, as BS 7910 has "
                   "it."));
  }
}

} // namespace Embrittle
