#pragma once

#include <embrittle/discretization/places.h>

#include "hardening.h"

namespace Embrittle {

/// The inputs of the laws at the quadrature points. Collective.
template <int dim>
std::array<PointVector, Hardening::n_inputs>
hardening_at_points(const Discretization<dim> &discretization, const Hardening &hardening) {
  std::array<PointVector, Hardening::n_inputs> inputs;
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    std::vector<PlacedValue<dim>> entries;
    for (const auto &[region, value] : hardening.by_region[k])
      entries.push_back({discretization.specimen.region(Hardening::paths[k], region), value});
    inputs[k] = values_at_points(discretization, entries);
  }
  return inputs;
}

} // namespace Embrittle
