#include <embrittle/coupling/step_control.h>

namespace Embrittle {
namespace {
/// The rise of the phase field that a step aims for.
constexpr double damage_target = 0.1;
/// Below this rise of the phase field, a step is not about cracking.
constexpr double quiet_damage = 0.02;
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
    : end_time(parameters.number("Time/End time")),
      event_resolution(parameters.number("Time/Precision")),
      force_target(10 * event_resolution), // misses a smooth peak by an eighth of this
      transport_target(4 * event_resolution),
      fixed_step(parameters.number_unless_automatic("Time/Step")),
      longest_step(
          fixed_step
              ? *fixed_step
              : parameters.number_unless_automatic("Time/Longest step").value_or(end_time / 20)),
      loads(std::move(loads)), times_to_hit(std::move(times_to_hit)),
      shortest_transport_step(
          std::clamp(shortest_transport_step, 1e-7 * end_time, 0.01 * end_time)),
      next_step(shortest_transport_step > 0 && !fixed_step ? this->shortest_transport_step
                                                           : longest_step) {
  if (longest_step < 1e-9 * end_time)
    parameters.fail(fixed_step ? "Time/Step" : "Time/Longest step",
                    "the run would take over 1e9 steps. Make them longer.");
  this->times_to_hit.push_back(end_time);
  std::sort(this->times_to_hit.begin(), this->times_to_hit.end());
}

void StepControl::start(const double first_force) {
  force = first_force;
  peak_force = std::abs(force);
}

void StepControl::visit_numbers(const NumberVisitor &visit) {
  visit("time", now);
  visit("next step", next_step);
  visit("trouble time", trouble_time);
  visit("force", force);
  visit("force rate", force_rate);
  visit("force curvature", force_curvature);
  visit("largest force", peak_force);
}

double StepControl::next_time_to_hit() const {
  const double next = *std::upper_bound(times_to_hit.begin(), times_to_hit.end(), now);
  if (!fixed_step)
    return next;
  const double multiple = (std::floor(now / *fixed_step + 1e-6) + 1) * *fixed_step;
  return multiple < next - 1e-6 * *fixed_step ? multiple : next;
}

double StepControl::longest_step_with(const double limit,
                                      const std::function<bool(double)> &holds) const {
  if (limit <= least_step() || holds(now + limit))
    return std::max(limit, least_step());
  double good = 0, bad = limit;
  while (bad - good > least_step() / 2) {
    const double middle = (good + bad) / 2;
    (holds(now + middle) ? good : bad) = middle;
  }
  return std::max(good, least_step());
}

double StepControl::step_within(const double resolution) const {
  return longest_step_with(resolution * now,
                           [&](const double end) { return loads.change(now, end) <= resolution; });
}

bool StepControl::is_within(const double resolution) const {
  return proposed - now <= 1.01 * step_within(resolution);
}

/// A jump of the crack needs to be found closely only if it may mark the peak.
double StepControl::jump_resolution() const {
  if (std::abs(force) >= 0.999 * peak_force)
    return event_resolution;
  return std::abs(force) >= 0.9 * peak_force ? 0.004 : 0.02;
}

double StepControl::propose() {
  double step = std::min(next_step, longest_step);
  if (is_automatic()) {
    if (const double gap = trouble_time - now; gap < 2 * step)
      step = gap <= step_within(event_resolution) ? gap : gap / 2;
    step = longest_step_with(step, [&](const double end) { return loads.is_straight(now, end); });
  }
  const double target = next_time_to_hit();
  const double rest = target - now;
  proposed = rest <= step * (1 + 1e-5) ? target : now + (rest < 1.2 * step ? rest / 2 : step);
  return proposed;
}

double StepControl::damage_limit() const {
  return is_automatic() && !is_within(jump_resolution()) ? 2.5 * damage_target : infinity;
}

/// How far damage bent the force away from its trend, if it is near its peak.
double StepControl::force_deviation(const Report &report) const {
  const double expected = force + force_rate * (proposed - now);
  const double highest = std::max({std::abs(force), std::abs(report.force), std::abs(expected)});
  if (now == 0 || report.damage_change < 1e-4 || highest <= 0.9 * peak_force)
    return 0;
  return std::max(0.0, std::abs(expected) - std::abs(report.force)) / highest;
}

bool StepControl::is_acceptable(const Report &report) const {
  if (locates_events())
    return true;
  const bool transport_is_off = report.transport_error > 5 * transport_target &&
                                report.damage_change < quiet_damage &&
                                proposed - now > 2 * shortest_transport_step;
  // A peak at a kink is missed by all of the deviation, so a sudden one gets less room.
  const double smooth = 3 * force_curvature * (proposed - now) * (proposed - now);
  const bool force_is_off =
      force_deviation(report) > std::min(3 * force_target, smooth + 4 * event_resolution) &&
      !is_within(jump_resolution());
  return !report.has_event && !transport_is_off && !force_is_off;
}

void StepControl::accept(const Report &report) {
  const double step = proposed - now;
  const auto growth = [](const double ratio) { return std::clamp(ratio, 0.25, 4.0); };
  const double for_cracking =
      step * growth(std::min(damage_target / std::max(report.damage_change, 1e-12),
                             std::sqrt(force_target / std::max(force_deviation(report), 1e-12))));
  const double for_transport =
      step * growth(std::sqrt(transport_target / std::max(report.transport_error, 1e-12)));
  const bool was_cut_short = step < 0.99 * next_step && std::isinf(trouble_time);
  const bool is_first = now == 0;

  force_curvature = force_deviation(report) / (step * step);
  force_rate = (report.force - force) / step;
  force = report.force;
  peak_force = std::max(peak_force, std::abs(force));
  now = proposed;
  if (now >= trouble_time - least_step() / 2)
    trouble_time = infinity;
  n_failures -= n_failures > 0 && std::isinf(trouble_time) ? 1 : 0;
  if (fixed_step) {
    next_step *= 2;
    next_step = std::min(next_step, longest_step);
    return;
  }

  // A growing crack stirs the hydrogen in every step, however short.
  const double transport_floor =
      std::max(shortest_transport_step, report.damage_change > quiet_damage ? 0.03 * now : 0);
  const double wanted = std::min(
      std::max(for_cracking, step_within(std::max(jump_resolution(), 4 * event_resolution))),
      std::max(is_first ? step : for_transport, transport_floor));
  next_step = was_cut_short && wanted >= 2 * step ? std::max(wanted, next_step / 4) : wanted;
}

void StepControl::reject() {
  trouble_time = proposed;
  next_step = (proposed - now) / 2;
}

bool StepControl::retry() {
  next_step = (proposed - now) / 4;
  return ++n_failures <= 6 && next_step > least_step();
}

} // namespace Embrittle
