#include <embrittle/events/event.h>

namespace Embrittle {
namespace {

/// The force passes a peak: a crack runs, or the force falls through damage and not by unloading.
template <int dim>
class PeakEvent : public Event<dim> {
public:
  using Event<dim>::Event;

  void record(const Step &step, bool /*has_happened*/) override {
    is_past_peak = is_past_peak || step.crack_ran ||
                   (step.ending == Step::Ending::converged && falls_through_damage(step));
  }
  std::optional<Stop> stop() const override {
    if (is_past_peak && this->parameters.choice("Time/Stop at") == "peak")
      return Stop{"peak", Verdict::lower_bound};
    return std::nullopt;
  }
  void visit_numbers(const NumberVisitor &visit) override {
    visit_as_double(visit, "is past peak", is_past_peak);
  }

private:
  bool is_past_peak = false;

  bool falls_through_damage(const Step &step) const {
    constexpr double clearly_below = 0.98;                   // a new mesh moves the force by less
    constexpr double least_damage = 1e-3, least_fall = 1e-4; // above the errors of the iteration
    const Outcome &outcome = this->run.outcome;
    const double before = outcome.has_started() ? std::abs(outcome.last_row.number("force")) : 0;
    const double fall = before - std::abs(step.force);
    return std::abs(step.force) < clearly_below * outcome.peak_force &&
           step.damage_change > least_damage && fall > least_fall * before &&
           before - std::abs(step.elastic_force.value_or(before)) < fall / 2;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Event, PeakEvent, "peak", "")
} // namespace
} // namespace Embrittle
