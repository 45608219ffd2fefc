#pragma once

#include <embrittle/base/constants.h>

#include <cmath>

namespace Embrittle {

/// Of hydrogen gas, in MPa, by the Abel-Noble equation of state.
inline double fugacity(const double pressure, const double temperature) {
  constexpr double covolume = 15840; // mm^3/mol
  return pressure * std::exp(pressure * covolume / (gas_constant * temperature));
}

} // namespace Embrittle
