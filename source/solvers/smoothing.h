#pragma once

#include <embrittle/solvers/linear_solver.h>

namespace Embrittle {

/// Solves s - r^2 laplace s = source, which smooths the source over the radius r.
template <int dim>
class Smoothing {
public:
  Smoothing(const Parameters &parameters, const Discretization<dim> &discretization)
      : system{discretization, 1, make_scalar_operator(discretization, squared_radius, &ones)},
        solver(parameters, system) {}

  /// As LinearSolver::reset().
  void reset(const bool use_multigrid) {
    ones.assign(system.discretization.n_points(), 1);
    solver.reset(use_multigrid);
  }

  /// Cuts the error of `field` by `reduction`, but not below `least_share` of the field's energy.
  /// Collective.
  void improve(const PointVector &source, NodalVector &field, const double reduction,
               const double least_share) {
    const NodeSpace &nodes = system.discretization.nodes();
    load.assign(system.size(), 0);
    system.discretization.integrate(&source, nullptr, load, 1, 0);
    nodes.condense(load, 1);
    system.apply(field, product);
    solver.solve(difference(load, product), correction,
                 {reduction, least_share * nodes.dot(field, product, 1)});
    std::transform(field.begin(), field.end(), correction.begin(), field.begin(), std::plus<>());
  }

  PointVector squared_radius;
  LinearSystem<dim> system; ///< set its `is_fixed` before improve()

private:
  PointVector ones;
  LinearSolver<dim> solver;
  NodalVector load, product, correction;
};

} // namespace Embrittle
