#pragma once

#include <embrittle/problems/problems.h>

#include "solvers/smoothing.h"

namespace Embrittle {

/// How much of the stress range of the hydrostatic stress the hydrogen follows within a cycle.
///
/// The chemical potential cycles by -u, where u - r^2 laplace u is the stress range of the stress,
/// and r is the depth to which a wave of that period diffuses. So a fast cycle leaves the hydrogen
/// as under the mean stress, and a slow one keeps it in equilibrium with the peak.
template <int dim>
class StressRange {
public:
  explicit StressRange(const ProblemContext<dim> &context)
      : discretization(context.discretization), smoothing(context.parameters, discretization) {
    context.state.add_iterate(State<dim>::Kind::nodal, potential);
  }

  /// Call whenever the mesh has changed.
  void setup() { needs_reset = true; }

  /// Takes from `range` what the hydrogen does not follow. Each call comes nearer. Collective.
  void keep_followed(PointVector &range, const Diffusion<dim> &diffusion, const double cycle_time) {
    const double time = cycle_time / (2 * M_PI * diffusion.retardation());
    PointVector &squared_depth = smoothing.squared_radius;
    squared_depth.resize(range.size());
    double most_cells = 0;
    for (std::size_t p = 0; p < range.size(); ++p) {
      const std::size_t cell = discretization.cell_of_point(p);
      squared_depth[p] = diffusion.cell_diffusivities()[cell] * time;
      most_cells =
          std::max(most_cells, std::sqrt(squared_depth[p]) / discretization.cell_sizes[cell]);
    }
    if (std::exchange(needs_reset, false)) {
      most_cells = dealii::Utilities::MPI::max(most_cells, discretization.communicator);
      smoothing.reset(discretization.degree * most_cells > 15);
    }

    const auto [is_held, ignores_stress] = diffusion.held_nodes();
    const NodalVector at_nodes = discretization.recover_at_nodes(range);
    for (std::size_t i = 0; i < potential.size(); ++i)
      if (is_held[i] != 0)
        potential[i] = ignores_stress[i] != 0 ? at_nodes[i] : 0;
    smoothing.system.is_fixed = is_held;
    smoothing.improve(range, potential, 0.05, 1e-12);

    PointVector lost;
    discretization.evaluate(potential, 1, 0, &lost, nullptr);
    range = difference(range, std::move(lost));
  }

private:
  const Discretization<dim> &discretization;
  Smoothing<dim> smoothing;
  NodalVector potential;
  bool needs_reset = true;
};

} // namespace Embrittle
