#pragma once

// A crack that is drawn through the body is a chain of broken nodes. The material between them
// would hold its faces together up to about 5% of the strength, which is more than a long crack
// needs to run. So the cells along it are severed: they are as soft as broken material. All here is
// collective.

#include <embrittle/discretization/places.h>

#include "marked_nodes.h"

namespace Embrittle {

template <int dim>
unsigned int count_marked(const Discretization<dim> &discretization, const NodalVector &marks,
                          const std::size_t cell) {
  const unsigned int *nodes = discretization.nodes().of_cell(cell);
  return std::count_if(nodes, nodes + discretization.per_cell,
                       [&](const unsigned int node) { return marks[node] != 0; });
}

/// 1 at all nodes of the cells that have at `least` so many marked ones.
template <int dim>
NodalVector nodes_of_cells_with(const Discretization<dim> &discretization, const unsigned int least,
                                const NodalVector &marks) {
  NodalVector result(marks.size());
  for (std::size_t c = 0; c < discretization.n_cells(); ++c)
    if (count_marked(discretization, marks, c) >= least)
      for (unsigned int k = 0; k < discretization.per_cell; ++k)
        result[discretization.node_index(c, k)] = 1;
  discretization.nodes().share_maximum(result, 1);
  return result;
}

/// 1 at the points of severed cells, for these conditions on the phase field.
template <int dim>
PointVector find_severed_cells(const Discretization<dim> &discretization,
                               const std::vector<PlacedValue<dim>> &entries) {
  const NodeSpace &nodes = discretization.nodes();

  PointVector severed(discretization.n_points());
  for (const PlacedValue<dim> &entry : entries) {
    NodalVector broken(nodes.n_local);
    if (entry.place.kind == Place<dim>::Kind::defects)
      broken = nodes_in(discretization, entry.place);
    else if (entry.place.parts && entry.value.is_constant() && entry.value.at_time(0) == 1)
      mark_coarse_parts(discretization, *entry.place.parts, broken);
    else
      continue;
    // What fills whole cells is open as it is, and keeps its outline.
    const NodalVector near_void = nodes_of_cells_with(
        discretization, 1, nodes_of_cells_with(discretization, nodes.per_cell, broken));
    for (std::size_t c = 0; c < discretization.n_cells(); ++c)
      if (count_marked(discretization, broken, c) > 0 &&
          count_marked(discretization, near_void, c) == 0)
        for (unsigned int q = 0; q < nodes.per_cell; ++q)
          severed[discretization.point_index(c, q)] = 1;
  }
  return severed;
}

/// 1 at the points of the cells that the defects fill, and of those around: a pit, and no crack.
template <int dim>
PointVector find_voids(const Discretization<dim> &discretization) {
  PointVector is_void(discretization.n_points());
  if (!discretization.specimen.defects)
    return is_void;
  const NodalVector rim =
      nodes_of_cells_with(discretization, discretization.per_cell,
                          nodes_in(discretization, *discretization.specimen.defects));
  for (std::size_t p = 0; p < is_void.size(); ++p)
    is_void[p] = count_marked(discretization, rim, discretization.cell_of_point(p)) > 0 ? 1 : 0;
  return is_void;
}

/// The strain of a severed cell is the opening of the crack, and drives nothing. It takes the
/// largest mean energy of its sound neighbours, so that the phase field goes on through the tip.
template <int dim>
PointVector with_energy_of_neighbours(const Discretization<dim> &discretization,
                                      const PointVector &severed, PointVector energy) {
  const unsigned int n = discretization.per_cell;
  NodalVector most(discretization.nodes().n_local);
  for (std::size_t c = 0; c < discretization.n_cells(); ++c)
    if (severed[discretization.point_index(c, 0)] == 0) {
      double mean = 0;
      for (unsigned int q = 0; q < n; ++q)
        mean += energy[discretization.point_index(c, q)] / n;
      for (unsigned int k = 0; k < n; ++k)
        most[discretization.node_index(c, k)] =
            std::max(most[discretization.node_index(c, k)], mean);
    }
  discretization.nodes().share_maximum(most, 1);
  for (std::size_t c = 0; c < discretization.n_cells(); ++c)
    if (severed[discretization.point_index(c, 0)] != 0) {
      double largest = 0;
      for (unsigned int k = 0; k < n; ++k)
        largest = std::max(largest, most[discretization.node_index(c, k)]);
      for (unsigned int q = 0; q < n; ++q)
        energy[discretization.point_index(c, q)] = largest;
    }
  return energy;
}

} // namespace Embrittle
