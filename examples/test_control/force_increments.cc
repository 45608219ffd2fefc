// A step limiter: rows at even increments of the force, as a testing machine would log them.

#include <embrittle/time_stepping/step_limiter.h>

using namespace Embrittle;

template <int dim>
class ForceIncrements : public StepLimiter<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number("Time/Force increment", "", "N", Range::positive(),
                              "If given, steps aim to change the force by no more than this. Per "
                              "mm in a plane case with no Geometry/Thickness.");
  }

  using StepLimiter<dim>::StepLimiter;
  bool is_active() const override { return increment.has_value(); }

  double wanted_step(const Step &step) override {
    const Outcome &outcome = this->run.outcome;
    const double change = outcome.has_started() ? step.force - outcome.last_row.number("force") : 0;
    return change == 0 ? infinity : step.duration * *increment / std::abs(change);
  }

private:
  const std::optional<double> increment = this->parameters.number_if_set("Time/Force increment");
};
EMBRITTLE_REGISTER_TEMPLATE(StepLimiter, ForceIncrements, "force increments", "")
