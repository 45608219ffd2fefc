#pragma once

#include <embrittle/geometry/specimen.h>
#include <embrittle/problems/material.h>

namespace Embrittle {

/// Cells come in sizes that differ by factors of two. To halve one that is only a little too large
/// would multiply the cost for nothing.
constexpr double size_allowance = 1.05;

/// How many times closer the nodes along a crack are than an eighth of the length scale. Other
/// tolerances follow it, so that one parameter refines the whole mesh.
inline double mesh_fineness(const Parameters &parameters) {
  return cells_per_length_scale(parameters) * parameters.integer("Solver/Polynomial degree") / 8;
}

/// The size down to which cells along a crack are split.
inline double finest_cell_size(const Parameters &parameters) {
  return size_allowance * crack_cell_size(parameters);
}

/// That, or a share of the body if nothing can break. A singular corner would be refined for ever.
template <int dim>
double smallest_useful_size(const Parameters &parameters, const Specimen<dim> &specimen) {
  const double size = finest_cell_size(parameters);
  return std::isfinite(size)
             ? size
             : specimen.longest_extent() / ((dim == 2 ? 2048 : 64) * mesh_fineness(parameters));
}

/// The size at the tip of a wet crack.
template <int dim>
double finest_wet_cell_size(const Parameters &parameters) {
  return finest_cell_size(parameters) / (dim == 2 ? 4 : 1);
}

} // namespace Embrittle
