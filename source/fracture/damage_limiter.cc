#include <embrittle/time_stepping/step_limiter.h>

namespace Embrittle {
namespace {

/// Follows the growth of damage in even increments, and bisects a step in which a crack jumps.
template <int dim>
class DamageLimiter : public StepLimiter<dim> {
public:
  using StepLimiter<dim>::StepLimiter;
  bool is_active() const override { return this->problems.phase_field().is_active(); }

  void begin_step(Step &step) override {
    if (!step.locates_jumps)
      step.damage_limit = std::min(step.damage_limit, jump);
  }
  double headroom(const Step &step) const override { return increment / step.damage_change; }

private:
  /// The rise of the phase field that a step aims for. A tip moves about that share of the length
  /// scale.
  static constexpr double increment = 0.1;
  static constexpr double jump = 0.25; ///< a rise that steady growth stays well below
};

EMBRITTLE_REGISTER_TEMPLATE(StepLimiter, DamageLimiter, "damage", "")
} // namespace
} // namespace Embrittle
