#pragma once

#include <embrittle/base/number_visitor.h>
#include <embrittle/control/step.h>
#include <embrittle/input/parameters.h>

#include "load_history.h"

namespace Embrittle {

/// The clock of a run. It lands steps on the times that are asked for and on the breakpoints of the
/// loads, and keeps them from skipping a bend or a pulse.
///
/// No tolerance is a share of the time on the clock or of the End time. Time counts from the last
/// breakpoint, and a jump of the loads starts the run anew, as t = 0 does.
class Timeline {
public:
  static void declare_parameters(Parameters &parameters);
  Timeline(const Parameters &parameters, LoadHistory loads, std::vector<double> times_to_hit);

  double time() const { return now; }
  bool is_at_end() const { return now >= end_time; }
  /// Whether the loads have a kink or a jump here, or start to bend.
  bool is_at_breakpoint() const { return now == last_breakpoint; }
  bool is_automatic() const { return !fixed_step; }
  /// What the digits of the time can still tell apart.
  double least_step() const;
  /// The longest step over which the loads change by less than the share `resolution`, and which is
  /// less than that share of the time since the last breakpoint and the `lead`, or than `floor`.
  double step_within(double resolution, double lead, double floor) const;

  /// Proposes a step that does not pass `next_stop`. Unless it only crosses a jump, it is about as
  /// long as `length` says, which is given the first step if the run starts anew.
  Step propose(double next_stop, const std::function<double(std::optional<double>)> &length);
  /// No front need be resolved in the proposed step that is younger than this.
  double shortest_interest() const;
  /// Moves to the end of the proposed step.
  void advance();
  void visit_numbers(const NumberVisitor &visit);

  const double end_time;
  const std::optional<double> fixed_step;
  const double longest_step;

private:
  const Parameters &parameters;
  const LoadHistory loads;
  std::vector<double> times_to_hit;

  double now = 0, proposed = 0, last_breakpoint = 0;
  bool crosses_jump = false, ends_at_breakpoint = false, follows_bend = false;
  bool followed_bend = false;    ///< the last accepted step did
  double first_step = 0;         ///< as in Step; zero until it is chosen
  bool is_fresh = false;         ///< as in Step
  unsigned int n_tiny_steps = 0; ///< in a row, that a formula has forced

  double longest_step_with(double limit, const std::function<bool(double)> &holds) const;
  double next_time_to_hit() const;
  void choose_first_step();
  void land_on_breakpoint();
  void shorten_for_bend();
  void watch_tiny_steps();
  [[noreturn]] void lose_track() const;
};

} // namespace Embrittle
