#pragma once

#include <embrittle/base/constants.h>
#include <embrittle/discretization/node_space.h>

#include <optional>

namespace Embrittle {

/// One attempt at a time step: how it was planned, and what the iteration made of it. Times are in
/// s, and all values are alike on all ranks.
struct Step {
  /// How the iteration ended.
  enum class Ending {
    converged,      ///< the fields agree, on a mesh that resolves them
    too_long,       ///< it was abandoned, and the step is cut back
    not_followed,   ///< it was abandoned, and the run ends at the last accepted step
    no_equilibrium, ///< a crack has left none, so the specimen has failed
    limit_load,     ///< a solve threw LimitLoad, so the specimen has failed
    interrupted     ///< the run was asked to stop
  };

  /// @name The plan
  /// @{
  double start = 0;           ///< the time of the last accepted step
  double end = 0;             ///< 0 for the state at t = 0, which is solved as a step
  double duration = 0;        ///< `end - start`, or 0 if the step only crosses a jump of the loads
  double last_breakpoint = 0; ///< when a formula of time last had a kink or a jump
  double load_change = 0;     ///< the largest relative change of such a formula in the step
  double first_step = 0;      ///< no transient need be resolved that is shorter than this
  double event_step = 0;      ///< a step this short gives the time of an event to Time/Precision
  bool is_automatic = true;   ///< the case has no fixed Time/Step
  bool is_fresh = false;      ///< no step since t = 0 or the last jump is there to extrapolate from
  bool locates_events = true; ///< it is fixed, or short enough to give the time of an event
  bool locates_jumps = true;  ///< likewise, for StepScales::jump_resolution
  /// The change of the phase field at which it is abandoned. A StepLimiter may lower it.
  double damage_limit = infinity;
  /// @}

  /// @name The result
  /// @{
  Ending ending = Ending::converged; ///< only once the iteration has ended
  unsigned int n_iterations = 0;     ///< so far
  double damage_change = 0;          ///< the largest change of the phase field at a node
  bool crack_ran = false;            ///< the iteration carried a crack far past its first iterate
  double force = 0;                  ///< Elasticity::force(), once it has converged
  /// The force before the step did any damage; none if a predictor came first.
  std::optional<double> elastic_force;
  double wanted_step = infinity; ///< by the problems, once an automatic step has converged
  /// Without equilibrium: a phase field that shows the crack on its way, if there is one.
  const NodalVector *last_phase_field = nullptr;
  /// @}
};

} // namespace Embrittle
