#pragma once

#include <embrittle/base/number_visitor.h>
#include "load_history.h"
#include <embrittle/input/parameters.h>

namespace Embrittle {

/// Chooses the steps. They are long while little happens, and close in on a peak, the start of a
/// crack and the failure by bisection.
///
/// No tolerance is a share of the time on the clock or of the End time. Time counts from the last
/// break in the loads, and a jump of the loads starts the run anew, as t = 0 does.
class StepControl {
public:
  /// What a converged step did.
  struct Report {
    double force = 0;
    double damage_change = 0;
    double transport_error = 0;
    bool has_event = false; ///< something happened whose time is reported
    /// The force had the step done no damage.
    std::optional<double> elastic_force = std::nullopt;
    /// As `transport_error`, where the hydrogen decides whether a crack grows.
    double embrittlement_error = 0;
    bool is_cracking = false;      ///< a crack has started
    double wanted_step = infinity; ///< by the solid models and the coupled problems
    /// What is wrong with the step is a matter of degree, so shorter ones may never meet it.
    bool may_pass = false;
    double flow_step = infinity; ///< wanted by plastic flow
  };

  static void declare_parameters(Parameters &parameters);
  /// `shortest_transport_step` is zero in a case without hydrogen.
  StepControl(const Parameters &parameters, LoadHistory loads, double shortest_transport_step,
              std::vector<double> times_to_hit);

  /// The shortest steps that the cells resolve, at a charging front and along a crack, and the
  /// factor by which traps slow the front.
  void set_transport_scales(double at_front, double at_crack, double slowing);

  double time() const { return now; }
  bool is_at_end() const { return now >= end_time; }
  /// Whether the loads have a kink or a jump here, or start to bend.
  bool is_at_break() const { return now == last_break; }
  bool is_automatic() const { return !fixed_step; }

  /// The end of the next step to try.
  double propose();

  /// @name About the proposed step
  /// @{
  /// The time that hydrogen has to move, which is none while the loads jump.
  double duration() const { return crosses_jump ? 0 : proposed - now; }
  /// No front need be resolved that is younger than this.
  double shortest_interest() const {
    return ends_at_break || follows_bend ? std::min(first_step, duration()) : first_step;
  }
  /// The time since the last break in the loads, if at their present rate they would have changed
  /// by under a tenth in it; else 0.
  double steady_time() const {
    const double age = proposed - last_break;
    return loads.change(now, proposed) * age <= 0.1 * (proposed - now) ? age : 0;
  }
  /// The rise of the phase field at which it is too long.
  double damage_limit() const;
  /// Whether it is short enough to give the time of an event.
  bool locates_events() const { return !is_automatic() || is_within(event_resolution, 0); }
  bool is_acceptable(const Report &report) const;
  void accept(const Report &report);
  void reject();
  /// As reject(), but by as much as the error of the hydrogen asks for.
  void reject(const Report &report);
  /// After a solve that did not converge. False if shorter steps have been tried often enough.
  bool retry();
  /// @}

  /// Takes note of the state at t = 0.
  void start(double force);
  void visit_numbers(const NumberVisitor &visit);

  const double end_time;
  /// A plastic wake needs each stage of a crack's growth, also long after the peak.
  bool leaves_wake = false;
  /// The next step does not pass this time.
  double next_stop = infinity;

private:
  const Parameters &parameters;
  const double event_resolution;
  /// What a step aims for. It is rejected at several times as much.
  const double force_target, transport_target;
  const std::optional<double> fixed_step;
  const double longest_step;
  const LoadHistory loads;
  std::vector<double> times_to_hit;
  double front_step, crack_step = 0, retardation = 1;

  double now = 0, proposed = 0;
  bool crosses_jump = false, ends_at_break = false, follows_bend = false;
  bool followed_bend = false; ///< the last accepted step did
  double next_step;
  double trouble_time = infinity; ///< the end of the last rejected step, until it is passed
  double last_break = 0;
  /// A hundredth of the time from the last jump until a result is needed, or less if the loads have
  /// asked for shorter steps since. Zero until it is chosen.
  double first_step = 0;
  bool is_fresh = false;    ///< the hydrogen has no trend to judge its error by
  bool is_cracking = false; ///< a crack has started
  double force = 0, peak_force = 0;
  double force_slope = 1;     ///< the last rise of the force, over that without damage
  double force_curvature = 0; ///< the last deviation, over the square of its step
  unsigned int n_failures = 0;
  unsigned int n_hasty_steps = 0; ///< in a row, that a formula has held to a crawl

  /// The rise of the phase field that a step aims for.
  double damage_target() const;
  /// What the digits of the time can still tell apart.
  double least_step() const { return std::max(1e-13 * now, 1e-13 * std::min(1.0, end_time)); }
  double longest_step_with(double limit, const std::function<bool(double)> &holds) const;
  /// The longest step over which the loads change by less than this share, and which is less than
  /// that share of the time since they began to act, or else no longer than `instant`.
  double step_within(double resolution, double instant) const;
  bool is_within(double resolution, double instant) const;
  double jump_resolution() const;
  double force_deviation(const Report &report) const;
  /// The step that would have met the targets for the hydrogen, and suited the other problems.
  double transport_step(const Report &report) const;
  double flow_step(const Report &report) const;
  bool transport_is_off(const Report &report) const;
  double next_time_to_hit() const;
  [[noreturn]] void lose_track() const;
  void choose_first_step();
  /// Shortens the proposed step to what the loads allow.
  void follow_loads();
};

} // namespace Embrittle
