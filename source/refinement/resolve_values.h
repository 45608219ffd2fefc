#pragma once

#include <embrittle/discretization/discretization.h>

#include "problems/finest_cell.h"

namespace Embrittle {

/// Lowers the `sizes` until a complete `field` is within `allowed` of the `exact` values, at the
/// default cells, but not below `smallest`. Its error goes with the size to the power `order`.
template <int dim>
void resolve_values(const Parameters &parameters, const Discretization<dim> &discretization,
                    const PointVector &exact, const NodalVector &field, const double allowed,
                    const unsigned int order, const double smallest, std::vector<double> &sizes) {
  const double fineness = mesh_fineness(parameters);
  PointVector values;
  discretization.evaluate(field, 1, 0, &values, nullptr);
  std::vector<double> errors(sizes.size());
  for (std::size_t p = 0; p < exact.size(); ++p) {
    double &error = errors[discretization.cell_of_point(p)];
    error = std::max(error, std::abs(exact[p] - values[p]) * fineness * fineness);
  }
  for (std::size_t c = 0; c < sizes.size(); ++c)
    if (const double size = discretization.cell_sizes[c]; errors[c] > 0)
      sizes[c] = std::min(sizes[c], std::max(size * std::pow(allowed / errors[c], 1. / order),
                                             std::min(size, smallest)));
}

} // namespace Embrittle
