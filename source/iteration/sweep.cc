#include "sweep.h"

#include "geometry/varying_input.h"
#include "materials/damage_levels.h"
#include "problems/effects.h"

namespace Embrittle {
using Section = dealii::TimerOutput::Scope;

template <int dim>
Sweep<dim>::Sweep(const RunContext<dim> &context, const Scheme scheme)
    : predictor(context.problems), problems(context.problems), elasticity(problems.elasticity()),
      phase_field(problems.phase_field()), timer(context.timer), scheme(scheme),
      tolerance(problems.parameters.number("Solver/Tolerance")),
      has_feedback((elasticity.has_solid_models() && problems.diffusion().is_active()) ||
                   (!problems.coupled.empty() &&
                    problems.coupled.back().problem->stage() == Stage::iterated)),
      is_whole_step(scheme == Scheme::single_pass || (!phase_field.is_active() && !has_feedback)) {}

template <int dim>
void Sweep<dim>::begin(const double time, const double duration, const Start from) {
  start = from;
  last_change = from == Start::accepted_state ? 0 : last_change;
  problems.specimen.varying_inputs().time = time;
  elasticity.set_load_factor(problems.load_factor(time));
  std::set<const Problem<dim> *> begun;
  for (const auto &coupled : problems.coupled)
    if (coupled.problem->stage() != Stage::iterated) {
      coupled.problem->begin_step(time, duration);
      begun.insert(coupled.problem.get());
      solve_coupled(coupled, {final_accuracy, final_accuracy});
    }
  const Section section(timer, "conditions");
  // The cohesive model's stiffness depends on the toughness.
  Effects<dim>::hand_toughness(problems);
  problems.for_each_active([&](Problem<dim> &problem) {
    if (begun.count(&problem) == 0)
      problem.begin_step(time, duration);
  });
  Effects<dim>::hand_eigenstrain(problems);
}

template <int dim>
void Sweep<dim>::recall_accepted_state(const double time) {
  begin(time, 0, Start::accepted_state);
  if (elasticity.is_active())
    elasticity.recall_stress(phase_field.degradation, final_accuracy);
}

template <int dim>
void Sweep<dim>::run(Iteration &iteration) {
  const bool is_first = start != Start::last_iteration;
  const bool is_accelerated = scheme == Scheme::accelerated && iteration.most_damage > Damage::core;
  Reductions reductions = is_first                                        ? from_afar
                          : is_accelerated && !iteration.is_safeguarded() ? with_inertia
                                                                          : when_plain;
  iteration.change = {};
  const bool is_predicted = elasticity.is_active() &&
                            solve_displacement(iteration, reductions.displacement, is_accelerated);
  if (is_predicted || (start == Start::new_mesh && is_accelerated && last_change > 0))
    reductions = from_a_guess;
  if (is_whole_step)
    solve_transport(final_accuracy, final_accuracy);
  else
    iteration.change.coupled = solve_transport(reductions.transport, inner_accuracy);
  // The first displacement has seen nothing of what came after it.
  if (is_first && has_feedback && !is_whole_step)
    iteration.change.coupled = 1;
  if (phase_field.is_active())
    solve_phase_field(iteration, reductions.phase_field);
  last_change = is_first ? last_change : iteration.change.displacement;
  start = Start::last_iteration;
}

template <int dim>
bool Sweep<dim>::solve_displacement(Iteration &iteration, const double reduction,
                                    const bool may_predict) {
  constexpr double after_remeshing = 0.1; // a new mesh need be little better solved than the last
  const Section section(timer, "elasticity");
  Step &step = iteration.step;
  double &change = iteration.change.displacement;
  const bool opens_step = step.n_iterations == 0 && !step.elastic_force;
  // A displacement that is extrapolated has the growth of the crack in it already.
  const bool predicts_first = elasticity.extrapolates_displacement();
  const auto predict = [&] {
    const bool has_predicted =
        opens_step && may_predict && predictor.predict(step.duration, tolerance);
    if (has_predicted)
      change = elasticity.improve(phase_field.degradation, from_a_guess.displacement);
    return has_predicted;
  };
  if (predicts_first && predict())
    return true;
  if (start == Start::last_iteration) {
    change = elasticity.improve(phase_field.degradation, reduction);
    return false;
  }
  change = after_remeshing * last_change;
  elasticity.solve(phase_field.degradation,
                   is_whole_step ? final_accuracy : std::max(inner_accuracy, change));
  if (opens_step)
    step.elastic_force = elasticity.force();
  return !predicts_first && predict();
}

template <int dim>
double Sweep<dim>::solve_transport(const double reduction, const double accuracy) {
  if (problems.diffusion().is_active()) {
    const Section section(timer, "hydrogen");
    problems.diffusion().follow_cracks(phase_field.field);
    Effects<dim>::hand_hydrogen_source(problems);
    PointVector stress = elasticity.hydrostatic_stress();
    for (const auto &coupled : problems.coupled)
      coupled.problem->adjust_stress_for_hydrogen(stress);
    problems.diffusion().solve(stress, reduction, accuracy);
  }
  double change = 0;
  for (const auto &coupled : problems.coupled)
    if (coupled.problem->stage() == Stage::iterated)
      change = std::max(change, solve_coupled(coupled, {reduction, accuracy}));
  Effects<dim>::hand_toughness(problems);
  if (has_feedback && elasticity.is_active()) {
    const Section section(timer, "conditions");
    elasticity.follow_fields();
    Effects<dim>::hand_eigenstrain(problems);
  }
  return change;
}

template <int dim>
double Sweep<dim>::solve_coupled(const typename Problems<dim>::Coupled &coupled,
                                 const typename CoupledProblem<dim>::Accuracy accuracy) {
  const Section section(timer, coupled.problem->n_components() > 0 ? coupled.name : "conditions");
  const double change = coupled.problem->solve(accuracy);
  if (coupled.problem->stage() != Stage::iterated)
    return 0;
  // Ranks that disagreed on going on would wait for each other for ever.
  const double largest = dealii::Utilities::MPI::max(std::isfinite(change) ? change : infinity,
                                                     problems.specimen.communicator);
  if (std::isinf(largest))
    throw NoConvergence("the change of '" + coupled.name + "' is not finite");
  return largest;
}

template <int dim>
void Sweep<dim>::drive_phase_field() {
  if (has_feedback)
    phase_field.follow_fields();
  Effects<dim>::hand_driving_energy(problems);
}

template <int dim>
void Sweep<dim>::solve_phase_field(Iteration &iteration, const double reduction) {
  constexpr double softening_weight = 0.1; // it is far steeper than the phase field
  const Section section(timer, "phase field");
  const NodalVector &before = iteration.start_field = phase_field.field;
  drive_phase_field();
  if (scheme == Scheme::single_pass) {
    phase_field.solve(tolerance);
    return;
  }
  // The cohesive model softens while its phase field is tiny.
  const PointVector degradation =
      phase_field.has_threshold() ? phase_field.degradation : PointVector();
  phase_field.improve(reduction);
  if (iteration.is_safeguarded()) {
    for (std::size_t i = 0; i < before.size(); ++i)
      phase_field.field[i] = std::max(phase_field.field[i], before[i]);
    phase_field.field_changed();
  }
  const NodeSpace &nodes = problems.discretization.nodes();
  iteration.change.phase_field = nodes.largest_difference(phase_field.field, before);
  double most = 0;
  for (std::size_t p = 0; p < degradation.size(); ++p)
    most =
        std::max(most, std::abs(std::sqrt(phase_field.degradation[p]) - std::sqrt(degradation[p])));
  if (phase_field.has_threshold())
    iteration.change.softening =
        softening_weight * dealii::Utilities::MPI::max(most, nodes.communicator);
}

template <int dim>
void Sweep<dim>::finish(const Iteration &iteration) {
  // Where damage grows, the other fields are only as right as the phase field.
  constexpr double margin = 0.01;
  if (is_whole_step)
    return;
  const double growth = iteration.step.damage_change;
  const double accuracy = std::max(final_accuracy, margin * std::min(tolerance, growth));
  if (phase_field.is_active()) {
    const Section section(timer, "phase field");
    phase_field.improve(when_plain.phase_field);
  }
  if (elasticity.is_active()) {
    const Section section(timer, "elasticity");
    elasticity.solve(phase_field.degradation, elasticity.final_tolerance(accuracy));
  }
  solve_transport(accuracy, accuracy);
  if (phase_field.is_active())
    drive_phase_field();
}

template class Sweep<2>;
template class Sweep<3>;
} // namespace Embrittle
