#include <embrittle/iteration/iteration_monitor.h>

#include "iteration/rise_and_fall.h"

namespace Embrittle {
namespace {

/// Stops the iteration from taking back damage, if that is all it does and it hardly slows down. A
/// crack that runs leaves too wide a band. Where that can bear compression, it narrows by a node in
/// hundreds of iterations.
template <int dim>
class HealingMonitor : public IterationMonitor<dim> {
public:
  explicit HealingMonitor(const RunContext<dim> &context)
      : IterationMonitor<dim>(context, Action::adjust) {}
  bool is_active() const override { return this->problems.phase_field().is_active(); }

  void begin_step() override { keeps_cracks = false; }
  void start(Iteration & /*iteration*/) override {
    n_iterations = 0;
    this->problems.phase_field().keeps_cracks = keeps_cracks;
  }

  bool intervenes(Iteration &iteration) override {
    constexpr unsigned int period = 20; // iterations, in which ordinary healing dies down
    constexpr double undiminished = 0.3, one_node = 1;
    PhaseField<dim> &phase_field = this->problems.phase_field();
    if (keeps_cracks || iteration.has_converged() || !iteration.step.crack_ran ||
        !this->problems.elasticity().cracks_can_close() || n_iterations++ % period != 0)
      return false;
    const auto [rise, fall] =
        rise_and_fall(this->problems.discretization.nodes(), phase_field.field,
                      n_iterations > 1 ? earlier : phase_field.field);
    earlier = phase_field.field;
    const double before = std::exchange(healed, fall > rise ? fall : 0);
    keeps_cracks = before > 0 && healed > std::max(undiminished * before, one_node);
    return phase_field.keeps_cracks = keeps_cracks;
  }

  void visit_numbers(const NumberVisitor &visit) override {
    visit_as_double(visit, "unfinished keeps cracks", keeps_cracks);
  }

private:
  bool keeps_cracks = false;
  unsigned int n_iterations = 0;
  NodalVector earlier; ///< the phase field at the start of the period
  double healed = 0;   ///< in the last period
};

EMBRITTLE_REGISTER_TEMPLATE(IterationMonitor, HealingMonitor, "healing", "")
} // namespace
} // namespace Embrittle
