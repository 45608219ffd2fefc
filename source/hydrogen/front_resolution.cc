#include "front_resolution.h"

#include "problems/finest_cell.h"

namespace Embrittle {

template <int dim>
FrontResolution<dim>::FrontResolution(const Problems<dim> &problems)
    : discretization(problems.discretization), diffusion(problems.diffusion()) {
  if (!diffusion.is_active())
    return;

  // What a laptop affords: cells along the body, and usually and at most on its exposed surface.
  constexpr double along = dim == 2 ? 64 : 16;
  constexpr double usual_faces = dim == 2 ? 400 : 200, most_faces = dim == 2 ? 4000 : 1000;
  const auto &bounds = problems.specimen.bounds;
  const double length = problems.specimen.longest_extent();
  const double area = std::max(diffusion.exposed_area(), bounds.volume() / length);
  const double fineness =
      cells_per_length_scale(problems.parameters) / usual_cells_per_length_scale;
  const auto size_for = [&](const double n_faces) {
    return std::pow(area / n_faces, 1. / (dim - 1)) / fineness;
  };
  smooth_size = length / (along * fineness);
  usual_size = std::clamp(size_for(usual_faces), smooth_size / cells_in_front, smooth_size);
  least_size = std::min(size_for(most_faces), usual_size);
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
  return least_fourier_number * usual_size * usual_size /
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
  return std::max(std::clamp(cell_per_front_width * first_width, least_size, usual_size),
                  std::min(std::sqrt(diffusivity * step) / cells_in_front, smooth_size));
}

template class FrontResolution<2>;
template class FrontResolution<3>;
} // namespace Embrittle
