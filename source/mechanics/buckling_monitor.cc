#include <embrittle/iteration/iteration_monitor.h>

namespace Embrittle {
namespace {

/// Lets a body whose converged state is unstable buckle or neck, once on each mesh of a step.
template <int dim>
class BucklingMonitor : public IterationMonitor<dim> {
public:
  explicit BucklingMonitor(const RunContext<dim> &context)
      : IterationMonitor<dim>(context, Action::adjust),
        precision(this->parameters.number("Time/Precision")) {}
  bool is_active() const override {
    const Elasticity<dim> &elasticity = this->problems.elasticity();
    return elasticity.is_active() && elasticity.has_finite_strains();
  }

  void start(Iteration & /*iteration*/) override { is_tested = false; }

  bool intervenes(Iteration &iteration) override {
    return iteration.has_converged() && !std::exchange(is_tested, true) &&
           this->problems.elasticity().leave_unstable_state(
               this->problems.phase_field().degradation, precision);
  }

private:
  const double precision;
  bool is_tested = false;
};

EMBRITTLE_REGISTER_TEMPLATE(IterationMonitor, BucklingMonitor, "buckling", "")
} // namespace
} // namespace Embrittle
