#pragma once

#include <embrittle/control/rule.h>

namespace Embrittle {

/// How finely a StepLimiter needs time to be divided. Of all limiters, the strictest counts.
struct StepScales {
  /// The share of the loads, or of their time, to which a sudden change is located. If no limiter
  /// gives one, it is Time/Precision.
  double jump_resolution = infinity;
  /// In s: a time too short for the cells to resolve, within which nothing need be located.
  double instant = 0;
  double first_step = infinity; ///< in s: the longest step after t = 0, or after a jump
};

/// A rule for the length of automatic steps. Most need only wanted_step().
template <int dim>
class StepLimiter : public Rule<dim> {
public:
  using Rule<dim>::Rule;

  /// Called when a step is planned, before it is solved. It may lower Step::damage_limit.
  virtual void begin_step([[maybe_unused]] Step &step) {}

  /// @name Asked when a step has converged
  /// @{

  /// The length that it should have had, in s. A step of over 2.25 times that is done again, and
  /// the next one is no longer than that, or than a quarter of this one. It is called once, and
  /// only for automatic steps.
  virtual double wanted_step([[maybe_unused]] const Step &step) { return infinity; }
  /// By what factor it could have been longer and still have sampled a curve well enough. The next
  /// step follows that, but not below the length that locates jumps.
  virtual double headroom([[maybe_unused]] const Step &step) const { return infinity; }
  /// Whether it has skipped something, and is to be cut back until it locates jumps.
  virtual bool rejects([[maybe_unused]] const Step &step) const { return false; }
  /// @}

  /// Called for each accepted step, also at t = 0, after headroom() and before the events.
  virtual void accept_step([[maybe_unused]] const Step &step) {}
  /// Asked at any time. It must not communicate.
  virtual StepScales scales() const { return {}; }
};

} // namespace Embrittle
