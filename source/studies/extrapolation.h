#pragma once

#include <array>
#include <optional>

namespace Embrittle {

/// Richardson's extrapolation.
struct Extrapolation {
  double order, value;
  double error; ///< of the finest result: its distance from `value`, with Roache's factor of 1.25

  /// From results at three falling sizes. Nothing unless they approach a limit from one side.
  static std::optional<Extrapolation> of(const std::array<double, 3> &sizes,
                                         const std::array<double, 3> &results);
};

} // namespace Embrittle
