#pragma once

#include <embrittle/problems/problems.h>

namespace Embrittle {

/// A charging front starts with no width at all, so cells and steps must meet halfway: a step
/// shorter than about h^2 / 20 D undershoots on cells of size h.
template <int dim>
class FrontResolution {
public:
  explicit FrontResolution(const Problems<dim> &problems);

  /// The shortest step that the usual front cells resolve, where the surface is most permeable.
  double shortest_step() const;
  /// The size below which a front needs no cells for steps of this length.
  double smallest_cell(double step) const;
  /// As above, where the front spreads with this diffusivity.
  double smallest_cell(double step, double diffusivity) const;
  /// The size for a front that bears on no answer but the amount of hydrogen.
  double plain_cell() const { return std::min(cells_in_front * usual_size, smooth_size); }

private:
  static constexpr double cells_in_front = 4; ///< that resolve its profile
  const Discretization<dim> &discretization;
  const Diffusion<dim> &diffusion;
  double usual_size = 0;  ///< lines the exposed surface with a moderate number of cells
  double least_size = 0;  ///< lines it with as many as a run can afford
  double smooth_size = 0; ///< serves profiles that have spread far
};

} // namespace Embrittle
