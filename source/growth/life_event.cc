#include <embrittle/events/event.h>
#include <embrittle/time_stepping/step_limiter.h>

#include "crack_growth.h"

namespace Embrittle {
namespace {

template <int dim>
class GrowthLimiter : public StepLimiter<dim> {
public:
  using StepLimiter<dim>::StepLimiter;
  bool is_active() const override { return growth != nullptr; }
  double wanted_step(const Step & /*step*/) override {
    growth->current();
    return growth->length_for_rates();
  }

private:
  CrackGrowth<dim> *growth = find_coupled<CrackGrowth<dim>>(this->problems);
};

/// The start of growth by a law, and the end of the life: by fracture, collapse or a leak.
template <int dim>
class LifeEvent : public Event<dim> {
public:
  using Event<dim>::Event;
  bool is_active() const override { return growth != nullptr; }

  /// Only a step that has gone far past the failure needs to be shorter.
  bool happens(const Step &step) override {
    constexpr double far_past = 1.03;
    return utilisation(growth->current(), step) > far_past;
  }

  void record(const Step &step, bool /*has_happened*/) override {
    if (step.ending != Step::Ending::converged)
      return;
    const Life &life = *growth->life;
    const auto &before = growth->accepted, &after = growth->current();
    life.rates->require_known(after.state.tips, step.start, step.end, guessed_time);
    Outcome &outcome = this->run.outcome;
    const auto has_grown = [](const FrontTip &tip) { return tip.owed > 0; };
    if (!outcome.crack_start_time && (after.cracks != before.cracks ||
                                      std::any_of(after.tips.begin(), after.tips.end(), has_grown)))
      outcome.crack_start_time = step.start;
    if (before.tips.empty()) {
      first_reserve = life.reserve(after.state, life.all_levels());
      first_toughness = after.state.tips[after.state.deepest].toughness;
    }
    const double reached = utilisation(after, step);
    const bool leaks =
        after.breach == Breach::through_wall && has_load(this->parameters, "Pressure");
    if (reached < 1 && after.breach != Breach::cut && !leaks)
      return;
    const double earlier = before.tips.empty() ? infinity : utilisation(before, step);
    outcome.failure_time =
        reached >= 1 && earlier < 1
            ? step.start + (1 - earlier) / (reached - earlier) * (step.end - step.start)
            : step.end;
    const DiagramPoint point = life.assess(after.state, life.levels(step.start, step.end));
    FlawFailure found = life.failure(this->problems.specimen.geometry(),
                                     growth->nominal_loads(step.end), after.state, point);
    if (leaks && !found.through_wall &&
        reached < 1) // the solve was that of the crack through the wall
      found = {"leak", point};
    mode = static_cast<double>(std::find(modes.begin(), modes.end(), found.mode) - modes.begin());
    if (found.through_wall) {
      through_kr = found.through_wall->kr;
      through_lr = found.through_wall->lr;
    }
  }

  std::optional<Stop> stop() const override {
    const Outcome &outcome = this->run.outcome;
    if (outcome.failure_time)
      return Stop{"failure", Verdict::failed};
    if (growth->accepted.breach == Breach::no_tip)
      return Stop{"break-through"};
    if (outcome.crack_start_time && this->parameters.choice("Time/Stop at") == "crack start")
      return Stop{"crack start"};
    return growth->accepted.state.crack_length >= growth->stop_length
               ? std::optional(Stop{"growth"})
               : std::nullopt;
  }

  std::string describe() const override {
    return std::isinf(growth->stop_length)
               ? ""
               : " or at a crack of " + format_number(growth->stop_length, 4) + " mm";
  }

  void summarise(Record &summary) const override {
    const Life &life = *growth->life;
    FlawState first = growth->accepted.state;
    first.crack_length = growth->first_length;
    first.surface_length = first_surface_length;
    first.tips[first.deepest].toughness = first_toughness;
    life.summarise_start(first, first_reserve, summary);
    std::optional<FlawFailure> failure;
    if (this->run.outcome.failure_time)
      failure = {modes.at(static_cast<std::size_t>(mode)),
                 through_kr ? std::optional(DiagramPoint{through_lr, *through_kr}) : std::nullopt};
    life.summarise_end(this->run.outcome.last_row, failure, summary);
    if (summary.text("verdict") == "held" && std::isinf(first_toughness))
      summary.set("verdict", "open");
    summary.set("findings",
                life.findings(summary, growth->leak_length) +
                    (growth->accepted.breach == Breach::no_tip
                         ? "\nIt then breaks through into a free surface or another crack, and has "
                           "no tip left. A growth law cannot tell when a new crack starts there."
                         : ""));
  }

  void visit_numbers(const NumberVisitor &visit) override {
    visit("first reserve factor", first_reserve);
    visit("first toughness", first_toughness);
    visit("mode of failure", mode);
    visit("time with guessed rates", guessed_time);
    visit_optional(visit, "through-wall Kr", through_kr);
    visit_optional(visit, "through-wall Lr", through_lr);
  }

private:
  static constexpr std::array<const char *, 3> modes = {"fracture", "collapse", "leak"};
  CrackGrowth<dim> *growth = find_coupled<CrackGrowth<dim>>(this->problems);
  const std::optional<double> first_surface_length =
      growth != nullptr ? growth->accepted.state.surface_length : std::nullopt;
  double first_reserve = infinity, first_toughness = infinity, mode = 0, guessed_time = 0;
  std::optional<double> through_kr, through_lr;

  /// 1 at failure, under the levels of the step.
  double utilisation(const typename CrackGrowth<dim>::Stand &stand, const Step &step) const {
    const Life &life = *growth->life;
    return std::max(life.assess(stand.state, life.levels(step.start, step.end)).utilisation,
                    stand.state.crack_length / growth->leak_length);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(StepLimiter, GrowthLimiter, "growth law", "")
EMBRITTLE_REGISTER_TEMPLATE(Event, LifeEvent, "life", "")
} // namespace
} // namespace Embrittle
