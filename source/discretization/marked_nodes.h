#pragma once

// Finding the nodes at points and in parts of the coarse mesh. All of this is collective.

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// Whether this rank is the first of those with the smallest value, and that value.
inline std::pair<bool, double> has_minimum(const double value, MPI_Comm communicator) {
  struct {
    double value;
    int rank;
  } best{value, static_cast<int>(dealii::Utilities::MPI::this_mpi_process(communicator))};
  const int rank = best.rank;
  MPI_Allreduce(MPI_IN_PLACE, &best, 1, MPI_DOUBLE_INT, MPI_MINLOC, communicator);
  return {best.rank == rank, best.value};
}

/// Of each rank's value with its point, the largest.
template <int dim>
std::pair<double, dealii::Point<dim>>
largest_of_ranks(const std::pair<double, dealii::Point<dim>> &own, MPI_Comm communicator) {
  const auto range = dealii::Utilities::MPI::min_max_avg(own.first, communicator);
  return {range.max, dealii::Utilities::MPI::broadcast(communicator, own.second, range.max_index)};
}

/// On the rank that owns it.
template <int dim>
void mark_nearest_node(const Discretization<dim> &discretization, const dealii::Point<dim> &point,
                       NodalVector &marks) {
  double shortest = std::numeric_limits<double>::max();
  std::size_t nearest = 0;
  for (std::size_t i = 0; i < discretization.nodes().n_owned; ++i)
    if (const double distance = point.distance(discretization.node_positions[i]);
        distance < shortest && !discretization.nodes().is_hanging(i)) {
      shortest = distance;
      nearest = i;
    }
  if (has_minimum(shortest, discretization.communicator).first)
    marks[nearest] = 1;
}

template <int dim>
void mark_coarse_parts(const Discretization<dim> &discretization, const CoarseParts<dim> &parts,
                       NodalVector &marks) {
  const auto unit_nodes = unit_lattice<dim>(discretization.degree + 1, 0);
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    // A bit for each direction, if the cell reaches that end of its ancestor.
    unsigned int at_start = ~0U, at_end = ~0U;
    auto cell = discretization.cells[c];
    for (; cell->level() > 0; cell = cell->parent()) {
      const unsigned int child = cell->parent()->child_iterator_to_index(cell);
      at_start &= ~child;
      at_end &= child;
    }
    const auto bits = parts.by_cell.find(cell->index());
    for (unsigned int k = 0; bits != parts.by_cell.end() && k < unit_nodes.size(); ++k) {
      unsigned int part = 0;
      for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= 3) {
        const bool is_first = unit_nodes[k][d] == 0 && ((at_start >> d) & 1U) != 0;
        const bool is_last = unit_nodes[k][d] == 1 && ((at_end >> d) & 1U) != 0;
        part += stride * (is_first ? 0 : (is_last ? 2 : 1));
      }
      if (((bits->second >> part) & 1U) != 0)
        marks[discretization.nodes().of_cell(c)[k]] = 1;
    }
  }
  for (const dealii::Point<dim> &point : parts.loose_points)
    mark_nearest_node(discretization, point, marks);
  discretization.nodes().share_maximum(marks, 1);
}

} // namespace Embrittle
