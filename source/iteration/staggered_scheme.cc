#include <embrittle/base/errors.h>
#include "cycle_watch.h"
#include "staggered_scheme.h"

#include "base/stop_vote.h"
#include "geometry/varying_input.h"
#include "materials/damage_levels.h"
#include "plasticity/flow_steps.h"
#include "acceleration.h"
#include "healing_watch.h"
#include "localisation.h"
#include "step_in_hand.h"
#include "sweep.templates.h"

namespace Embrittle {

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
                    problems.coupled.back().problem->stage() == Stage::iterated)),
      in_hand(std::make_shared<StepInHand>()) {
  problems.state.add("iterations", n_iterations);
  problems.state.name_iterate("displacement", problems.elasticity().displacement);
  if (!problems.phase_field().is_active())
    return;
  problems.state.add_iterate(State<dim>::Kind::nodal, iterate);
  problems.state.add_iterate(State<dim>::Kind::nodal, runaway_crack);
  problems.state.name_iterate("phase field", problems.phase_field().field);
  problems.state.name_iterate("runaway crack", runaway_crack);
  if (problems.parameters.choice("Solver/Scheme") == "accelerated")
    acceleration = std::make_shared<Acceleration<dim>>(problems);
  problems.state.add_iterate(State<dim>::Kind::nodal, growth);
}

template <int dim>
NodalVector StaggeredScheme<dim>::growth_in_step() const {
  const PhaseField<dim> &phase_field = problems.phase_field();
  NodalVector rise = phase_field.accepted_field;
  std::transform(rise.begin(), rise.end(), phase_field.field.begin(), rise.begin(),
                 [](const double before, const double now) { return now - before; });
  return rise;
}

template <int dim>
void StaggeredScheme<dim>::remember_growth(const double step) {
  if (!problems.phase_field().is_active())
    return;
  growth = growth_in_step();
  last_step = step;
}

template <int dim>
bool StaggeredScheme<dim>::has_unfinished_step() const {
  return std::isfinite(in_hand->time);
}

template <int dim>
void StaggeredScheme<dim>::visit_numbers(const NumberVisitor &visit) {
  in_hand->visit_numbers(visit);
}

template <int dim>
void StaggeredScheme<dim>::keep_unfinished_fields() {
  if (!has_unfinished_step())
    return;
  in_hand->phase_field = problems.phase_field().field;
  in_hand->displacement = problems.elasticity().displacement;
}

