#pragma once

#include <embrittle/base/number_visitor.h>
#include <embrittle/coupling/load_history.h>
#include <embrittle/input/parameters.h>

namespace Embrittle {

/// Chooses the steps. They are long while little happens, and close in on a peak, the start of a
/// crack and the failure by bisection.
class StepControl {
public:
  /// What a converged step did.
  struct Report {
    double force = 0;
    double damage_change = 0;
    double transport_error = 0;
    bool has_event = false; ///< something happened whose time is reported
  };

  static void declare_parameters(Parameters &parameters);
  /// `shortest_transport_step` is zero in a case without hydrogen.
  StepControl(const Parameters &parameters, LoadHistory loads, double shortest_transport_step,
              std::vector<double> times_to_hit);

  double time() const { return now; }
  bool is_at_end() const { return now >= end_time; }
  bool is_automatic() const { return !fixed_step; }

  /// The end of the next step to try.
  double propose();

  /// @name About the proposed step
  /// @{
  /// The rise of the phase field at which it is too long.
  double damage_limit() const;
  /// Whether it is short enough to give the time of an event.
  bool locates_events() const { return !is_automatic() || is_within(event_resolution); }
  bool is_acceptable(const Report &report) const;
  void accept(const Report &report);
  void reject();
  /// After a solve that did not converge. False if shorter steps have been tried often enough.
  bool retry();
  /// @}

  /// Takes note of the state at t = 0.
  void start(double force);

  void visit_numbers(const NumberVisitor &visit);

  const double end_time;

private:
  const double event_resolution;
  /// What a step aims for. It is rejected at several times as much.
  const double force_target, transport_target;

  const std::optional<double> fixed_step;
  const double longest_step;
  const LoadHistory loads;
  std::vector<double> times_to_hit;
  double shortest_transport_step;

  double now = 0, proposed = 0;
  double next_step;
  double trouble_time = infinity; ///< the end of the last rejected step, until it is passed
  double force = 0, force_rate = 0, peak_force = 0;
  double force_curvature = 0; ///< the last deviation, over the square of its step
  unsigned int n_failures = 0;

  double least_step() const { return std::max(1e-9 * now, 1e-12 * end_time); }
  double longest_step_with(double limit, const std::function<bool(double)> &holds) const;
  /// The longest step over which both the time and the loads change by less than this share.
  double step_within(double resolution) const;
  bool is_within(double resolution) const;
  double jump_resolution() const;
  double force_deviation(const Report &report) const;
  double next_time_to_hit() const;
};

} // namespace Embrittle
