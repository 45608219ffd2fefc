#include <embrittle/events/event.h>

namespace Embrittle {
namespace {

/// Ends the run once the rate of a fatigue crack has settled.
template <int dim>
class SteadyGrowthEvent : public Event<dim> {
public:
  using Event<dim>::Event;
  bool is_active() const override {
    return this->parameters.choice("Time/Stop at") == "steady growth";
  }

  std::optional<Stop> stop() const override {
    constexpr double settled = 0.02; // well below the scatter of measured rates
    const Outcome &outcome = this->run.outcome;
    if (outcome.has_started() && outcome.last_row.number("growth_drift") < settled)
      return Stop{"steady growth"};
    return std::nullopt;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Event, SteadyGrowthEvent, "steady growth", "")
} // namespace
} // namespace Embrittle
