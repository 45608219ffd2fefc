#pragma once

// What it means that a crack has started, that the peak is past, and that the specimen has failed.
// Each is asked after a step has converged, and is collective.

#include "iteration/staggered_scheme.h"
#include "outcome.h"

#include "materials/damage_levels.h"

namespace Embrittle {

/// Whether some material is broken that was far from it at the start.
template <int dim>
bool crack_has_started(const Problems<dim> &problems) {
  const PhaseField<dim> &phase_field = problems.phase_field();
  bool found = false;
  for (std::size_t i = 0; i < phase_field.initial_field.size() && !found; ++i)
    found = phase_field.field[i] > Damage::formed && phase_field.initial_field[i] < 0.6;
  return dealii::Utilities::MPI::logical_or(found, problems.specimen.communicator);
}

constexpr double share_left_when_separated = 0.01;

/// Whether the force is under that share of both its peak and that of the undamaged body.
template <int dim>
bool has_lost_its_force(Problems<dim> &problems, const double peak_force) {
  Elasticity<dim> &elasticity = problems.elasticity();
  const double force = std::abs(elasticity.force());
  if (force >= share_left_when_separated * peak_force)
    return false;
  // Under an eigenstrain, supports that do not restrain the body carry rounding errors alone.
  if (elasticity.has_eigenstrain &&
      peak_force * peak_force < elasticity.rounding_energy() * problems.specimen.multiplicity() *
                                    largest_value(elasticity.mu, problems.specimen.communicator) *
                                    std::pow(problems.specimen.longest_extent(), dim - 2))
    return false;
  const PointVector &degradation = problems.phase_field().degradation;
  const double undamaged = std::abs(elasticity.undamaged_force(degradation));
  // With a permanent set, a sound body too bears no force at some displacement.
  const double damaged = elasticity.is_plastic()
                             ? std::abs(elasticity.force_if_elastic(degradation, degradation))
                             : force;
  return damaged < share_left_when_separated * undamaged && undamaged > 1e-3 * peak_force;
}

/// Whether the body has lost its force, and its stiffness between the supports too. The force alone
/// may pass through zero while a ligament holds, as under a wedge.
template <int dim>
bool has_separated(Problems<dim> &problems, const double peak_force, dealii::TimerOutput &timer) {
  Elasticity<dim> &elasticity = problems.elasticity();
  if (elasticity.load_factor() == 0 || problems.discretization.nodes().largest_magnitude(
                                           problems.phase_field().field, 1) < Damage::core)
    return false;
  const dealii::TimerOutput::Scope section(timer, "elasticity");
  // What holds a residual stress goes on pushing against the supports of a body in two.
  if (elasticity.holds_unbalanced_stress() ? !crack_has_started(problems)
                                           : !has_lost_its_force(problems, peak_force))
    return false;
  const PointVector &degradation = problems.phase_field().degradation;
  return elasticity.stiffness_at_gauge(degradation) <
         share_left_when_separated *
             elasticity.stiffness_at_gauge(PointVector(degradation.size(), 1));
}

/// A force that falls through damage, and not through unloading, has passed a peak.
template <typename StepResult>
bool passes_peak(const Outcome &outcome, const StepResult &result, const double force) {
  const double before =
      outcome.last_row.entries.empty() ? 0 : std::abs(outcome.last_row.number("force"));
  const double fall = before - std::abs(force);
  return result.crack_ran ||
         (std::abs(force) < 0.98 * outcome.peak_force && result.damage_change > 1e-3 &&
          fall > 1e-4 * before && before - std::abs(result.elastic_force) < fall / 2);
}

} // namespace Embrittle