template <int dim>
void StaggeredScheme<dim>::begin(const double time, const double step) {
  problems.specimen.varying_inputs().time = time;
  problems.elasticity().set_load_factor(problems.load_factor(time));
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
bool StaggeredScheme<dim>::has_lost_equilibrium(const bool keeps_crack) {
  double &first_displacement = in_hand->first_displacement;
  const NodeSpace &nodes = problems.discretization.nodes();
  const NodalVector &field = problems.phase_field().field;
  const double largest = nodes.largest_magnitude(problems.elasticity().displacement, dim);
  const double extent = problems.specimen.longest_extent();
  if (first_displacement == 0) {
    first_displacement = std::max(largest, problems.elasticity().reach_of_held_stress());
    runaway_crack = iterate;
  }
  if (keeps_crack && largest <= std::min(3 * first_displacement, extent))
    runaway_crack = field;
  if (is_torn_through(problems))
    return true;
  // Only the residual stiffness holds a body that has grown a hundred times softer.
  return largest > std::min(100 * first_displacement, extent) &&
         in_hand->most_damage > Damage::formed;
}

template <int dim>
void StaggeredScheme<dim>::judge_damage(const Limits &limits, const bool keeps_crack,
                                        Result &result) {
  const NodeSpace &nodes = problems.discretization.nodes();
  const PhaseField<dim> &phase_field = problems.phase_field();
  std::vector<double> most(2); // of the change, and of the field
  for (std::size_t i = 0; i < nodes.n_owned; ++i) {
    most[0] = std::max(most[0], std::abs(phase_field.field[i] - phase_field.accepted_field[i]));
    most[1] = std::max(most[1], phase_field.field[i]);
  }
  dealii::Utilities::MPI::max(most, nodes.communicator, most);
  result.damage_change = most[0];
  in_hand->most_damage = most[1];
  if (result.n_iterations == 1)
    in_hand->first_damage_change = result.damage_change;
  result.crack_ran = result.damage_change > in_hand->first_damage_change + 0.3 &&
                     in_hand->most_damage > Damage::broken;
  if (result.damage_change > limits.damage_change || (limits.is_lost && limits.is_lost(result)))
    result.ending = Result::Ending::too_much_damage;
  else if (result.crack_ran && limits.stop_when_crack_runs)
    result.ending = Result::Ending::crack_runs;
  else if (problems.elasticity().has_external_force() && has_lost_equilibrium(keeps_crack))
    result.ending = Result::Ending::no_equilibrium;
}

template <int dim>
void StaggeredScheme<dim>::recall_accepted_state(const double time) {
  begin(time, 0);
  Elasticity<dim> &elasticity = problems.elasticity();
  // On a mesh that has changed since, a solve would let it flow on, or even collapse.
  if (elasticity.is_plastic())
    elasticity.take_stress_as_it_is(problems.phase_field().degradation);
  else if (elasticity.is_active())
    elasticity.solve(problems.phase_field().degradation, final_accuracy);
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
  if (in_hand->time != time) {
    *in_hand = {};
    in_hand->time = time;
    // With plasticity, the length scale sets the toughness too.
    in_hand->trial.is_allowed = !problems.elasticity().is_plastic();
    in_hand->may_disturb = !is_single_pass && problems.phase_field().is_active();
  } else if (!in_hand->displacement.empty()) {
    problems.phase_field().field = std::exchange(in_hand->phase_field, {});
    problems.elasticity().displacement = std::exchange(in_hand->displacement, {});
  }
  Result result;
  try {
    const StopVote vote;
    result = converge(time, step, limits, may_go_on);
  } catch (const Interrupted &) {
    result.ending = Result::Ending::interrupted;
  } catch (const Collapse &) {
    // A ligament that a running crack has left yields too, but the crack is the cause.
    const PhaseField<dim> &phase_field = problems.phase_field();
    const bool has_cracked = phase_field.is_active() && in_hand->most_damage > Damage::formed &&
                             problems.discretization.nodes().largest_difference(
                                 phase_field.field, phase_field.accepted_field) > Damage::core;
    result.ending = has_cracked ? Result::Ending::no_equilibrium : Result::Ending::collapse;
  } catch (...) {
    *in_hand = {};
    throw;
  }
  if (result.ending != Result::Ending::interrupted)
    *in_hand = {};
  return result;
}

template <int dim>
auto StaggeredScheme<dim>::converge(const double time, const double step, const Limits &limits,
                                    const std::function<bool(const Result &)> &may_go_on)
    -> Result {
  using Ending = typename Result::Ending;
  PhaseField<dim> &phase_field = problems.phase_field();
  unsigned int &n_stalls = in_hand->n_stalls;
  const auto restart_momentum = [&] {
    if (acceleration)
      acceleration->restart();
  };
  Runaway<dim> runaway(problems, in_hand->trial);
  begin(time, step);
  restart_momentum();
  in_hand->most_damage = problems.discretization.nodes().largest_magnitude(phase_field.field, 1);

  Result result;
  CycleWatch cycles(tolerance);
  HealingWatch healing;
  double last_change = 0;
  for (Start start = Start::last_step; in_hand->n_iterations < max_iterations;) {
    const Change change = sweep(start, step, last_change);
    if (std::exchange(start, Start::last_iteration) == Start::last_iteration)
      last_change = change.displacement;
    ++n_iterations;
    result.n_iterations = ++in_hand->n_iterations;
    result.elastic_force = problems.elasticity().is_active() ? in_hand->elastic_force : 0;
    if (phase_field.is_active())
      judge_damage(limits, !runaway.is_on_trial(), result);
    if (result.ending != Ending::converged)
      return result;

    // A bump must be seen to fade or to grow.
    const double wanted = in_hand->is_disturbed ? std::min(tolerance, 1e-4) : tolerance;
    const bool has_converged = std::max({change.displacement, change.phase_field, change.coupled,
                                         0.1 * change.softening}) <= wanted;
    const bool may_run_away =
        result.damage_change > Damage::core && problems.elasticity().has_external_force();
    const bool is_headlong = runaway.skips_refinement(change.phase_field);
    if ((may_run_away && !runaway.follow()) || (has_converged && runaway.is_on_trial())) {
      runaway.give_up();
      restart_momentum();
      start = Start::last_step;
      last_change = 0;
    } else if (phase_field.is_active() && !is_headlong && follow_crack()) {
      phase_field.field = iterate; // what grew on cells that were too large is done again
      start = Start::new_mesh;
      n_stalls = result.crack_ran ? 0 : n_stalls;
    } else if (has_converged && std::exchange(in_hand->may_disturb, false) &&
               disturb_even_softening(problems)) {
      in_hand->is_disturbed = true;
      restart_momentum();
      n_stalls = 0;
    } else if (has_converged) {
      const bool had_contact = problems.elasticity().has_contact();
      finish(result.damage_change);
      const Section section(timer, "mesh");
      if (had_contact == problems.elasticity().has_contact() &&
          !adaptivity.resolve_solution(growth_in_step()))
        return result;
      if (is_single_pass && phase_field.is_active())
        phase_field.field = iterate;
      restart_momentum();
      start = Start::new_mesh;
    } else if (cycles.finds_cycle(problems.discretization.nodes(), phase_field.field,
                                  change.phase_field) &&
               ++n_stalls == 7) {
      throw NoConvergence("the iteration goes round in circles");
    } else if (result.crack_ran && problems.elasticity().cracks_can_close() &&
               !in_hand->keeps_cracks &&
               healing.finds_slow_healing(problems.discretization.nodes(), phase_field.field)) {
      in_hand->keeps_cracks = true;
      restart_momentum();
    } else if (acceleration && n_stalls < 2) {
      const Section section(timer, "phase field");
      if (in_hand->has_crack())
        acceleration->push(iterate);
      else
        acceleration->push_gently(iterate);
    }
    if (start != Start::last_iteration) {
      cycles.restart();
      healing.restart();
      if (acceleration)
        acceleration->follow_new_mesh();
      begin(time, step);
    }
    if (!may_go_on(result)) {
      result.ending = Ending::interrupted;
      return result;
    }
  }
  throw NoConvergence("the fields did not agree after " + std::to_string(max_iterations) +
                      " iterations (Solver/Maximum iterations)");
}

template class StaggeredScheme<2>;
template class StaggeredScheme<3>;
} // namespace Embrittle
