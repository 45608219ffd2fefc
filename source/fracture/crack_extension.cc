#include "crack_extension.h"

#include "materials/damage_levels.h"

namespace Embrittle {

template <int dim>
double crack_extension(const Problems<dim> &problems, const Ligament<dim> &ligament) {
  using Damage::broken;
  const Discretization<dim> &discretization = problems.discretization;
  const NodalVector &phi = problems.phase_field().field;
  const auto reach = [&](const unsigned int node) {
    return (discretization.node_positions[node] - ligament.tip) * ligament.direction;
  };
  double extension = 0;
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    const auto nodes = dealii::make_array_view(discretization.nodes().of_cell(c),
                                               discretization.nodes().of_cell(c + 1));
    const double spacing = 1.001 * discretization.cell_sizes[c] / discretization.degree;
    for (const unsigned int node : nodes) {
      // Damage far off the plane, as at a grip, is another crack.
      const auto &position = discretization.node_positions[node];
      if (phi[node] < broken ||
          std::abs((position - ligament.tip)[ligament.normal()]) > 0.7 * reach(node))
        continue;
      extension = std::max(extension, reach(node));
      for (const unsigned int ahead : nodes)
        if (phi[ahead] < broken &&
            position.distance(discretization.node_positions[ahead]) <= spacing)
          extension = std::max(extension, reach(node) + (reach(ahead) - reach(node)) *
                                                            (phi[node] - broken) /
                                                            (phi[node] - phi[ahead]));
    }
  }
  return dealii::Utilities::MPI::max(extension, discretization.communicator);
}

template double crack_extension(const Problems<2> &, const Ligament<2> &);
template double crack_extension(const Problems<3> &, const Ligament<3> &);
} // namespace Embrittle
