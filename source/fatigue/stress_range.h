#pragma once

#include <embrittle/problems/problems.h>

namespace Embrittle {

/// How much of the stress range of the hydrostatic stress the hydrogen follows within a cycle.
///
/// The chemical potential cycles by -u, where u - r^2 laplace u is the stress range of the stress,
/// and r is the depth to which a wave of that period diffuses. So a fast cycle leaves the hydrogen
/// as under the mean stress, and a slow one keeps it in equilibrium with the peak.
template <int dim>
class StressRange {
public:
  explicit StressRange(const ProblemContext<dim> &context);

  /// Call whenever the mesh has changed.
  void setup() { needs_reset = true; }

  /// Takes from `range` what the hydrogen does not follow. Each call comes nearer. Collective.
  void keep_followed(PointVector &range, const Diffusion<dim> &diffusion, double cycle_time);

private:
  const Discretization<dim> &discretization;
  PointVector squared_depth, ones;
  LinearSystem<dim> system;
  LinearSolver<dim> solver;
  NodalVector potential;
  bool needs_reset = true;
};

} // namespace Embrittle
