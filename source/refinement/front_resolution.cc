#include <embrittle/problems/material.h>
#include <embrittle/refinement/front_resolution.h>

namespace Embrittle {

template <int dim>
FrontResolution<dim>::FrontResolution(const Problems<dim> &problems)
    : diffusion(problems.diffusion()) {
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
  usual_size = std::min(size_for(dim == 2 ? 400 : 200), smooth_size);
  least_size = std::min(size_for(dim == 2 ? 4000 : 1000), usual_size);
}

template <int dim>
double FrontResolution<dim>::smallest_cell(const double step) const {
  if (step == 0)
    return usual_size;
  const double width = std::sqrt(diffusion.effective_diffusivity() * step);
  return std::max(std::clamp(2.6 * width, least_size, usual_size),
                  std::min(width / 4, smooth_size));
}

template class FrontResolution<2>;
template class FrontResolution<3>;
} // namespace Embrittle
