#include <embrittle/time_stepping/step_limiter.h>

namespace Embrittle {
namespace {

/// Keeps the steps from cutting off a peak of the force. It measures how far damage bends the force
/// away from its tangent. That tangent is taken against the force without new damage, not against
/// time, so it holds for any history of the loads.
template <int dim>
class PeakLimiter : public StepLimiter<dim> {
public:
  using StepLimiter<dim>::StepLimiter;

  double headroom(const Step &step) const override { return std::sqrt(target / deviation(step)); }

  /// A peak at a kink is missed by all of the deviation, so a sudden one gets less room.
  bool rejects(const Step &step) const override {
    constexpr double excess = 3, at_kink = 4; // times the expected deviation; times the precision
    const double smooth = excess * curvature * step.duration * step.duration;
    return deviation(step) > std::min(excess * target, smooth + at_kink * precision);
  }

  void accept_step(const Step &step) override {
    constexpr double steepest_fall = -10; // anything steeper was a jump, and is no tangent
    const double push = elastic_push(step);
    const bool has_tangent = step.duration > 0 && push > noise * force;
    curvature = has_tangent ? deviation(step) / (step.duration * step.duration) : 0;
    slope = has_tangent ? std::clamp((std::abs(step.force) - force) / push, steepest_fall, 1.0) : 1;
    force = std::abs(step.force);
    peak = std::max(peak, force);
  }

  /// A jump of the crack needs to be located closely only if it may mark the peak.
  StepScales scales() const override {
    constexpr double at_peak = 0.999, below_peak = 4; // of the peak; times the precision
    return {precision * (force >= at_peak * peak ? 1 : below_peak)};
  }

  void visit_numbers(const NumberVisitor &visit) override {
    visit("force", force);
    visit("force slope", slope);
    visit("force curvature", curvature);
    visit("largest force", peak);
    force = std::abs(force); // checkpoints may have its sign
  }

private:
  static constexpr double noise = 1e-4;    ///< the usual error of the iteration
  static constexpr double near_peak = 0.9; ///< a lower force is many steps from a new peak
  const double precision = this->parameters.number("Time/Precision");
  static constexpr double allowance = 10; ///< a smooth peak is missed by an eighth of the deviation
  const double target = allowance * precision;
  double force = 0, peak = 0; ///< magnitudes
  double slope = 1;           ///< the last rise of the force, over that without damage
  double curvature = 0;       ///< the last deviation, over the square of its step

  /// By how much the step would have raised the force, had it done no damage.
  double elastic_push(const Step &step) const {
    return std::abs(step.elastic_force.value_or(force)) - force;
  }

  double deviation(const Step &step) const {
    const double push = elastic_push(step), expected = force + slope * push;
    const double highest = std::max({force, std::abs(step.force), expected});
    if (push <= noise * force || step.damage_change < noise || highest <= near_peak * peak)
      return 0;
    return std::max(0.0, expected - std::abs(step.force)) / highest;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(StepLimiter, PeakLimiter, "peak force", "")
} // namespace
} // namespace Embrittle
