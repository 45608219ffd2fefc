#pragma once

#include <embrittle/events/event.h>

namespace Embrittle {

/// The active events of a run.
template <int dim>
class Events {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_choice(
        "Time/Stop at", {"failure", "peak", "crack start", "end time", "steady growth"},
        "'failure' ends the run early if the specimen breaks. 'peak' ends it "
        "once the force has passed its first maximum, or a crack starts to run. "
        "'crack start' ends it once a crack grows. 'steady growth' ends it once the rate of a "
        "fatigue crack has settled to 2%.");
    Registry<Event<dim>>::declare_classes(parameters);
  }

  explicit Events(const RunContext<dim> &context)
      : all(create_active<Event<dim>>(context)), happen(all.size()) {}

  /// Asks each whether it happens in the step, and returns whether any does. Collective.
  bool detect(const Step &step) {
    for (std::size_t e = 0; e < all.size(); ++e)
      happen[e] = step.ending == Step::Ending::converged && all[e]->happens(step);
    return std::count(happen.begin(), happen.end(), true) > 0;
  }

  void record(const Step &step) {
    for (std::size_t e = 0; e < all.size(); ++e)
      all[e]->record(step, happen[e]);
  }

  /// The one with the foremost verdict, among theirs and `first`.
  std::optional<Stop> stop(std::optional<Stop> first) const {
    for (const auto &event : all)
      if (const auto own = event->stop(); own && (!first || own->verdict < first->verdict))
        first = own;
    return first;
  }

  const std::vector<std::unique_ptr<Event<dim>>> all;

private:
  std::vector<bool> happen;
};

} // namespace Embrittle
