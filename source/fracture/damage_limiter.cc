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
  double headroom(const Step &step) const override { return increment() / step.damage_change; }

private:
  static constexpr double jump = 0.25; ///< a rise that steady growth stays well below

  /// The rise of the phase field that a step aims for. A tip moves about that share of the length
  /// scale. Hydrogen sets the speed of a crack, which the embrittlement limiter then watches.
  double increment() const {
    constexpr double usual = 0.1, in_hydrogen = 0.15;
    return this->run.outcome.crack_start_time && this->problems.diffusion().is_active()
               ? in_hydrogen
               : usual;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(StepLimiter, DamageLimiter, "damage", "")
} // namespace
} // namespace Embrittle
