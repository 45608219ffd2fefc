#include "step_control.h"

namespace Embrittle {
namespace {
template <int dim>
LoadHistory make_load_history(const Problems<dim> &problems) {
  const auto &[low, high] = problems.specimen.bounds.get_boundary_points();
  return {problems.parameters.formulas_of_time(),
          {{low[0], low[1], dim == 3 ? low[dim - 1] : 0},
           {high[0], high[1], dim == 3 ? high[dim - 1] : 0}},
          problems.parameters.number("Time/End time"),
          problems.parameters.number("Time/Precision")};
}

/// One odd step may not shorten the next by more than this.
constexpr double deepest_cut = 4;
} // namespace

template <int dim>
void StepControl<dim>::declare_parameters(Parameters &parameters) {
  Timeline::declare_parameters(parameters);
  Registry<StepLimiter<dim>>::declare_classes(parameters);
}

template <int dim>
StepControl<dim>::StepControl(const RunContext<dim> &context, std::vector<double> times_to_hit)
    : problems(context.problems), outcome(context.outcome),
      precision(problems.parameters.number("Time/Precision")),
      limiters(create_active<StepLimiter<dim>>(context)),
      timeline(problems.parameters, make_load_history(problems), std::move(times_to_hit)),
      next_step(timeline.longest_step) {}

template <int dim>
void StepControl<dim>::visit_numbers(const NumberVisitor &visit) {
  timeline.visit_numbers(visit);
  visit("next step", next_step);
  visit("trouble time", trouble_time);
  for (const auto &limiter : limiters)
    limiter->visit_numbers(visit);
}

template <int dim>
StepScales StepControl<dim>::scales() const {
  StepScales all;
  for (const auto &limiter : limiters) {
    const StepScales own = limiter->scales();
    all = {std::min(all.jump_resolution, own.jump_resolution), std::max(all.instant, own.instant),
           std::min(all.first_step, own.first_step)};
  }
  all.jump_resolution = std::isinf(all.jump_resolution) ? precision : all.jump_resolution;
  return all;
}

template <int dim>
double StepControl<dim>::step_within(const double resolution, const bool may_be_instant) const {
  const double instant = scales().instant;
  return timeline.step_within(resolution, instant, may_be_instant ? instant : 0);
}

template <int dim>
bool StepControl<dim>::is_within(const Step &step, const double resolution,
                                 const bool may_be_instant) const {
  constexpr double slack = 1.01; // twice the error of step_within()
  return !step.is_automatic || step.duration <= slack * step_within(resolution, may_be_instant);
}

template <int dim>
double StepControl<dim>::next_length(const std::optional<double> first_step) {
  if (first_step && std::isfinite(scales().first_step))
    next_step = std::min(*first_step, scales().first_step);
  const double step = std::max(std::min(next_step, timeline.longest_step), timeline.least_step());
  const double gap = trouble_time - timeline.time();
  if (!timeline.is_automatic() || gap >= 2 * step)
    return step;
  return gap <= step_within(std::min(precision, scales().jump_resolution), false) ? gap : gap / 2;
}

template <int dim>
Step StepControl<dim>::propose() {
  Step step;
  step.is_automatic = timeline.is_automatic();
  if (outcome.has_started()) {
    step = timeline.propose(problems.next_stop(timeline.time()),
                            [&](const auto first_step) { return next_length(first_step); });
    step.event_step = step_within(precision, false);
    step.locates_events = is_within(step, precision, false);
    step.locates_jumps = is_within(step, scales().jump_resolution, true);
    problems.set_shortest_interest(timeline.shortest_interest());
  }
  for (const auto &limiter : limiters)
    limiter->begin_step(step);
  return step;
}

template <int dim>
void StepControl<dim>::measure(Step &step) {
  wanted_step = infinity;
  if (!step.is_automatic || step.ending != Step::Ending::converged)
    return;
  wanted_step = step.wanted_step = problems.wanted_step();
  for (const auto &limiter : limiters)
    wanted_step = std::min(wanted_step, limiter->wanted_step(step));
}

template <int dim>
Cutback StepControl<dim>::judge(const Step &step, const bool has_event) const {
  constexpr double tolerated_excess = 2.25; // five times the error; less would repeat many steps
  if (!outcome.has_started())
    return Cutback::none;
  if (step.ending == Step::Ending::too_long)
    return Cutback::bisect;
  if (step.duration > tolerated_excess * std::max(wanted_step, timeline.least_step()))
    return Cutback::to_wanted_step;
  if (step.locates_events)
    return Cutback::none;
  if (has_event || step.ending != Step::Ending::converged)
    return Cutback::bisect;
  const auto rejects = [&](const auto &limiter) { return limiter->rejects(step); };
  return std::any_of(limiters.begin(), limiters.end(), rejects) &&
                 !is_within(step, std::max(scales().jump_resolution, precision), false)
             ? Cutback::bisect
             : Cutback::none;
}

template <int dim>
void StepControl<dim>::cut_back(const Step &step, const Cutback cutback) {
  constexpr double least_share = 0.01; // an estimate from so far off is no better than that
  next_step = cutback == Cutback::to_wanted_step
                  ? std::max(wanted_step, least_share * step.duration)
                  : (step.end - step.start) / 2;
  if (cutback == Cutback::bisect)
    trouble_time = step.end;
}

template <int dim>
bool StepControl<dim>::retry(const Step &step) {
  constexpr unsigned int most_failures = 6; // a step 4,000 times shorter has another fault
  next_step = (step.end - step.start) / deepest_cut;
  return outcome.has_started() && ++n_failures <= most_failures &&
         next_step > timeline.least_step();
}

template <int dim>
double StepControl<dim>::length_after(const Step &step, const double headroom) const {
  constexpr double fastest_growth = 4; // a quiet step says little about one that is far longer
  const double for_sampling =
      std::max(step.duration * std::clamp(headroom, 1 / deepest_cut, fastest_growth),
               step_within(scales().jump_resolution, true));
  return std::min(for_sampling, std::max(wanted_step, step.duration / deepest_cut));
}

template <int dim>
void StepControl<dim>::accept(const Step &step) {
  double headroom = infinity;
  for (const auto &limiter : limiters) {
    headroom = std::min(headroom, limiter->headroom(step));
    limiter->accept_step(step);
  }
  if (!outcome.has_started())
    return;
  timeline.advance();
  if (timeline.time() >= trouble_time - timeline.least_step() / 2)
    trouble_time = infinity;
  n_failures -= n_failures > 0 && std::isinf(trouble_time) ? 1 : 0;
  next_step = step.duration == 0  ? timeline.longest_step
              : step.is_automatic ? length_after(step, headroom)
                                  : std::min(2 * next_step, timeline.longest_step);
}

template class StepControl<2>;
template class StepControl<3>;
} // namespace Embrittle
