#pragma once

#include <cstddef>
#include <vector>

namespace Embrittle {

/// The places of a cycle's two ends in a history.
struct Loop {
  std::size_t peak, valley;
};

/// The cycles of a history that repeats, by ASTM E1049's rainflow rule for such histories. Each
/// turning point ends up in exactly one.
std::vector<Loop> count_rainflow(const std::vector<double> &values);

} // namespace Embrittle
