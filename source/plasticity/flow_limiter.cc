#include <embrittle/time_stepping/step_limiter.h>

namespace Embrittle {
namespace {

/// Follows the path of plastic flow, by the error of its integration.
template <int dim>
class FlowLimiter : public StepLimiter<dim> {
public:
  using StepLimiter<dim>::StepLimiter;
  bool is_active() const override { return this->problems.elasticity().is_plastic(); }

  double wanted_step(const Step &step) override {
    // Flow that only a field such as the temperature drives is no more exact than that field.
    const bool follows_field = std::isfinite(step.wanted_step) && step.load_change == 0;
    // Near a limit load the strain outruns any step, and the load is all there is to locate.
    return std::max({this->problems.elasticity().step_for_flow(), step.event_step,
                     follows_field ? step.wanted_step / 2 : 0});
  }
};

EMBRITTLE_REGISTER_TEMPLATE(StepLimiter, FlowLimiter, "plastic flow", "")
} // namespace
} // namespace Embrittle
