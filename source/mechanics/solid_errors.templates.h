#pragma once

// The part of SolidRegions that estimates the errors of the models: in time, and of their tangents.

#include "solid_regions.h"

namespace Embrittle {

template <int dim>
double SolidRegions<dim>::stress_norm(const PointVector &magnitudes) const {
  PointVector energies(magnitudes.size());
  for (std::size_t p = 0; p < energies.size(); ++p)
    energies[p] = magnitudes[p] * magnitudes[p] / elasticity.mu[p];
  return std::sqrt(discretization.integral(energies));
}

/// The stress of a step of no length tells how much has relaxed. The change of that rate from step
/// to step is the error of a first-order formula, and is zero if time plays no part.
template <int dim>
double SolidRegions<dim>::wanted_step() {
  if (accepted_state.empty() || step == 0)
    return infinity;
  PointVector errors(discretization.n_points()), stresses(errors.size()),
      step_errors(errors.size()), deviators(errors.size());
  typename Model::Output timed, instant;
  for_each_point([&](const Region &region, const std::size_t p, auto &input) {
    input.needs_tangent = false;
    input.needs_step_error = true;
    evaluate(region, input, timed);
    input.step = 0;
    evaluate(region, input, instant);
    relaxation_rate[p] = (instant.stress - timed.stress).norm() / step;
    errors[p] = step * (relaxation_rate[p] - accepted_relaxation_rate[p]);
    deviators[p] = deviator_of(timed.stress).norm();
    step_errors[p] = timed.step_error;
    stresses[p] = instant.stress.norm();
  });
  const double error = stress_norm(errors);
  const double scale = std::max(stress_norm(stresses), largest_stress_norm);
  step_error = is_plastic ? discretization.integral(step_errors) /
                                (discretization.integral(deviators) + 1e-300)
                          : 0;
  return error > 1e-9 * scale + 1e-3 * std::sqrt(elasticity.rounding_energy())
             ? step * std::sqrt(parameters.number("Time/Precision") * scale / error)
             : infinity;
}

template <int dim>
void SolidRegions<dim>::check_tangents() {
  std::pair<double, std::size_t> worst = {0, 0}; // the error, and the number of the model
  typename Model::Output output;
  for_each_point([&](const Region &region, std::size_t /*point*/, auto &input) {
    evaluate(region, input, output); // for the out-of-plane strain
    worst = std::max(worst, {tangent_error(*region.model, input), &region - regions.data()});
  });
  MPI_Comm communicator = discretization.communicator;
  largest_tangent_error = std::min(dealii::Utilities::MPI::max(worst.first, communicator), 1e9);
  const std::size_t culprit = dealii::Utilities::MPI::max(
      worst.first >= *largest_tangent_error ? worst.second : 0, communicator);
  if (*largest_tangent_error > 1e-4)
    parameters.warn("Material/Check tangent",
                    "the tangent of '" + regions[culprit].name + "' is not the derivative of its " +
                        "stress, which slows Newton's method. See the column tangent_error.");
}

} // namespace Embrittle
