#pragma once

#include <embrittle/materials/energy_split.h>

namespace Embrittle {

/// What drives the cohesive model: <sigma_1>^2 / 2E, of the largest undamaged principal stress.
inline double principal_stress_energy(const double largest, const LameConstants material) {
  const double young =
      material.mu * (3 * material.lambda + 2 * material.mu) / (material.lambda + material.mu);
  return largest > 0 ? largest * largest / (2 * young) : 0;
}

} // namespace Embrittle
