#include <embrittle/iteration/iteration_monitor.h>

#include "crack_start.h"

namespace Embrittle {
namespace {

/// Spares following the first crack in a step that is too long to give its time in any case.
template <int dim>
class FirstCrackMonitor : public IterationMonitor<dim> {
public:
  explicit FirstCrackMonitor(const RunContext<dim> &context)
      : IterationMonitor<dim>(context, Action::cut_back) {}

  bool intervenes(Iteration &iteration) override {
    return iteration.step.crack_ran && !this->run.outcome.crack_start_time &&
           crack_has_started(this->problems);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(IterationMonitor, FirstCrackMonitor, "first crack", "")
} // namespace
} // namespace Embrittle
