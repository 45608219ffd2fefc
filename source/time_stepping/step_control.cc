#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include "step_control.h"

namespace Embrittle {
namespace {
/// By how much the step would have raised the force, had it done no damage.
double elastic_push(const StepControl::Report &report, const double last_force) {
  return std::abs(report.elastic_force.value_or(last_force)) - std::abs(last_force);
}
} // namespace

void StepControl::declare_parameters(Parameters &parameters) {
  parameters.declare_number("Time/End time", "", "s", Range::positive(), "When the run ends.");
  parameters.declare_number("Time/Step", "automatic", "s", Range::positive(),
                            "Automatic steps find the peak force and the failure time to 0.5%. "
                            "With a number, steps land on each of its multiples.");
  parameters.declare_number(
      "Time/Longest step", "automatic", "s", Range::positive(),
      "A limit on automatic steps. Automatic is a twentieth of the End time.");
  parameters.declare_number("Time/Precision", "1e-3", "", Range::closed(1e-6, 0.004),
                            "About the share by which automatic steps may miss a peak or the time "
                            "of an event. Their limit on the error of the hydrogen goes with it.");
}

StepControl::StepControl(const Parameters &parameters, LoadHistory loads,
                         const double shortest_transport_step, std::vector<double> times_to_hit)
    : end_time(parameters.number("Time/End time")), parameters(parameters),
      event_resolution(parameters.number("Time/Precision")),
      force_target(10 * event_resolution), // misses a smooth peak by an eighth of this
      transport_target(4 * event_resolution),
      fixed_step(parameters.number_unless_automatic("Time/Step")),
      longest_step(
          fixed_step
              ? *fixed_step
              : parameters.number_unless_automatic("Time/Longest step").value_or(end_time / 20)),
      loads(std::move(loads)), times_to_hit(std::move(times_to_hit)),
      front_step(shortest_transport_step), next_step(longest_step) {
  if (longest_step < 1e-9 * end_time)
    parameters.fail(fixed_step ? "Time/Step" : "Time/Longest step",
                    "the run would take over 1e9 steps. Make them longer.");
  this->times_to_hit.push_back(end_time);
  std::sort(this->times_to_hit.begin(), this->times_to_hit.end());
}

void StepControl::set_transport_scales(const double at_front, const double at_crack,
                                       const double slowing) {
  retardation = slowing;
  front_step = at_front;
  crack_step = at_crack;
}

void StepControl::start(const double first_force) {
  force = first_force;
  peak_force = std::abs(force);
}

void StepControl::visit_numbers(const NumberVisitor &visit) {
  visit("time", now);
  visit("next step", next_step);
  visit("trouble time", trouble_time);
  visit("last break", last_break);
  visit("first step", first_step);
  visit("front step", front_step);
  visit("crack step", crack_step);
  visit_as_double(visit, "is fresh", is_fresh);
  visit_as_double(visit, "followed bend", followed_bend);
  visit_as_double(visit, "is cracking", is_cracking);
  visit("force", force);
  visit("force slope", force_slope);
  visit("force curvature", force_curvature);
  visit("largest force", peak_force);
}

double StepControl::next_time_to_hit() const {
  const double next = *std::upper_bound(times_to_hit.begin(), times_to_hit.end(), now);
  if (!fixed_step)
    return next;
  const double multiple = (std::floor(now / *fixed_step + 1e-9) + 1) * *fixed_step;
  const double ahead = multiple > now + least_step() ? multiple : multiple + *fixed_step;
  return ahead < next - 1e-6 * *fixed_step ? ahead : next;
}

double StepControl::longest_step_with(const double limit,
                                      const std::function<bool(double)> &holds) const {
  if (limit <= least_step() || holds(now + limit))
    return std::max(limit, least_step());
  double good = least_step(), bad = limit;
  while (bad > 1.005 * good) {
    const double middle = std::max(std::sqrt(good * bad), bad / 16);
    (holds(now + middle) ? good : bad) = middle;
  }
  return good;
}

double StepControl::step_within(const double resolution, const double instant) const {
  const double age = now - last_break + crack_step;
  return longest_step_with(std::max(resolution * age, instant),
                           [&](const double end) { return loads.change(now, end) <= resolution; });
}

bool StepControl::is_within(const double resolution, const double instant) const {
  return crosses_jump || proposed - now <= 1.01 * step_within(resolution, instant);
}

/// A jump of the crack needs to be found closely only if it may mark the peak.
double StepControl::jump_resolution() const {
  // On a flat resistance curve, too long a step loses the wake, and the crack then runs for want of
  // it.
  if (leaves_wake)
    return event_resolution / 16;
  if (std::abs(force) >= 0.999 * peak_force)
    return event_resolution;
  return (std::abs(force) >= 0.9 * peak_force ? 4 : 20) * event_resolution;
}

/// A front must be resolved by the time that the loads next change, or a result is asked for.
void StepControl::choose_first_step() {
  const double target = next_time_to_hit();
  const auto next = loads.next_break(now + least_step(), target, least_step());
  first_step = std::max(0.01 * ((next ? next->after : target) - now), least_step());
  is_fresh = front_step > 0 && is_automatic() && now == last_break;
  if (is_fresh)
    next_step = std::min(first_step, front_step);
}

void StepControl::lose_track() const {
  throw RunError(loads.culprit() + ": the formula cannot be followed near t = " +
                 format_number(now) + " s, where it changes faster than the time has digits. " +
                 "Smooth it, or give it as a table.");
}

void StepControl::follow_loads() {
  const double least = least_step();
  if (proposed > now + least)
    if (const auto next = loads.next_break(now + least, proposed, 1e-4 * least)) {
      const bool is_jump = loads.jumps(next->before, next->after);
      ends_at_break = true;
      if (proposed - next->after > least)
        proposed = is_jump ? next->before : next->after;
      else if (is_jump && is_automatic() && next->before < proposed)
        proposed = std::max(next->before - least / 2, now + least); // so that two rows differ
    }

  // A fixed step is cut only for what it would miss altogether.
  const auto follows = [&](const double end) {
    return is_automatic() ? loads.is_straight(now + least / 2, end)
                          : !loads.has_pulse(now + least / 2, end);
  };
  if (proposed > now + least && !follows(proposed)) {
    const double rest = proposed - now;
    proposed = now + std::min(longest_step_with(rest, follows), std::max(rest / 1.2, least));
    ends_at_break = false;
    follows_bend = true;
  } else if (!ends_at_break) {
    n_hasty_steps = 0;
    return;
  }

  n_hasty_steps = proposed - now < 1e-7 * (end_time - now) ? n_hasty_steps + 1 : 0;
  if (n_hasty_steps >= 100 && proposed - now < 10 * least)
    lose_track();
  if (n_hasty_steps == 1000)
    parameters.warn("Time/End time",
                    loads.culprit() + " changes so fast near t = " + format_number(now) +
                        " s that, if it goes on so, it cannot be followed to the end in under 1e7 "
                        "steps. Check the formula, or end sooner.");
}

double StepControl::propose() {
  double target = next_time_to_hit();
  if (next_stop < target - least_step())
    target = std::max(next_stop, now + least_step());
  ends_at_break = follows_bend = false;
  crosses_jump = loads.jumps(now, now + least_step());
  // A fixed step takes a jump in its stride, unless that would hide a pulse.
  if (crosses_jump && (is_automatic() || loads.has_pulse(now, target)))
    return proposed = target - now < 2 * least_step() ? target : now + least_step();
  if (!crosses_jump && loads.jumps_and_returns(now, now + least_step()))
    lose_track();
  crosses_jump = false;

  if (first_step == 0)
    choose_first_step();
  double step = std::max(std::min(next_step, longest_step), least_step());
  if (const double gap = trouble_time - now; is_automatic() && gap < 2 * step)
    step = gap <= step_within(event_resolution, 0) ||
                   (gap <= step_within(jump_resolution(), crack_step) && gap < 1.5 * step)
               ? gap
               : gap / 2;
  const double rest = target - now;
  proposed = rest <= step * (1 + 1e-5) ? target : now + (rest < 1.2 * step ? rest / 2 : step);
  follow_loads();
  return proposed;
}

double StepControl::damage_target() const {
  if (leaves_wake) // the flow turns as the tip passes, and the wake sums up the errors of that
    return std::sqrt(event_resolution);
  return is_cracking ? 0.15 : 0.1;
}

double StepControl::damage_limit() const {
  return is_automatic() && (leaves_wake || !locates_events()) &&
                 !is_within(jump_resolution(), crack_step)
             ? std::max(2.5 * damage_target(), 0.25)
             : infinity;
}

/// How far damage bent the force away from its trend, if it is near its peak. The trend is taken
/// against the force without new damage, not the time, so it holds for any history of the loads.
double StepControl::force_deviation(const Report &report) const {
  const double push = elastic_push(report, force);
  const double expected = std::abs(force) + force_slope * push;
  const double highest = std::max({std::abs(force), std::abs(report.force), expected});
  if (push <= 1e-4 * std::abs(force) || report.damage_change < 1e-4 || highest <= 0.9 * peak_force)
    return 0;
  return std::max(0.0, expected - std::abs(report.force)) / highest;
}

double StepControl::transport_step(const Report &report) const {
  const auto meeting = [&](const double error, const double shortest) {
    return error > 0 ? std::max((proposed - now) * std::sqrt(transport_target / error), shortest)
                     : infinity;
  };
  const double shortest = std::min(
      std::clamp(0.2 * (now - last_break), front_step, retardation * front_step), first_step);
  // A tip that travels has a steady profile, of which each point sees a quick change. It is enough
  // that the tip moves a small part of the length scale.
  const double for_travel =
      report.is_cracking && report.damage_change > 0
          ? duration() * 4 * std::sqrt(event_resolution) / report.damage_change
          : 0;
  return std::min({is_fresh ? shortest : meeting(report.transport_error, shortest),
                   meeting(report.embrittlement_error, std::max(crack_step, for_travel)),
                   report.wanted_step, flow_step(report)});
}

double StepControl::flow_step(const Report &report) const {
  if (std::isinf(report.flow_step))
    return infinity;
  // Flow that only a field such as the temperature drives is no more exact than that field.
  const bool follows_field = std::isfinite(report.wanted_step) && loads.change(now, proposed) == 0;
  return std::max({report.flow_step, step_within(event_resolution, 0),
                   follows_field ? report.wanted_step / 2 : 0});
}

bool StepControl::transport_is_off(const Report &report) const {
  return is_automatic() && duration() > 2.25 * std::max(transport_step(report), least_step());
}

bool StepControl::is_acceptable(const Report &report) const {
  if (transport_is_off(report) || (report.may_pass && report.has_event))
    return false;
  if (locates_events())
    return true;
  // A peak at a kink is missed by all of the deviation, so a sudden one gets less room.
  const double smooth = 3 * force_curvature * (proposed - now) * (proposed - now);
  const bool force_is_off =
      force_deviation(report) > std::min(3 * force_target, smooth + 4 * event_resolution) &&
      !is_within(std::max(jump_resolution(), event_resolution), 0);
  return !report.has_event && !force_is_off;
}

void StepControl::accept(const Report &report) {
  const double step = proposed - now, deviation = force_deviation(report);
  is_cracking = report.is_cracking;
  // What is far below its target may take a leap.
  const double room = std::min(damage_target() / std::max(report.damage_change, 1e-12),
                               std::sqrt(force_target / std::max(deviation, 1e-12)));
  const double for_cracking =
      step * std::clamp(room, 0.25, std::clamp(std::sqrt(room) / 3, 4.0, 100.0));
  const bool was_cut_short = step < 0.99 * next_step && std::isinf(trouble_time);
  const double for_transport = std::max(transport_step(report), step / 4);
  first_step = shortest_interest();
  is_fresh = false;

  const double push = elastic_push(report, force);
  const bool has_trend = !crosses_jump && push > 1e-4 * std::abs(force);
  force_slope =
      has_trend ? std::clamp((std::abs(report.force) - std::abs(force)) / push, -10.0, 1.0) : 1;
  force_curvature = has_trend ? deviation / (step * step) : 0;
  force = report.force;
  peak_force = std::max(peak_force, std::abs(force));
  now = proposed;
  // A load that sets in smoothly has no break, so the start of its bend stands for one.
  if (crosses_jump || ends_at_break || (follows_bend && !followed_bend))
    last_break = now;
  followed_bend = follows_bend;
  if (now >= trouble_time - least_step() / 2)
    trouble_time = infinity;
  n_failures -= n_failures > 0 && std::isinf(trouble_time) ? 1 : 0;

  if (crosses_jump) {
    first_step = 0;
    next_step = longest_step;
  } else if (fixed_step) {
    next_step = std::min(2 * next_step, longest_step);
  } else {
    // Under a steady load, it is the time of all the growth that adds up to the life.
    const double least_share = leaves_wake ? 0 : (loads.change(now - step, now) > 0 ? 4 : 1);
    const double for_events =
        step_within(std::max(jump_resolution(), least_share * event_resolution), crack_step);
    // The second-order formula needs steps that grow slowly. The first-order one must be far better
    // than asked.
    const double smooth = std::max(2.9 * step, for_transport / 4);
    const double wanted = std::min({std::max(for_cracking, for_events), for_transport, smooth});
    next_step = was_cut_short && wanted >= 2 * step
                    ? std::max(wanted, std::min(next_step, for_transport))
                    : wanted;
  }
}

void StepControl::reject() {
  trouble_time = proposed;
  next_step = (proposed - now) / 2;
}

void StepControl::reject(const Report &report) {
  if (transport_is_off(report))
    next_step = std::max(transport_step(report), 0.01 * duration());
  else if (report.may_pass)
    next_step = (proposed - now) / 2;
  else
    reject();
}

bool StepControl::retry() {
  next_step = (proposed - now) / 4;
  return ++n_failures <= 6 && next_step > least_step();
}

} // namespace Embrittle
