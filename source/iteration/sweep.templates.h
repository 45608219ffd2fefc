#pragma once

// The part of StaggeredScheme that solves each problem once.

#include "acceleration.h"
#include "handover.templates.h"
#include "step_in_hand.h"

namespace Embrittle {
using Section = dealii::TimerOutput::Scope;

/// By how much the solves of an iteration cut their errors.
struct Reductions {
  double displacement, transport, phase_field;
};
/// A poor first answer could do damage that the iteration would not undo.
inline constexpr Reductions from_afar = {0, 2e-4, 0.01};
inline constexpr Reductions from_a_guess = {0.2, 0.02, 0.05};
/// Later solves need only keep up with the iteration, and less so if they have momentum too.
inline constexpr Reductions when_plain = {0.2, 0.2, 0.1};
inline constexpr Reductions with_momentum = {0.5, 0.2, 0.2};
/// The relative error of the fields that a step reports.
inline constexpr double final_accuracy = 1e-8;

template <int dim>
bool StaggeredScheme<dim>::is_one_sweep() const {
  return is_single_pass || (!problems.phase_field().is_active() && !has_feedback);
}

template <int dim>
double StaggeredScheme<dim>::solve_transport(const double reduction, const double accuracy) {
  if (problems.diffusion().is_active()) {
    const Section section(timer, "hydrogen");
    hand_to_diffusion();
    PointVector stress = problems.elasticity().hydrostatic_stress();
    for (const auto &coupled : problems.coupled)
      coupled.problem->adjust_stress_for_hydrogen(stress);
    problems.diffusion().solve(stress, reduction, accuracy);
  }
  double change = 0;
  for (const auto &[name, problem] : problems.coupled)
    if (problem->stage() == Stage::iterated)
      change = std::max(change, solve_coupled(name, *problem, {reduction, accuracy}));
  hand_toughness_to_phase_field();
  if (has_feedback && problems.elasticity().is_active()) {
    const Section section(timer, "conditions");
    problems.elasticity().follow_fields();
    hand_to_elasticity();
  }
  return change;
}

template <int dim>
auto StaggeredScheme<dim>::sweep(const Start start, const double step, const double last_change)
    -> Change {
  Elasticity<dim> &elasticity = problems.elasticity();
  PhaseField<dim> &phase_field = problems.phase_field();
  const bool is_only = is_one_sweep();
  const bool is_hasty = acceleration && in_hand->has_crack();
  Reductions reductions = start != Start::last_iteration      ? from_afar
                          : is_hasty && in_hand->n_stalls < 2 ? with_momentum
                                                              : when_plain;
  Change change;
  if (elasticity.is_active()) {
    const Section section(timer, "elasticity");
    const auto guesses = [&] {
      return is_hasty && last_step > 0 && step > 0 &&
             acceleration->guess(growth, step / last_step, tolerance);
    };
    if (elasticity.is_plastic() && std::isinf(in_hand->elastic_force) && guesses()) {
      // The displacement has followed its own trend, which has the growth of the crack in it.
      in_hand->elastic_force = std::nan("");
      reductions = from_a_guess;
      change.displacement = elasticity.improve(phase_field.degradation, reductions.displacement);
    } else if (start == Start::last_iteration) {
      change.displacement = elasticity.improve(phase_field.degradation, reductions.displacement);
    } else {
      change.displacement = 0.1 * last_change; // a new mesh need be no better solved than the last
      elasticity.solve(phase_field.degradation,
                       is_only ? final_accuracy : std::max(1e-4, change.displacement));
    }
    if (std::isinf(in_hand->elastic_force)) {
      in_hand->elastic_force = elasticity.force();
      if (guesses()) {
        reductions = from_a_guess;
        change.displacement = elasticity.improve(phase_field.degradation, reductions.displacement);
      }
    }
  }
  if (start == Start::new_mesh && is_hasty && last_change > 0)
    reductions = from_a_guess;
  if (is_only)
    solve_transport(final_accuracy, final_accuracy);
  else
    change.coupled = solve_transport(reductions.transport, 1e-4);
  // The first displacement has seen nothing of what came after it.
  if (start != Start::last_iteration && has_feedback && !is_only)
    change.coupled = 1;
  if (phase_field.is_active())
    improve_phase_field(reductions.phase_field, change);
  return change;
}

template <int dim>
void StaggeredScheme<dim>::improve_phase_field(const double reduction, Change &change) {
  PhaseField<dim> &phase_field = problems.phase_field();
  const Section section(timer, "phase field");
  iterate = phase_field.field;
  drive_phase_field();
  if (is_single_pass) {
    phase_field.solve(tolerance);
    return;
  }
  const PointVector before = phase_field.has_threshold() ? phase_field.degradation : PointVector();
  phase_field.keeps_cracks = in_hand->keeps_cracks;
  phase_field.improve(reduction);
  if (in_hand->n_stalls > 1) {
    for (std::size_t i = 0; i < iterate.size(); ++i)
      phase_field.field[i] = std::max(phase_field.field[i], iterate[i]);
    phase_field.field_changed();
  }
  change.phase_field =
      problems.discretization.nodes().largest_difference(phase_field.field, iterate);
  if (phase_field.has_threshold()) { // the cohesive model softens while its phase field is tiny
    for (std::size_t p = 0; p < before.size(); ++p)
      change.softening = std::max(
          change.softening, std::abs(std::sqrt(phase_field.degradation[p]) - std::sqrt(before[p])));
    change.softening =
        dealii::Utilities::MPI::max(change.softening, problems.specimen.communicator);
  }
}

template <int dim>
void StaggeredScheme<dim>::finish(const double damage_change) {
  PhaseField<dim> &phase_field = problems.phase_field();
  if (is_one_sweep())
    return;
  // Where damage grows, the other fields are only as right as the phase field.
  const double accuracy = std::max(final_accuracy, 0.01 * std::min(tolerance, damage_change));
  if (phase_field.is_active()) {
    const Section section(timer, "phase field");
    phase_field.improve(damage_change > 100 * tolerance ? 0.1 : 1e-3);
  }
  if (problems.elasticity().is_active()) {
    const Section section(timer, "elasticity");
    Elasticity<dim> &elasticity = problems.elasticity();
    elasticity.solve(phase_field.degradation, elasticity.is_plastic() ? 10 * accuracy : accuracy);
  }
  solve_transport(accuracy, accuracy);
  if (phase_field.is_active())
    drive_phase_field();
}

} // namespace Embrittle
