#pragma once

#include <embrittle/discretization/discretization.h>

#include "problems/finest_cell.h"

namespace Embrittle {

/// The parameter `path`: the share of an energy that one cell's error may have. If it is automatic,
/// it is `usual` in 2D, and tighter where the case asks for finer cracks.
template <int dim>
double error_tolerance(const Parameters &parameters, const std::string &path, const double usual) {
  constexpr double looser_in_3d = 10; // where each halving costs twice as much again
  const double fineness = mesh_fineness(parameters);
  return parameters.number_unless_automatic(path).value_or(
      (dim == 2 ? usual : looser_in_3d * usual) / std::max(1.0, fineness * fineness));
}

/// The size at which the energy of a cell's error would be `share` of what it is. No cell is asked
/// to get smaller than `smallest`.
template <int dim>
double size_for_error(const Discretization<dim> &discretization, const std::size_t cell,
                      const double share, const double smallest) {
  const double size = discretization.cell_sizes[cell];
  return std::max(size * std::pow(share, 1. / (2 * discretization.degree + dim)),
                  std::min(size, smallest));
}

} // namespace Embrittle
