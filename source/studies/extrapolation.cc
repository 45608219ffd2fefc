#include "extrapolation.h"

#include <boost/math/tools/roots.hpp>

namespace Embrittle {

std::optional<Extrapolation> Extrapolation::of(const std::array<double, 3> &sizes,
                                               const std::array<double, 3> &results) {
  const double first = results[0] - results[1], second = results[1] - results[2];
  const auto power = [&](const unsigned int i, const double order) {
    return std::pow(sizes[i] / sizes[2], order);
  };
  const auto mismatch = [&](const double order) {
    return (power(0, order) - power(1, order)) / (power(1, order) - 1) - first / second;
  };
  // Below this order the limit would be several times further off than all change so far.
  constexpr double lowest = 0.25, highest = 30;
  if (first * second <= 0 || mismatch(lowest) > 0)
    return std::nullopt;
  const double order =
      mismatch(highest) <= 0
          ? highest
          : boost::math::tools::bisect(mismatch, lowest, highest,
                                       boost::math::tools::eps_tolerance<double>(40))
                .first;
  const double remainder = second / (power(1, order) - 1);
  return Extrapolation{order, results[2] - remainder, 1.25 * std::abs(remainder)};
}

} // namespace Embrittle
