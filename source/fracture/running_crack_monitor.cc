#include <embrittle/iteration/iteration_monitor.h>

namespace Embrittle {
namespace {

/// Leaves a crack that starts to run, if the case asks only for the peak or for its start.
template <int dim>
class RunningCrackMonitor : public IterationMonitor<dim> {
public:
  explicit RunningCrackMonitor(const RunContext<dim> &context)
      : IterationMonitor<dim>(context, Action::stop) {}
  bool is_active() const override {
    const std::string stop_at = this->parameters.choice("Time/Stop at");
    return stop_at == "peak" || stop_at == "crack start";
  }

  bool intervenes(Iteration &iteration) override {
    return iteration.step.crack_ran && iteration.step.is_automatic &&
           this->run.outcome.has_started();
  }
};

EMBRITTLE_REGISTER_TEMPLATE(IterationMonitor, RunningCrackMonitor, "running crack", "")
} // namespace
} // namespace Embrittle
