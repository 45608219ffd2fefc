// An iteration monitor: a step that needs many iterations is cut back, until it is as short as the
// precision asks for. Unlike Solver/Maximum iterations, it never ends the run.

#include <embrittle/iteration/iteration_monitor.h>

using namespace Embrittle;

template <int dim>
class IterationBudget : public IterationMonitor<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_integer("Solver/Iteration budget", "1000", Range::closed(1, infinity),
                               "A long step that needs more iterations is cut back.");
  }

  explicit IterationBudget(const RunContext<dim> &context)
      : IterationMonitor<dim>(context, Action::cut_back),
        budget(this->parameters.integer("Solver/Iteration budget")) {}

  bool intervenes(Iteration &iteration) override { return iteration.step.n_iterations > budget; }

private:
  const unsigned int budget;
};
EMBRITTLE_REGISTER_TEMPLATE(IterationMonitor, IterationBudget, "iteration budget", "")
