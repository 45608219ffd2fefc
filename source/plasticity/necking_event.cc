#include <embrittle/events/event.h>

namespace Embrittle {
namespace {

/// The force has passed its peak, as the body thins faster than it hardens.
template <int dim>
class NeckingEvent : public Event<dim> {
public:
  using Event<dim>::Event;
  bool is_active() const override {
    const Elasticity<dim> &elasticity = this->problems.elasticity();
    return elasticity.is_plastic() && elasticity.has_finite_strains();
  }

  std::optional<Stop> stop() const override {
    constexpr double clearly_below = 0.98; // a new mesh moves the force by less
    const Outcome &outcome = this->run.outcome;
    if (!outcome.has_started() || this->parameters.choice("Time/Stop at") != "peak" ||
        outcome.displacement_at_peak == 0)
      return std::nullopt;
    const double stretch = outcome.last_row.number("displacement") / outcome.displacement_at_peak;
    // A body that is unloaded gives back some of its displacement.
    return stretch > 1 && !this->problems.elasticity().has_external_force() &&
                   std::abs(outcome.last_row.number("force")) < clearly_below * outcome.peak_force
               ? std::optional(Stop{"peak"})
               : std::nullopt;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Event, NeckingEvent, "necking", "")
} // namespace
} // namespace Embrittle
