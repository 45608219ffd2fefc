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
    constexpr double jump = 2.5; // times the target, which steady growth stays well below
    if (!step.locates_jumps)
      step.damage_limit = std::min(step.damage_limit, jump * target(was_cracking));
  }
  double headroom(const Step &step) const override {
    return target(is_cracking()) / step.damage_change;
  }
  void accept_step(const Step & /*step*/) override { was_cracking = is_cracking(); }
  void visit_numbers(const NumberVisitor &visit) override {
    visit_as_double(visit, "is cracking", was_cracking);
  }

private:
  bool was_cracking = false;

  bool is_cracking() const {
    return this->run.outcome.crack_start_time && this->problems.diffusion().is_active();
  }
  /// The rise of the phase field in a step. A tip moves about that share of the length scale.
  static double target(const bool is_cracking) { return is_cracking ? 0.15 : 0.1; }
};

EMBRITTLE_REGISTER_TEMPLATE(StepLimiter, DamageLimiter, "damage", "")
} // namespace
} // namespace Embrittle
