#include "timeline.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

namespace Embrittle {
namespace {
constexpr double fewest_steps = 20; // enough to draw a curve
constexpr double most_steps = 1e9;  // no run could take more
/// A step that would leave a shorter rest than this share of itself is split evenly instead.
constexpr double shortest_rest = 0.2;
} // namespace

void Timeline::declare_parameters(Parameters &parameters) {
  parameters.declare_number("Time/End time", "", "s", Range::positive(), "When the run ends.");
  parameters.declare_number("Time/Step", "automatic", "s", Range::positive(),
                            "Automatic steps find the peak force and the failure time to 0.5%. "
                            "With a number, steps land on each of its multiples.");
  parameters.declare_number(
      "Time/Longest step", "automatic", "s", Range::positive(),
      "A limit on automatic steps. Automatic is a twentieth of the End time.");
  parameters.declare_number(
      "Time/Precision", "1e-3", "", Range::closed(1e-6, 0.004),
      "The approximate relative error of a peak, or of the time of an event, with automatic steps. "
      "The tolerances of time integration scale with it.");
}

Timeline::Timeline(const Parameters &parameters, LoadHistory loads,
                   std::vector<double> times_to_hit)
    : end_time(parameters.number("Time/End time")),
      fixed_step(parameters.number_unless_automatic("Time/Step")),
      longest_step(fixed_step ? *fixed_step
                              : parameters.number_unless_automatic("Time/Longest step")
                                    .value_or(end_time / fewest_steps)),
      parameters(parameters), loads(std::move(loads)), times_to_hit(std::move(times_to_hit)) {
  if (longest_step < end_time / most_steps)
    parameters.fail(fixed_step ? "Time/Step" : "Time/Longest step",
                    "the run would take over 1e9 steps. Make them longer.");
  this->times_to_hit.push_back(end_time);
  std::sort(this->times_to_hit.begin(), this->times_to_hit.end());
}

void Timeline::visit_numbers(const NumberVisitor &visit) {
  visit("time", now);
  visit("last break", last_breakpoint);
  visit("first step", first_step);
  visit_as_double(visit, "is fresh", is_fresh);
  visit_as_double(visit, "followed bend", followed_bend);
}

double Timeline::least_step() const {
  constexpr double last_digit = 1e-13; // some hundred roundings
  return last_digit * std::max(now, std::min(1.0, end_time));
}

double Timeline::next_time_to_hit() const {
  constexpr double rounding = 1e-9, same_time = 1e-6; // as shares of a fixed step
  const double next = *std::upper_bound(times_to_hit.begin(), times_to_hit.end(), now);
  if (!fixed_step)
    return next;
  const double multiple = (std::floor(now / *fixed_step + rounding) + 1) * *fixed_step;
  const double ahead = multiple > now + least_step() ? multiple : multiple + *fixed_step;
  return ahead < next - same_time * *fixed_step ? ahead : next;
}

double Timeline::longest_step_with(const double limit,
                                   const std::function<bool(double)> &holds) const {
  constexpr double close_enough = 1.005;
  constexpr double longest_stride = 16; // the answer is mostly near the limit
  if (limit <= least_step() || holds(now + limit))
    return std::max(limit, least_step());
  double good = least_step(), bad = limit;
  while (bad > close_enough * good) {
    const double middle = std::max(std::sqrt(good * bad), bad / longest_stride);
    (holds(now + middle) ? good : bad) = middle;
  }
  return good;
}

double Timeline::step_within(const double resolution, const double lead, const double floor) const {
  return longest_step_with(std::max(resolution * (now - last_breakpoint + lead), floor),
                           [&](const double end) { return loads.change(now, end) <= resolution; });
}

/// A front must be resolved by the time that the loads next change, or a result is asked for.
void Timeline::choose_first_step() {
  constexpr double share_of_wait = 0.01; // the error of the first step has faded by then
  const double target = next_time_to_hit();
  const auto next = loads.next_breakpoint(now + least_step(), target, least_step());
  first_step = std::max(share_of_wait * ((next ? next->after : target) - now), least_step());
  is_fresh = is_automatic() && is_at_breakpoint();
}

void Timeline::lose_track() const {
  throw RunError(loads.culprit() +
                 ": the formula cannot be resolved near t = " + format_number(now) +
                 " s, where it changes faster than the floating-point time can resolve. " +
                 "Smooth it, or give it as a table.");
}

void Timeline::land_on_breakpoint() {
  constexpr double sharpness = 1e-4; // of the least step, so that its two sides are one time
  const double least = least_step();
  const auto next = loads.next_breakpoint(now + least, proposed, sharpness * least);
  if (!next)
    return;
  const bool is_jump = loads.jumps(next->before, next->after);
  ends_at_breakpoint = true;
  if (proposed - next->after > least)
    proposed = is_jump ? next->before : next->after;
  else if (is_jump && is_automatic() && next->before < proposed)
    proposed = std::max(next->before - least / 2, now + least); // so that two rows differ
}

/// A fixed step is shortened only for what it would miss altogether.
void Timeline::shorten_for_bend() {
  const double least = least_step(), rest = proposed - now;
  const auto follows = [&](const double end) {
    return is_automatic() ? loads.is_straight(now + least / 2, end)
                          : !loads.has_pulse(now + least / 2, end);
  };
  if (follows(proposed))
    return;
  proposed =
      now + std::min(longest_step_with(rest, follows), std::max(rest / (1 + shortest_rest), least));
  ends_at_breakpoint = false;
  follows_bend = true;
}

void Timeline::watch_tiny_steps() {
  constexpr double tiny_share = 1e-7, last_digits = 10; // of the rest of the run; of the least step
  constexpr unsigned int n_hopeless = 100, n_slow = 1000; // more than one sharp pulse needs
  const double step = proposed - now;
  const bool is_tiny = (ends_at_breakpoint || follows_bend) && step < tiny_share * (end_time - now);
  n_tiny_steps = is_tiny ? n_tiny_steps + 1 : 0;
  if (n_tiny_steps >= n_hopeless && step < last_digits * least_step())
    lose_track();
  if (n_tiny_steps == n_slow)
    parameters.warn("Time/End time",
                    loads.culprit() + " changes so fast near t = " + format_number(now) +
                        " s that, if it goes on so, it cannot be followed to the end in under 1e7 "
                        "steps. Check the formula, or end sooner.");
}

Step Timeline::propose(const double next_stop,
                       const std::function<double(std::optional<double>)> &length) {
  constexpr double stretch = 1 + 1e-5; // for the rounding of steps that should add up
  const double least = least_step();
  double target = next_time_to_hit();
  if (next_stop < target - least)
    target = std::max(next_stop, now + least);
  ends_at_breakpoint = follows_bend = false;
  const bool is_at_jump = loads.jumps(now, now + least);
  if (!is_at_jump && loads.jumps_and_returns(now, now + least))
    lose_track();
  // A fixed step takes a jump in its stride, unless that would hide a pulse.
  crosses_jump = is_at_jump && (is_automatic() || loads.has_pulse(now, target));
  if (crosses_jump) {
    proposed = target - now < 2 * least ? target : now + least;
  } else {
    const bool starts_anew = first_step == 0;
    if (starts_anew)
      choose_first_step();
    const double step = length(starts_anew && is_fresh ? std::optional(first_step) : std::nullopt);
    const double rest = target - now;
    proposed = rest <= step * stretch ? target
                                      : now + (rest < (1 + shortest_rest) * step ? rest / 2 : step);
    if (proposed > now + least)
      land_on_breakpoint();
    if (proposed > now + least)
      shorten_for_bend();
    watch_tiny_steps();
  }
  Step step;
  step.start = now;
  step.end = proposed;
  step.duration = crosses_jump ? 0 : proposed - now;
  step.last_breakpoint = last_breakpoint;
  step.load_change = loads.change(now, proposed);
  step.first_step = first_step;
  step.is_automatic = is_automatic();
  step.is_fresh = is_fresh;
  return step;
}

double Timeline::shortest_interest() const {
  return ends_at_breakpoint || follows_bend ? std::min(first_step, proposed - now) : first_step;
}

void Timeline::advance() {
  first_step = crosses_jump ? 0 : shortest_interest();
  is_fresh = false;
  now = proposed;
  // A load that sets in smoothly has no breakpoint, so the start of its bend stands for one.
  if (crosses_jump || ends_at_breakpoint || (follows_bend && !followed_bend))
    last_breakpoint = now;
  followed_bend = follows_bend;
}

} // namespace Embrittle
