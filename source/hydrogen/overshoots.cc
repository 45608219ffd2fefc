#include "overshoots.h"

namespace Embrittle {
namespace {
constexpr double allowed_overshoot = 0.005; // of the highest value

/// The middle of each large cell's edge along which a hanging node rises above its masters.
std::vector<bool> overshooting_edges(const NodeSpace &nodes, const NodalVector &field,
                                     const double allowed) {
  NodalVector marks(nodes.n_local);
  for (const unsigned int node : nodes.hanging_nodes) {
    const auto masters = nodes.masters(node);
    const auto is_below = [&](const auto &master) {
      return field[master.node] < field[node] - allowed;
    };
    const auto is_lighter = [](const auto &a, const auto &b) { return a.weight < b.weight; };
    if (std::all_of(masters.begin(), masters.end(), is_below))
      marks[std::max_element(masters.begin(), masters.end(), is_lighter)->node] = 1;
  }
  nodes.share_maximum(marks, 1);
  return {marks.begin(), marks.end()};
}

/// How far hanging nodes on a quadratic cell would rise above their masters.
template <int dim>
double latent_overshoot(const Discretization<dim> &discretization, const NodalVector &field,
                        const std::size_t cell) {
  double most = 0;
  for (unsigned int stride = 1; stride < discretization.per_cell; stride *= 3)
    for (unsigned int k = 0; k < discretization.per_cell; ++k) {
      if (k / stride % 3 != 1)
        continue;
      const double middle = field[discretization.node_index(cell, k)];
      const auto [low, high] = std::minmax(field[discretization.node_index(cell, k - stride)],
                                           field[discretization.node_index(cell, k + stride)]);
      most = std::max(most, (3 * high + 6 * middle - low) / 8 - std::max(high, middle));
    }
  return most;
}
} // namespace

template <int dim>
void limit_overshoots(const Discretization<dim> &discretization, const CellNodeVector &field,
                      const std::vector<double> &smallest_sizes, std::vector<double> &sizes) {
  if (discretization.degree == 1)
    return;
  const NodalVector at_nodes = discretization.average_at_nodes(field);
  const double allowed = allowed_overshoot * discretization.nodes().largest_magnitude(at_nodes, 1);
  const std::vector<bool> marks = overshooting_edges(discretization.nodes(), at_nodes, allowed);
  const auto split = [&](const std::size_t c) {
    constexpr double deepest_share = 1. / 8;
    const double size = discretization.cell_sizes[c];
    const double wanted = std::max(size / 2, deepest_share * smallest_sizes[c]);
    sizes[c] = std::min(sizes[c], wanted);
    return wanted < size;
  };

  int level = -1;
  for (std::size_t c = 0; c < sizes.size(); ++c)
    for (unsigned int k = 0; k < discretization.per_cell; ++k)
      if (marks[discretization.node_index(c, k)] && split(c))
        level = std::max(level, discretization.cells[c]->level());
  // Split alone, those cells would pass the overshoot along the front, by one cell for each mesh.
  level = dealii::Utilities::MPI::max(level, discretization.communicator);
  for (std::size_t c = 0; c < sizes.size(); ++c)
    if (discretization.cells[c]->level() <= level &&
        latent_overshoot(discretization, at_nodes, c) > allowed / 2)
      split(c);
}

template void limit_overshoots(const Discretization<2> &, const CellNodeVector &,
                               const std::vector<double> &, std::vector<double> &);
template void limit_overshoots(const Discretization<3> &, const CellNodeVector &,
                               const std::vector<double> &, std::vector<double> &);

} // namespace Embrittle
