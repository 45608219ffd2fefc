#include <embrittle/iteration/iteration_monitor.h>

#include "refinement/adaptivity.h"

namespace Embrittle {
namespace {

/// Refines ahead of a crack that is about to leave the fine cells, and coarsens behind it.
template <int dim>
class TrackingMonitor : public IterationMonitor<dim> {
public:
  explicit TrackingMonitor(const RunContext<dim> &context)
      : IterationMonitor<dim>(context, Action::remesh) {}
  bool is_active() const override { return this->problems.phase_field().is_active(); }

  bool intervenes(Iteration &iteration) override {
    if (iteration.holds_mesh)
      return false;
    const dealii::TimerOutput::Scope section(this->run.timer, "mesh");
    NodalVector &field = this->problems.phase_field().field;
    if (!this->run.adaptivity.follow_iteration(difference(field, iteration.start_field)))
      return false;
    field = iteration.start_field; // what grew on cells that were too large is done again
    iteration.n_stalls = iteration.step.crack_ran ? 0 : iteration.n_stalls;
    return true;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(IterationMonitor, TrackingMonitor, "crack tracking", "")
} // namespace
} // namespace Embrittle
