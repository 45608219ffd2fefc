#include <embrittle/materials/fatigue_model.h>
#include <embrittle/problems/material.h>
#include <embrittle/time_stepping/step_limiter.h>

#include "transport_step.h"

namespace Embrittle {
namespace {

/// Keeps the error in time of the toughness small, where it decides whether a crack grows.
template <int dim>
class EmbrittlementLimiter : public StepLimiter<dim> {
public:
  using StepLimiter<dim>::StepLimiter;
  bool is_active() const override {
    return this->problems.diffusion().is_active() && this->problems.phase_field().is_active();
  }

  void begin_step(Step &step) override {
    constexpr double steady_share = 0.1; // by which the loads, at this rate, may have changed
    const double age = step.end - step.last_breakpoint;
    const bool is_steady = !has_fatigue(this->parameters) &&
                           step.load_change * age <= steady_share * (step.end - step.start);
    this->problems.diffusion().steady_time = is_steady ? age : 0;
  }

  double wanted_step(const Step &step) override {
    // A tip that travels has a steady profile, of which each point sees a quick change. It is
    // enough that the tip moves an eighth of the length scale, at the usual precision.
    constexpr double travel = 4;
    const double error = measure();
    const double for_travel =
        this->run.outcome.crack_start_time && step.damage_change > 0
            ? step.duration * travel * std::sqrt(precision) / step.damage_change
            : 0;
    return step_for_transport_error(step, error, precision, std::max(crack_step, for_travel));
  }
  StepScales scales() const override { return {infinity, crack_step}; }
  void visit_numbers(const NumberVisitor &visit) override { visit("crack step", crack_step); }

private:
  const double precision = this->parameters.number("Time/Precision");
  double crack_step = 0; ///< the shortest that the cells along a crack resolve

  /// Sets the `crack_step`. Returns the error of the toughness over its change in the step,
  /// squared, which is about the share by which the step misses the time of a given toughness.
  double measure() {
    constexpr double unloaded = 1e-6, near_failure = 3; // errors count fully from 1/3 of failure
    constexpr double fourier_number = 0.015; // of a cell, below which nodes see no change
    const dealii::TimerOutput::Scope section(this->run.timer, "hydrogen");
    const Discretization<dim> &discretization = this->problems.discretization;
    const PhaseField<dim> &phase_field = this->problems.phase_field();
    Diffusion<dim> &diffusion = this->problems.diffusion();
    const PointVector criticality =
        phase_field.criticality(this->problems.elasticity().driving_energy);
    const double highest = largest_value(criticality, discretization.communicator);
    crack_step = 0;
    if (highest < unloaded)
      return 0;

    const auto [change, error] = diffusion.toughness_trend();
    const std::vector<double> &diffusivities = diffusion.cell_diffusivities();
    std::vector<double> sums(4);
    for (std::size_t p = 0; p < criticality.size(); ++p) {
      // The cube confines the weight to the process zone.
      const double weight = discretization.weights[p] * std::pow(criticality[p] / highest, 3);
      sums[0] += weight;
      sums[1] += weight * change[p];
      sums[2] += weight * error[p];
      sums[3] += weight * std::pow(phase_field.length_scale[p], 2) /
                 diffusivities[discretization.cell_of_point(p)];
    }
    dealii::Utilities::MPI::sum(sums, discretization.communicator, sums);
    crack_step =
        fourier_number * sums[3] / sums[0] / std::pow(cells_per_length_scale(this->parameters), 2);
    const double share =
        std::min(near_failure * highest, 1.0) * sums[2] / (sums[1] + precision * sums[0]);
    return std::pow(share / 2, 2);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(StepLimiter, EmbrittlementLimiter, "embrittlement", "")
} // namespace
} // namespace Embrittle
