#include <embrittle/events/event.h>

namespace Embrittle {
namespace {

/// Ends the run when the specimen has failed, or a step is left that did not converge.
template <int dim>
class FailureEvent : public Event<dim> {
public:
  using Event<dim>::Event;

  void record(const Step &step, bool /*has_happened*/) override {
    is_left = step.ending == Step::Ending::not_followed;
    has_lost_equilibrium = !is_left && step.ending != Step::Ending::converged;
    if (has_lost_equilibrium && !this->run.outcome.failure_time)
      this->run.outcome.failure_time = step.end;
  }

  std::optional<Stop> stop() const override {
    if (has_lost_equilibrium || (this->run.outcome.failure_time && stops_at_failure))
      return Stop{"failure", Verdict::failed};
    return is_left ? std::optional(Stop{"abandoned step"}) : std::nullopt;
  }

  void visit_numbers(const NumberVisitor &visit) override {
    visit_as_double(visit, "has lost equilibrium", has_lost_equilibrium);
  }

private:
  const bool stops_at_failure = this->parameters.choice("Time/Stop at") != "end time";
  bool has_lost_equilibrium = false, is_left = false;
};

EMBRITTLE_REGISTER_TEMPLATE(Event, FailureEvent, "failure", "")
} // namespace
} // namespace Embrittle
