#include <embrittle/base/errors.h>
#include <embrittle/coupling/cycle_watch.h>
#include <embrittle/coupling/staggered_scheme.h>

#include "../geometry/varying_input.h"
#include "../problems/damage_levels.h"
#include "handover.templates.h"
#include "localisation.h"
#include "runaway.h"

namespace Embrittle {
using Section = dealii::TimerOutput::Scope;

namespace {

/// Solves within the iteration need only keep up with it.
constexpr double inner_reduction = 0.2;
/// The relative error of the fields that a step reports.
constexpr double final_accuracy = 1e-8;

} // namespace

template <int dim>
void StaggeredScheme<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_choice("Solver/Scheme", {"accelerated", "plain", "single pass"},
                            "'plain' iterates over the fields until they agree. 'accelerated' "
                            "gets there sooner. 'single pass' solves each field once in a step, "
                            "which needs very short steps and overshoots the peak.");
  parameters.declare_number(
      "Solver/Tolerance", "1e-4", "", Range::open(0, 1),
      "A step has converged when an iteration changes the phase field by "
      "less than this at every node, and the displacement by less than this "
      "share in the energy norm, and the root of the degradation by less than ten times this.");
  parameters.declare_integer("Solver/Maximum iterations", "50000", Range::closed(1, infinity),
                             "A step that needs more is tried again at a shorter length.");
}

template <int dim>
StaggeredScheme<dim>::StaggeredScheme(Problems<dim> &problems, Adaptivity<dim> &adaptivity,
                                      dealii::TimerOutput &timer)
    : problems(problems), adaptivity(adaptivity), timer(timer),
      is_single_pass(problems.parameters.choice("Solver/Scheme") == "single pass"),
      tolerance(problems.parameters.number("Solver/Tolerance")),
      max_iterations(problems.parameters.integer("Solver/Maximum iterations")),
      has_feedback((problems.elasticity().has_solid_models() && problems.diffusion().is_active()) ||
                   (!problems.coupled.empty() &&
                    problems.coupled.back().problem->stage() == Stage::iterated)) {
  problems.state.add("iterations", n_iterations);
  if (!problems.phase_field().is_active())
    return;
  problems.state.add_iterate(State<dim>::Kind::nodal, iterate);
  problems.state.add_iterate(State<dim>::Kind::nodal, runaway_crack);
  if (problems.parameters.choice("Solver/Scheme") == "accelerated")
    momentum.emplace(problems.discretization, problems.state);
}

template <int dim>
void StaggeredScheme<dim>::begin(const double time, const double step) {
  problems.specimen.varying_inputs().time = time;
  std::set<const Problem<dim> *> begun;
  for (const auto &[name, problem] : problems.coupled)
    if (problem->stage() != Stage::iterated) {
      problem->begin_step(time, step);
      begun.insert(problem.get());
      solve_coupled(name, *problem, {final_accuracy, final_accuracy});
    }
  const Section section(timer, "conditions");
  // The cohesive model's stiffness depends on the toughness.
  hand_toughness_to_phase_field();
  problems.for_each_active([&](Problem<dim> &problem) {
    if (begun.count(&problem) == 0)
      problem.begin_step(time, step);
  });
  hand_to_elasticity();
}

template <int dim>
bool StaggeredScheme<dim>::is_one_sweep() const {
  return is_single_pass || (!problems.phase_field().is_active() && !has_feedback);
}

