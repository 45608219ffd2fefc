#include <embrittle/problems/material.h>
#include "front_resolution.h"

namespace Embrittle {

template <int dim>
FrontResolution<dim>::FrontResolution(const Problems<dim> &problems)
    : discretization(problems.discretization), diffusion(problems.diffusion()) {
  if (!diffusion.is_active())
    return;

  const auto &bounds = problems.specimen.bounds;
  const double length = problems.specimen.longest_extent();
  const double area = std::max(diffusion.exposed_area(), bounds.volume() / length);
  const double fineness = cells_per_length_scale(problems.parameters) / 4;
  const auto size_for = [&](const double n_faces) {
    return std::pow(area / n_faces, 1. / (dim - 1)) / fineness;
  };
  smooth_size = length / ((dim == 2 ? 64 : 16) * fineness);
  usual_size = std::clamp(size_for(dim == 2 ? 400 : 200), smooth_size / 4, smooth_size);
  least_size = std::min(size_for(dim == 2 ? 4000 : 1000), usual_size);
}

template <int dim>
double FrontResolution<dim>::shortest_step() const {
  if (!diffusion.is_active())
    return 0;
  const std::vector<double> &everywhere = diffusion.cell_diffusivities();
  std::vector<double> exposed;
  for (std::size_t f = 0; f < diffusion.exposure().size(); ++f)
    if (diffusion.exposure()[f])
      exposed.push_back(everywhere[discretization.boundary_faces[f].cell]);
  const double fastest = largest_value(exposed, discretization.communicator);
  return 0.15 * usual_size * usual_size /
         (fastest > 0 ? fastest : largest_value(everywhere, discretization.communicator));
}

template <int dim>
double FrontResolution<dim>::smallest_cell(const double step) const {
  return step == 0 ? usual_size : smallest_cell(step, diffusion.effective_diffusivity());
}

template <int dim>
double FrontResolution<dim>::smallest_cell(const double step, const double diffusivity) const {
  if (step == 0)
    return usual_size;
  const double first_width = std::sqrt(diffusivity * std::max(step, diffusion.shortest_interest));
  return std::max(std::clamp(2.6 * first_width, least_size, usual_size),
                  std::min(std::sqrt(diffusivity * step) / 4, smooth_size));
}

template class FrontResolution<2>;
template class FrontResolution<3>;
} // namespace Embrittle
