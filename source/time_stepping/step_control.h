#pragma once

#include <embrittle/time_stepping/step_limiter.h>

#include "timeline.h"

namespace Embrittle {

/// How a step that was solved is tried again.
enum class Cutback {
  none,
  to_wanted_step, ///< its error was too large
  bisect          ///< later steps close in on its end, as something happens before it
};

/// Chooses the steps by what the limiters say. They are long while little happens, and close in on
/// an event by bisection. All functions are collective.
template <int dim>
class StepControl {
public:
  static void declare_parameters(Parameters &parameters);
  StepControl(const RunContext<dim> &context, std::vector<double> times_to_hit);

  const Timeline &clock() const { return timeline; }

  /// The next step to try, which is the state at t = 0 until that is accepted.
  Step propose();
  /// Asks the problems and the limiters for their errors, once the iteration has ended.
  void measure(Step &step);
  /// `has_event` says that something happens in the step whose time is reported.
  Cutback judge(const Step &step, bool has_event) const;
  void cut_back(const Step &step, Cutback cutback);
  /// After a solve that did not converge. False if shorter steps have been tried often enough.
  bool retry(const Step &step);
  void accept(const Step &step);
  void visit_numbers(const NumberVisitor &visit);

private:
  Problems<dim> &problems;
  const Outcome &outcome;
  const double precision;
  const std::vector<std::unique_ptr<StepLimiter<dim>>> limiters;
  Timeline timeline; ///< follows the formulas that were read before it, also by the limiters
  double next_step;
  double wanted_step = infinity;  ///< by all, for the current step
  double trouble_time = infinity; ///< the end of the last bisected step, until it is passed
  unsigned int n_failures = 0;

  StepScales scales() const;
  /// See Timeline::step_within(). The instant is a floor only if `may_be_instant`.
  double step_within(double resolution, bool may_be_instant) const;
  bool is_within(const Step &step, double resolution, bool may_be_instant) const;
  double next_length(std::optional<double> first_step);
  double length_after(const Step &step, double headroom) const;
};

} // namespace Embrittle
