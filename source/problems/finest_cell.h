#pragma once

#include <embrittle/geometry/specimen.h>
#include <embrittle/problems/material.h>

namespace Embrittle {

/// Cells come in sizes that differ by factors of two. To halve one that is only a little too large
/// would multiply the cost for nothing.
constexpr double size_allowance = 1.05;

/// A cell is merged if it may be this many times as large, lest it be split again at once.
constexpr double room_to_merge = 2.6;

/// A front starts with no width, so cells and steps must meet halfway. A step of under this many
/// h^2 / D undershoots on cells of size h, and cells need be no finer than so many sqrt(D t).
constexpr double least_fourier_number = 0.15, cell_per_front_width = 2.6;

/// The default at degree 2, for which the other sizes are given.
constexpr double usual_cells_per_length_scale = 4;

/// How many times closer the nodes along a crack are than an eighth of the length scale. Other
/// tolerances follow it, so that one parameter refines the whole mesh.
inline double mesh_fineness(const Parameters &parameters) {
  return cells_per_length_scale(parameters) * parameters.integer("Solver/Polynomial degree") /
         (2 * usual_cells_per_length_scale);
}

/// The size down to which cells along a crack are split.
inline double finest_cell_size(const Parameters &parameters) {
  return size_allowance * crack_cell_size(parameters);
}

/// That, or a share of the body if nothing can break. A singular corner would be refined for ever.
template <int dim>
double smallest_useful_size(const Parameters &parameters, const Specimen<dim> &specimen) {
  constexpr double most_across = dim == 2 ? 2048 : 64; // what a laptop affords
  const double size = finest_cell_size(parameters);
  return std::isfinite(size)
             ? size
             : specimen.longest_extent() / (most_across * mesh_fineness(parameters));
}

/// The size at the tip of a wet crack.
template <int dim>
double finest_wet_cell_size(const Parameters &parameters) {
  constexpr double finer = dim == 2 ? 4 : 1; // in 3D, that would be too many cells
  return finest_cell_size(parameters) / finer;
}

} // namespace Embrittle