template <int dim>
double StaggeredScheme<dim>::solve_transport(const double reduction, const double accuracy) {
  if (problems.diffusion().is_active()) {
    const Section section(timer, "hydrogen");
    hand_to_diffusion();
    problems.diffusion().solve(problems.elasticity().hydrostatic_stress(), reduction, accuracy);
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
auto StaggeredScheme<dim>::sweep(const bool is_first, const bool only_rises, double *elastic_force)
    -> Change {
  Elasticity<dim> &elasticity = problems.elasticity();
  PhaseField<dim> &phase_field = problems.phase_field();
  const bool is_only = is_one_sweep();
  Change change;
  if (elasticity.is_active()) {
    const Section section(timer, "elasticity");
    // A poor first answer could do damage that the iteration would not undo.
    if (is_first)
      elasticity.solve(phase_field.degradation, is_only ? final_accuracy : 1e-4);
    else
      change.displacement = elasticity.improve(phase_field.degradation, inner_reduction);
    if (elastic_force != nullptr)
      *elastic_force = elasticity.force();
  }
  if (is_only)
    solve_transport(final_accuracy, final_accuracy);
  else
    change.coupled = solve_transport(is_first ? 2e-4 : inner_reduction, 1e-4);
  // The first displacement has seen nothing of what came after it.
  if (is_first && has_feedback && !is_only)
    change.coupled = 1;
  if (!phase_field.is_active())
    return change;

  const Section section(timer, "phase field");
  iterate = phase_field.field;
  drive_phase_field();
  if (is_single_pass) {
    phase_field.solve(tolerance);
    return {};
  }
  const PointVector before = phase_field.has_threshold() ? phase_field.degradation : PointVector();
  phase_field.improve(is_first ? 0.01 : inner_reduction / 2);
  if (only_rises) {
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
  return change;
}

template <int dim>
bool StaggeredScheme<dim>::has_lost_equilibrium(double &first_displacement,
                                                const bool keeps_crack) {
  const NodeSpace &nodes = problems.discretization.nodes();
  const NodalVector &field = problems.phase_field().field;
  const double largest = nodes.largest_magnitude(problems.elasticity().displacement, dim);
  const double extent = problems.specimen.longest_extent();
  if (first_displacement == 0) {
    first_displacement = largest;
    runaway_crack = iterate;
  }
  if (keeps_crack && largest <= std::min(3 * first_displacement, extent))
    runaway_crack = field;
  // Only the residual stiffness holds a body that has grown a hundred times softer.
  return largest > std::min(100 * first_displacement, extent) &&
         nodes.largest_magnitude(field, 1) > Damage::formed;
}

template <int dim>
void StaggeredScheme<dim>::judge_damage(const Limits &limits, const bool keeps_crack,
                                        FirstIteration &first, Result &result) {
  const NodeSpace &nodes = problems.discretization.nodes();
  const PhaseField<dim> &phase_field = problems.phase_field();
  result.damage_change = nodes.largest_difference(phase_field.field, phase_field.accepted_field);
  if (result.n_iterations == 1)
    first.damage_change = result.damage_change;
  result.crack_ran = result.damage_change > first.damage_change + 0.3 &&
                     nodes.largest_magnitude(phase_field.field, 1) > Damage::broken;
  if (result.damage_change > limits.damage_change)
    result.ending = Result::Ending::too_much_damage;
  else if (result.crack_ran && limits.stop_when_crack_runs)
    result.ending = Result::Ending::crack_runs;
  else if (problems.elasticity().has_external_force() &&
           has_lost_equilibrium(first.displacement, keeps_crack))
    result.ending = Result::Ending::no_equilibrium;
}

template <int dim>
void StaggeredScheme<dim>::finish() {
  PhaseField<dim> &phase_field = problems.phase_field();
  if (is_one_sweep())
    return;
  if (phase_field.is_active()) {
    const Section section(timer, "phase field");
    phase_field.improve(1e-3);
  }
  if (problems.elasticity().is_active()) {
    const Section section(timer, "elasticity");
    problems.elasticity().solve(phase_field.degradation, final_accuracy);
  }
  solve_transport(final_accuracy, final_accuracy);
  if (phase_field.is_active())
    drive_phase_field();
}

template <int dim>
void StaggeredScheme<dim>::recall_accepted_state(const double time) {
  begin(time, 0);
  if (problems.elasticity().is_active())
    problems.elasticity().solve(problems.phase_field().degradation, final_accuracy);
}

template <int dim>
bool StaggeredScheme<dim>::follow_crack() {
  const Section section(timer, "mesh");
  NodalVector motion = problems.phase_field().field;
  std::transform(motion.begin(), motion.end(), iterate.begin(), motion.begin(), std::minus<>());
  return adaptivity.follow_iteration(motion);
}

template <int dim>
auto StaggeredScheme<dim>::solve(const double time, const double step, const Limits &limits,
                                 const std::function<bool(const Result &)> &may_go_on) -> Result {
  using Ending = typename Result::Ending;
  PhaseField<dim> &phase_field = problems.phase_field();

  const auto restart_momentum = [&] {
    if (momentum)
      momentum->restart();
  };
  begin(time, step);
  restart_momentum();

  Result result;
  CycleWatch watch(tolerance);
  Runaway<dim> runaway(problems);
  // One stall may be a swing of the momentum. After two the iteration is plain, and damage may only
  // rise, so that it must come to rest.
  unsigned int n_stalls = 0;
  bool is_disturbed = is_single_pass || !phase_field.is_active();
  double wanted = tolerance;
  FirstIteration first;
  for (bool is_new_mesh = true; result.n_iterations < max_iterations;) {
    const Change change = sweep(std::exchange(is_new_mesh, false), n_stalls > 1,
                                result.n_iterations == 0 ? &result.elastic_force : nullptr);
    ++n_iterations;
    ++result.n_iterations;
    if (phase_field.is_active())
      judge_damage(limits, !runaway.is_on_trial(), first, result);
    if (result.ending == Ending::converged && !may_go_on(result))
      result.ending = Ending::interrupted;
    if (result.ending != Ending::converged)
      return result;

    const bool has_converged = std::max({change.displacement, change.phase_field, change.coupled,
                                         0.1 * change.softening}) <= wanted;
    const bool may_run_away =
        result.damage_change > Damage::core && problems.elasticity().has_external_force();
    // Large cells make a crack tougher, so a trial that goes this fast on them needs no smaller
    // ones.
    const bool is_headlong = runaway.is_on_trial() && change.phase_field > 0.4;
    if ((may_run_away && !runaway.follow()) || (has_converged && runaway.is_on_trial())) {
      runaway.give_up();
      restart_momentum();
      is_new_mesh = true;
    } else if (phase_field.is_active() && !is_headlong && follow_crack()) {
      phase_field.field = iterate; // what grew on cells that were too large is done again
      is_new_mesh = true;
      n_stalls = result.crack_ran ? 0 : n_stalls;
    } else if (has_converged && !std::exchange(is_disturbed, true) &&
               disturb_even_softening(problems)) {
      wanted = std::min(tolerance, 1e-4); // the bump must be seen to fade or to grow
      restart_momentum();
      n_stalls = 0;
    } else if (has_converged) {
      finish();
      const Section section(timer, "mesh");
      if (!adaptivity.resolve_solution())
        return result;
      if (is_single_pass && phase_field.is_active())
        phase_field.field = iterate;
      restart_momentum();
      is_new_mesh = true;
    } else if (watch.finds_cycle(problems.discretization.nodes(), phase_field.field,
                                 change.phase_field) &&
               ++n_stalls == 7) {
      throw NoConvergence("the iteration goes round in circles");
    } else if (momentum && n_stalls < 2) {
      const Section section(timer, "phase field");
      momentum->push(iterate, phase_field.field);
      phase_field.field_changed();
    }
    if (is_new_mesh) {
      watch.restart();
      begin(time, step);
    }
  }
  throw NoConvergence("the fields did not agree after " + std::to_string(max_iterations) +
                      " iterations (Solver/Maximum iterations)");
}

template class StaggeredScheme<2>;
template class StaggeredScheme<3>;
} // namespace Embrittle
