#include <embrittle/time_stepping/step_limiter.h>

namespace Embrittle {
namespace {

/// A crack leaves a plastic wake only if each stage of its growth is solved, also long after the
/// peak. On a flat resistance curve, too long a step loses the wake, and the crack then runs.
template <int dim>
class WakeLimiter : public StepLimiter<dim> {
public:
  using StepLimiter<dim>::StepLimiter;
  bool is_active() const override { return this->problems.elasticity().is_plastic(); }

  /// The flow turns as the tip passes, and the wake sums up the errors of that.
  double headroom(const Step &step) const override {
    return std::sqrt(precision) / step.damage_change;
  }
  StepScales scales() const override {
    constexpr double finer_than_events = 16; // a crack may tear far within Time/Precision
    return {precision / finer_than_events};
  }

private:
  const double precision = this->parameters.number("Time/Precision");
};

EMBRITTLE_REGISTER_TEMPLATE(StepLimiter, WakeLimiter, "plastic wake", "")
} // namespace
} // namespace Embrittle
