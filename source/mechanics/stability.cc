// The test of an equilibrium for stability. A perfect shape solves the equations beyond its
// buckling load too, and nothing in its residual leads Newton's method away from there.

#include "equilibrium.h"

#include <boost/functional/hash.hpp>

#include <random>

namespace Embrittle {
namespace {
/// Forces without any symmetry, which load every mode. They do not depend on the ranks.
template <int dim>
NodalVector white_noise(const Discretization<dim> &discretization, const PointVector &degradation) {
  NodalVector forces(discretization.nodes().n_local * dim);
  PointVector density(degradation.size());
  for (unsigned int c = 0; c < dim; ++c) {
    for (std::size_t p = 0; p < density.size(); ++p) {
      std::size_t seed = c;
      boost::hash_range(seed, discretization.points[p].begin_raw(),
                        discretization.points[p].end_raw());
      std::minstd_rand random(seed);
      const double weight = discretization.weights[p];
      density[p] = weight > 0 ? std::uniform_real_distribution(-1., 1.)(random) * degradation[p] /
                                    std::sqrt(weight)
                              : 0;
    }
    discretization.integrate(&density, nullptr, forces, dim, c);
  }
  discretization.nodes().condense(forces, dim);
  return forces;
}
} // namespace

template <int dim>
std::optional<NodalVector> Equilibrium<dim>::unstable_mode(const PointVector &degradation) {
  constexpr double reduction = 0.02; // the softest modes have far more of the noise than that
  update_stress(degradation, true);
  has_buckled = false;
  linearise();
  NodalVector response;
  try {
    solver.solve(white_noise(discretization, degradation), response, {reduction, 0, true});
  } catch (const NoConvergence &) { // single points that buckle spoil the smoother
    return std::nullopt;
  }
  return solver.has_met_no_curvature ? std::optional(solver.direction_without_curvature())
                                     : std::nullopt;
}

template <int dim>
bool Equilibrium<dim>::leave_saddle(const PointVector &degradation, const double least_gain) {
  constexpr double first_reach = 1e-7, last_reach = 0.1; // of the body's length
  const std::optional<NodalVector> mode = unstable_mode(degradation);
  if (!mode)
    return false;
  const NodeSpace &nodes = discretization.nodes();
  const NodalVector start = elasticity.displacement;
  // Returns the force that drives the body further along the mode.
  const auto move_by = [&](const double amplitude) {
    move(start, amplitude, *mode, degradation);
    update_residual();
    return nodes.dot(residual, *mode, dim);
  };
  const double energy = elasticity.elastic_energy + elasticity.rounding_energy();
  const double unit = std::copysign(discretization.specimen.longest_extent(), move_by(0)) /
                      nodes.largest_magnitude(*mode, dim);
  double amplitude = 0, gain = 0;
  for (double reach = first_reach; reach < last_reach; reach *= 2) {
    const double work = move_by(reach * unit) * (reach * unit - amplitude);
    if (!(work > 0) || strain->is_beyond_reach())
      break;
    gain += work;
    amplitude = reach * unit;
  }
  const bool leaves = gain > least_gain * energy;
  move_by(leaves ? amplitude : 0);
  return leaves;
}

template bool Equilibrium<2>::leave_saddle(const PointVector &, double);
template bool Equilibrium<3>::leave_saddle(const PointVector &, double);
} // namespace Embrittle
