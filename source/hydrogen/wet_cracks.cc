#include "wet_cracks.h"

namespace Embrittle {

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

template NodalVector crack_face_areas(const Discretization<2> &, const NodalVector &, double);
template NodalVector crack_face_areas(const Discretization<3> &, const NodalVector &, double);
} // namespace Embrittle
