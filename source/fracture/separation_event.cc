#include <embrittle/events/event.h>

#include "crack_start.h"

namespace Embrittle {
namespace {

/// The body has lost its force, and its stiffness between the supports too. The force alone may
/// pass through zero while a ligament holds, as under a wedge.
template <int dim>
class SeparationEvent : public Event<dim> {
public:
  using Event<dim>::Event;
  bool is_active() const override { return this->problems.phase_field().is_active(); }

  bool happens(const Step & /*step*/) override {
    Elasticity<dim> &elasticity = this->problems.elasticity();
    if (this->run.outcome.failure_time || elasticity.load_factor() == 0 ||
        this->problems.phase_field().largest() < Damage::core)
      return false;
    const dealii::TimerOutput::Scope section(this->run.timer, "elasticity");
    // What holds a residual stress goes on pushing against the supports of a body in two.
    if (elasticity.holds_unbalanced_stress() ? !crack_has_started(this->problems)
                                             : !has_lost_its_force())
      return false;
    const PointVector &degradation = this->problems.phase_field().degradation;
    return elasticity.stiffness_at_gauge(degradation) <
           share_left * elasticity.stiffness_at_gauge(PointVector(degradation.size(), 1));
  }

  void record(const Step &step, const bool has_happened) override {
    if (has_happened)
      this->run.outcome.failure_time = step.end;
  }
  void summarise(Record &summary) const override { summary.set("can_fail", 1.0); }

private:
  static constexpr double share_left = 0.01; ///< a band of finite width never loses all

  /// Whether the force is under that share of both its peak and that of the undamaged body.
  bool has_lost_its_force() const {
    constexpr double unloaded = 1e-3; // of the peak: a sound body would bear nothing either
    Elasticity<dim> &elasticity = this->problems.elasticity();
    const double force = std::abs(elasticity.force()), peak = this->run.outcome.peak_force;
    if (force >= share_left * peak)
      return false;
    // Under an eigenstrain, supports that do not restrain the body carry rounding errors alone.
    if (elasticity.has_eigenstrain &&
        peak < elasticity.force_for_energy(elasticity.rounding_energy()))
      return false;
    const PointVector &degradation = this->problems.phase_field().degradation;
    const double undamaged = std::abs(elasticity.undamaged_force(degradation));
    // With a permanent set, a sound body too bears no force at some displacement.
    const double damaged = elasticity.is_plastic()
                               ? std::abs(elasticity.force_if_elastic(degradation, degradation))
                               : force;
    return damaged < share_left * undamaged && undamaged > unloaded * peak;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Event, SeparationEvent, "separation", "")
} // namespace
} // namespace Embrittle
