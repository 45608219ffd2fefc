#include <embrittle/hydrogen/wet_cracks.h>

namespace Embrittle {

template <int dim>
void flood_cracks(const Discretization<dim> &discretization, const NodalVector &phase_field,
                  const double threshold, NodalVector &labels) {
  const NodeSpace &nodes = discretization.nodes();
  // Only broken nodes pass a label on, so cracks that merely come near each other stay apart.
  std::vector<std::size_t> broken_cells;
  std::unordered_multimap<unsigned int, std::size_t> cells_at;
  for (std::size_t c = 0; c < discretization.n_cells(); ++c)
    for (const unsigned int *node = nodes.of_cell(c); node != nodes.of_cell(c + 1); ++node)
      if (phase_field[*node] > threshold) {
        cells_at.emplace(*node, c);
        if (broken_cells.empty() || broken_cells.back() != c)
          broken_cells.push_back(c);
      }

  const NodalVector sources = labels;
  for (bool has_spread = true; has_spread;) {
    const NodalVector before = labels;
    for (std::vector<std::size_t> open = broken_cells; !open.empty();) {
      const auto cell =
          dealii::make_array_view(nodes.of_cell(open.back()), nodes.of_cell(open.back() + 1));
      open.pop_back();
      double label = 0;
      for (const unsigned int node : cell)
        label = std::max(label, phase_field[node] > threshold ? labels[node] : sources[node]);
      for (const unsigned int node : cell)
        if (label > labels[node]) {
          labels[node] = label;
          for (auto [at, end] = cells_at.equal_range(node); at != end; ++at)
            open.push_back(at->second);
        }
    }
    nodes.share_maximum(labels, 1);
    has_spread = nodes.largest_difference(labels, before) > 0;
  }
}

template <int dim>
NodalVector crack_face_areas(const Discretization<dim> &discretization,
                             const NodalVector &phase_field, const double threshold) {
  PointVector phi;
  typename Discretization<dim>::Gradient slope;
  discretization.evaluate(phase_field, 1, 0, &phi, &slope);
  NodalVector areas(phase_field.size());
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    double area = 0, volume = 0;
    for (unsigned int q = 0; q < discretization.per_cell; ++q) {
      const std::size_t p = discretization.point_index(c, q);
      const double u = std::clamp((phi[p] - threshold) / (1 - threshold), 0.0, 1.0);
      const double steepness =
          std::hypot(slope[0][p], slope[1][p], dim == 3 ? slope[dim - 1][p] : 0);
      area += discretization.weights[p] * steepness * 6 * u * (1 - u) / (1 - threshold);
      volume += discretization.weights[p];
    }
    for (std::size_t i = c * discretization.per_cell; i < (c + 1) * discretization.per_cell; ++i)
      areas[discretization.nodes().of_cell(0)[i]] += area * discretization.node_volumes[i] / volume;
  }
  discretization.nodes().condense(areas, 1);
  return areas;
}

template void flood_cracks(const Discretization<2> &, const NodalVector &, double, NodalVector &);
template void flood_cracks(const Discretization<3> &, const NodalVector &, double, NodalVector &);
template NodalVector crack_face_areas(const Discretization<2> &, const NodalVector &, double);
template NodalVector crack_face_areas(const Discretization<3> &, const NodalVector &, double);
} // namespace Embrittle
