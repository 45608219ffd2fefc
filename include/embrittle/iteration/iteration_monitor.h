#pragma once

#include <embrittle/control/rule.h>

namespace Embrittle {

/// How far the staggered iteration of a step has got. All but the field are alike on all ranks.
struct Iteration {
  /// How far an iteration moved each field.
  struct Change {
    double displacement = 0; ///< as a share, in the energy norm
    double phase_field = 0;  ///< the most at a node
    double softening = 0;    ///< a tenth of the most of the root of the degradation
    double coupled = 0;      ///< as CoupledProblem::solve() returns it
  };

  NodalVector start_field;   ///< the phase field that the last iteration started from
  Step step = {};            ///< with its result so far
  double tolerance = 0;      ///< of each `change`; a monitor may lower it for the rest of the step
  Change change = {};        ///< by the last iteration
  double most_damage = 0;    ///< the largest phase field
  unsigned int n_stalls = 0; ///< how often it was seen to go round in circles
  bool is_trial = false;     ///< the fields are no solution of the case, and will not be accepted
  bool holds_mesh = false;   ///< the mesh need not follow the last iteration

  /// Whether the fields agree.
  bool has_converged() const {
    return std::max({change.displacement, change.phase_field, change.softening, change.coupled}) <=
           tolerance;
  }
  /// One stall may be an overshoot of the acceleration. After two the iteration is plain, and
  /// damage may only rise, so that it must come to rest.
  bool is_safeguarded() const { return n_stalls > 1; }
};

/// What the staggered scheme does when an IterationMonitor intervenes, from the most drastic on.
enum class Action {
  cut_back, ///< abandon the step, and try a shorter one; only if it does not locate events yet
  stop,     ///< abandon the step, and end the run at the last accepted one
  fail,     ///< abandon the step, as a crack has left no equilibrium
  restart,  ///< do the step again, from the accepted state
  remesh,   ///< go on from the present fields, as the monitor has changed the mesh
  adjust,   ///< go on without inertia, as the monitor has changed a field or a setting
  go_on     ///< no monitor intervenes
};

/// Watches the staggered iteration of each step, for what the plain loop would get wrong or do
/// slowly.
///
/// After each iteration the monitors are asked in the order of their actions, and then of their
/// names, until one intervenes. A checkpoint can fall between any two iterations.
template <int dim>
class IterationMonitor : public Rule<dim> {
public:
  /// A subclass gives the one action that it takes.
  IterationMonitor(const RunContext<dim> &context, const Action action)
      : Rule<dim>(context), action(action) {}

  /// Called before a new attempt at a step, but not when one goes on from a checkpoint.
  virtual void begin_step() {}
  /// Called whenever the iteration starts: in a new step, from a checkpoint, and after
  /// Action::restart or a change of the mesh.
  virtual void start([[maybe_unused]] Iteration &iteration) {}
  /// Whether to take its action now. It may throw NoConvergence, for a shorter step.
  virtual bool intervenes(Iteration &iteration) = 0;
  /// Called when the iteration has ended in any way, also by an exception.
  virtual void end_step([[maybe_unused]] Iteration &iteration) {}

  const Action action; ///< as the constructor got it
};

} // namespace Embrittle
