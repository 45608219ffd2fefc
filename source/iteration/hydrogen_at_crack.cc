#include "hydrogen_at_crack.h"

#include <embrittle/problems/material.h>

namespace Embrittle {

template <int dim>
HydrogenAtCrack HydrogenAtCrack::measure(Problems<dim> &problems, const double precision) {
  const Discretization<dim> &discretization = problems.discretization;
  const PhaseField<dim> &phase_field = problems.phase_field();
  Diffusion<dim> &diffusion = problems.diffusion();
  if (!phase_field.is_active() || !diffusion.is_active())
    return {};
  const PointVector criticality = phase_field.criticality(problems.elasticity().driving_energy);
  const double highest = largest_value(criticality, discretization.communicator);
  if (highest < 1e-6)
    return {};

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
  const double share = std::min(3 * highest, 1.0) * sums[2] / (sums[1] + precision * sums[0]);
  return {share * share / 4,
          0.015 * sums[3] / sums[0] / std::pow(cells_per_length_scale(problems.parameters), 2)};
}

template HydrogenAtCrack HydrogenAtCrack::measure(Problems<2> &, double);
template HydrogenAtCrack HydrogenAtCrack::measure(Problems<3> &, double);

} // namespace Embrittle
