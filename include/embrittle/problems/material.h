#pragma once

// The parameters that more than one problem reads.

#include <embrittle/problems/problem.h>

namespace Embrittle {

void declare_material_parameters(Parameters &parameters);

/// Whether the case has a phase field.
bool can_break(const Parameters &parameters);

/// Infinite if the case gives none.
double shortest_length_scale(const Parameters &parameters);

/// The size of cells along a crack where the length scale is shortest; infinite if nothing can
/// break.
double crack_cell_size(const Parameters &parameters);

/// The length scale over the size of cells along a crack.
double cells_per_length_scale(const Parameters &parameters);

template <int dim>
std::vector<PlacedValue<dim>> required_by_region(const ProblemContext<dim> &context,
                                                 const std::string &path) {
  auto values = context.discretization.specimen.values_by_region(path);
  if (values.empty())
    context.parameters.fail_as_missing(path);
  return values;
}

} // namespace Embrittle
