#include "runaway.h"

#include "materials/damage_levels.h"

#include <embrittle/problems/material.h>

namespace Embrittle {

/// At least, as the front is taken to be as long as it can be.
template <int dim>
double Runaway<dim>::distance_run() const {
  const auto &bounds = problems.specimen.bounds;
  const double front = (dim == 3 ? std::cbrt(bounds.volume()) : 1) *
                       problems.discretization.circumference(bounds.get_boundary_points().second);
  return (problems.phase_field().crack_area() - trial.start_area) / front;
}

template <int dim>
bool Runaway<dim>::may_widen() const {
  const Discretization<dim> &discretization = problems.discretization;
  const double length = 2 * trial.widening * shortest_length_scale(problems.parameters);
  if (distance_run() < 8 * length || !problems.phase_field().can_widen(2 * trial.widening))
    return false;
  // The strength falls as the length scale grows, and the bulk must stay far below it.
  const double mean = discretization.integral(problems.phase_field().criticality(
                          problems.elasticity().driving_energy)) /
                      discretization.volume();
  return 2 * mean < 0.1;
}

template <int dim>
bool Runaway<dim>::follow() {
  if (!trial.is_allowed || trial.n_calls++ % 4 != 0)
    return true;
  PhaseField<dim> &phase_field = problems.phase_field();
  if (trial.n_calls == 1)
    trial.start_area = phase_field.crack_area();
  trial.has_run_far =
      trial.has_run_far || distance_run() >= 16 * shortest_length_scale(problems.parameters);
  if (is_widened() && phase_field.toughest_broken() > 1.01 * trial.toughest)
    return false;
  if (!may_widen())
    return true;
  trial.toughest = is_widened() ? trial.toughest : phase_field.toughest_broken();
  if (std::isfinite(trial.toughest)) {
    trial.widening *= 2;
    phase_field.widen(trial.widening);
  }
  return true;
}

template <int dim>
bool Runaway<dim>::skips_refinement(const double change) {
  const bool skips = trial.is_allowed && (trial.has_run_far || is_widened()) && change > 0.1;
  trial.has_skipped_refinement = trial.has_skipped_refinement || skips;
  return skips;
}

template <int dim>
void Runaway<dim>::give_up() {
  trial.is_allowed = trial.has_skipped_refinement = false;
  trial.widening = 1;
  problems.phase_field().widen(1);
  problems.for_each_active([](Problem<dim> &problem) { problem.reject_step(); });
}

template <int dim>
bool is_torn_through(const Problems<dim> &problems) {
  const PhaseField<dim> &phase_field = problems.phase_field();
  const NodeSpace &nodes = problems.discretization.nodes();
  if (!problems.elasticity().is_plastic() ||
      nodes.largest_difference(phase_field.field, phase_field.accepted_field) < Damage::broken)
    return false;
  bool is_found = false;
  for (const auto &row : problems.elasticity().gradient)
    for (const PointVector &slopes : row)
      for (std::size_t p = 0; p < slopes.size(); ++p)
        is_found = is_found || (std::abs(slopes[p]) > 0.5 && phase_field.degradation[p] > 0.25);
  return dealii::Utilities::MPI::logical_or(is_found, nodes.communicator);
}

template bool is_torn_through(const Problems<2> &);
template bool is_torn_through(const Problems<3> &);
template class Runaway<2>;
template class Runaway<3>;

} // namespace Embrittle
