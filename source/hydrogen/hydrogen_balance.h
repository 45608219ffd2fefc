#pragma once

#include <embrittle/problems/hydrogen_stores.h>
#include <embrittle/solvers/linear_solver.h>

#include "environment.h"
#include "lattice.h"

namespace Embrittle {

/// The discrete balance of hydrogen in one step, and its solution by Newton's method. Diffusion
/// explains its unknown. All functions but surface_state() and entering() are collective.
template <int dim>
class HydrogenBalance {
public:
  HydrogenBalance(const Parameters &parameters, Stores<dim> &stores, Environment<dim> &environment,
                  LinearSystem<dim> &system, LinearSolver<dim> &solver);

  /// Call whenever the mesh has changed.
  void setup();
  /// Call after the lattice has its temperature.
  void begin_step(double new_effective_step);
  /// As Diffusion::solve(), once the lattice has its stress.
  void solve(double reduction, double tolerance);
  /// Moves the stores by what is left, after the step, of hydrogen that is added at the owned nodes
  /// at these rates.
  void add_response_to(const NodalVector &rates);

  SurfaceState surface_state(std::size_t node) const;
  /// At the owned nodes, through the surfaces.
  NodalVector entering() const;
  /// The sums of what enters and of what leaves.
  std::array<double, 2> throughput() const;

  Lattice<dim> lattice;
  NodalVector activity, accepted_activity;
  NodalVector made, inflow; ///< condensed: by sources, and through surfaces that are not held
  double temperature = 0;   ///< the mean, where it varies

private:
  const Discretization<dim> &discretization;
  Stores<dim> &stores;
  Environment<dim> &environment;
  LinearSystem<dim> &system;
  LinearSolver<dim> &solver;
  double effective_step = 0; ///< as in BackwardFormula
  bool uses_multigrid = true;
  std::array<NodalVector, 2> crack_edges;
  NodalVector residual, correction;
  CellNodeVector change, capacity;

  void choose_preconditioner();
  void update_concentration();
  void update_residual();
  void restore_balance();
};

} // namespace Embrittle
