#include <embrittle/materials/energy_split.h>

#include "materials/spectral_in_plane.h"
#include "materials/stretch_energy.h"

namespace Embrittle {
namespace {
template <int dim>
class SpectralSplit : public EnergySplit<dim>, public BuiltInSpectralSplit {
public:
  explicit SpectralSplit(const Parameters & /*parameters*/) {}

  void driving_part(const MandelVector<dim> &strain, const LameConstants material,
                    const bool with_tangent, ElasticResponse<dim> &part) const override {

    const double lambda = this->step(trace_of(strain)) * material.lambda;
    isotropic_response(strain, {lambda, 0}, with_tangent, part);
    add_stretch_energy<dim>(strain, 2 * material.mu, with_tangent, part);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(EnergySplit, SpectralSplit, "spectral",
                            "that of the positive principal strains (Miehe, Welschinger and "
                            "Hofacker 2010).")
} // namespace
} // namespace Embrittle
