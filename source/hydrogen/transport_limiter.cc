#include <embrittle/time_stepping/step_limiter.h>

#include "front_resolution.h"
#include "transport_step.h"

namespace Embrittle {
namespace {

/// Keeps the error in time of the hydrogen small, down to the steps that the cells resolve.
template <int dim>
class TransportLimiter : public StepLimiter<dim> {
public:
  using StepLimiter<dim>::StepLimiter;
  bool is_active() const override { return this->problems.diffusion().is_active(); }

  double wanted_step(const Step &step) override {
    constexpr double share_of_age = 0.2; // a front that traps hold back changes little in it
    const dealii::TimerOutput::Scope section(this->run.timer, "hydrogen");
    const Diffusion<dim> &diffusion = this->problems.diffusion();
    front_step = FrontResolution<dim>(this->problems).shortest_step();
    const double shortest = std::min(std::clamp(share_of_age * (step.start - step.last_breakpoint),
                                                front_step, diffusion.retardation() * front_step),
                                     step.first_step);
    return step.is_fresh
               ? shortest
               : step_for_transport_error(step, diffusion.time_error(), precision, shortest);
  }
  StepScales scales() const override { return {infinity, 0, front_step}; }
  void visit_numbers(const NumberVisitor &visit) override { visit("front step", front_step); }

private:
  const double precision = this->parameters.number("Time/Precision");
  double front_step = FrontResolution<dim>(this->problems).shortest_step();
};

EMBRITTLE_REGISTER_TEMPLATE(StepLimiter, TransportLimiter, "hydrogen transport", "")
} // namespace
} // namespace Embrittle
