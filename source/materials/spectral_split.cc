#include <embrittle/materials/energy_split.h>
#include <embrittle/materials/principal_axes.h>

#include "spectral_in_plane.h"

namespace Embrittle {
namespace {
template <int dim>
class SpectralSplit : public EnergySplit<dim>, public BuiltInSpectralSplit {
public:
  explicit SpectralSplit(const Parameters & /*parameters*/) {}

  void driving_part(const MandelVector<dim> &strain, const LameConstants material,
                    const bool with_tangent, ElasticResponse<dim> &part) const override {
    constexpr int size = n_strain_components<dim>;
    const PrincipalAxes<dim> axes(strain);
    const double lambda = this->step(trace_of(strain)) * material.lambda;
    isotropic_response(strain, {lambda, 0}, with_tangent, part);
    for (int i = 0; i < 3; ++i) {
      const double stretch = std::max(axes.values[i], 0.0);
      part.energy += material.mu * stretch * stretch;
      part.stress += 2 * material.mu * stretch * axes.basis[i];
    }
    if (!with_tangent)
      return;
    for (int s = 0; s < size; ++s) {
      const double a = axes.values[mandel_indices[s][0]];
      const double b = axes.values[mandel_indices[s][1]];
      // The difference quotient of max(x, 0), in a form that cancels nothing when a is near b.
      const double magnitude = std::abs(a) + std::abs(b);
      const double slope = magnitude > 0 ? (std::max(a, 0.0) + std::max(b, 0.0)) / magnitude : 0.5;
      for (int i = 0; i < size; ++i)
        part.tangent[i] += (2 * material.mu * slope * axes.basis[s][i]) * axes.basis[s];
    }
  }
};

EMBRITTLE_REGISTER_TEMPLATE(EnergySplit, SpectralSplit, "spectral",
                            "that of the positive principal strains (Miehe, Welschinger and "
                            "Hofacker 2010).")
} // namespace
} // namespace Embrittle
