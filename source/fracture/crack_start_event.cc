#include <embrittle/events/event.h>

#include "crack_start.h"
#include "loaded_points.h"

namespace Embrittle {
namespace {

/// A crack starts to grow.
template <int dim>
class CrackStartEvent : public Event<dim> {
public:
  explicit CrackStartEvent(const RunContext<dim> &context) : Event<dim>(context) {
    if (is_active())
      loaded_points.emplace(this->problems);
  }
  bool is_active() const override { return this->problems.phase_field().is_active(); }

  bool happens(const Step & /*step*/) override {
    return !this->run.outcome.crack_start_time && crack_has_started(this->problems);
  }

  void record(const Step &step, const bool has_happened) override {
    const bool runs = step.ending == Step::Ending::not_followed && step.crack_ran;
    const bool breaks = step.ending == Step::Ending::no_equilibrium;
    if (std::optional<double> &time = this->run.outcome.crack_start_time; !time) {
      loaded_points->check();
      if (has_happened || runs || breaks)
        time = step.end;
    }
    if (runs)
      this->run.log.print("A crack starts to run at t = " + describe_time(step.end) +
                          ", and is not followed.");
    if (breaks)
      this->run.log.print(
          "No equilibrium is left at t = " + describe_time(step.end) +
          ". The last phase field is a snapshot of the running crack, not an equilibrium.");
  }

  std::optional<Stop> stop() const override {
    if (this->run.outcome.crack_start_time &&
        this->parameters.choice("Time/Stop at") == "crack start")
      return Stop{"crack start", Verdict::lower_bound};
    return std::nullopt;
  }

private:
  std::optional<LoadedPoints<dim>> loaded_points;
};

EMBRITTLE_REGISTER_TEMPLATE(Event, CrackStartEvent, "crack start", "")
} // namespace
} // namespace Embrittle
