#include <embrittle/problems/material.h>
#include <embrittle/refinement/criterion.h>
#include <embrittle/refinement/front_resolution.h>

namespace Embrittle {
namespace {

/// Limits how much the concentration may vary across a cell.
template <int dim>
class HydrogenCriterion : public RefinementCriterion<dim> {
public:
  explicit HydrogenCriterion(const Problems<dim> &problems)
      : RefinementCriterion<dim>(problems), fronts(problems),
        tolerance(2 / cells_per_length_scale(problems.parameters)) {}

  void limit_sizes(Occasion /*occasion*/, std::vector<double> &sizes) override {
    const Diffusion<dim> &diffusion = this->problems.diffusion();
    if (!diffusion.is_active())
      return;
    const std::vector<double> scales = diffusion.concentration_scales();
    const double smallest_size = fronts.smallest_cell(diffusion.current_step());
    const unsigned int n = this->discretization.per_cell;
    for (std::size_t c = 0; c < sizes.size(); ++c) {
      const double scale = scales[c];
      const double *values = &diffusion.concentration()[c * n];
      const auto [lowest, highest] = std::minmax_element(values, values + n);
      if (*highest - *lowest <= 1e-9 * scale)
        continue;
      const double size = this->discretization.cell_sizes[c];
      // Relative to the local level, so that the foot of a front is resolved too.
      double wanted = size * tolerance * (*highest + 0.05 * scale) / (*highest - *lowest);
      if (*lowest < -1e-4 * scale)
        wanted = std::min(wanted, size / 2);
      sizes[c] = std::min(sizes[c], std::max(wanted, smallest_size));
    }
  }

private:
  FrontResolution<dim> fronts;
  double tolerance;
};

EMBRITTLE_REGISTER_TEMPLATE(RefinementCriterion, HydrogenCriterion, "hydrogen",
                            "resolves hydrogen fronts.")
} // namespace
} // namespace Embrittle
