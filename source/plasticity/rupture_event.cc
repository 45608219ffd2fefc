#include <embrittle/events/event.h>

#include "discretization/deformation.h"
#include "rupture.h"

namespace Embrittle {
namespace {

/// A crack has left a ligament that is thinner than the crack is wide. That does not break, but
/// necks to an edge, and distorts its cells. As in ASTM E8, the body has then failed once its force
/// is down to a tenth. A tensile test of a round bar ends there in any case.
template <int dim>
class RuptureEvent : public Event<dim> {
public:
  using Event<dim>::Event;
  bool is_active() const override {
    const Elasticity<dim> &elasticity = this->problems.elasticity();
    return elasticity.is_plastic() && elasticity.has_finite_strains();
  }

  void record(const Step &step, bool /*has_happened*/) override {
    Outcome &outcome = this->run.outcome;
    if (step.ending != Step::Ending::converged || !outcome.crack_start_time ||
        !outcome.has_started() || outcome.failure_time)
      return;
    const Record &last = outcome.last_row;
    const double displacement = std::abs(this->problems.elasticity().mean_displacement());
    const bool is_pulled = displacement > std::max(std::abs(last.number("displacement")),
                                                   std::abs(outcome.displacement_at_peak));
    const Discretization<dim> &discretization = this->problems.discretization;
    if (is_pulled &&
        std::abs(step.force) <
            std::min(force_share_at_rupture * outcome.peak_force, std::abs(last.number("force"))) &&
        (last.has_number("area_reduction") ||
         largest_value(discretization.deformation->is_distorted, discretization.communicator) > 0))
      outcome.failure_time = step.end;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Event, RuptureEvent, "rupture", "")
} // namespace
} // namespace Embrittle
