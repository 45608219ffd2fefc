#include <embrittle/materials/energy_split.h>

namespace Embrittle {
namespace {
template <int dim>
class VolumetricDeviatoricSplit : public EnergySplit<dim> {
public:
  explicit VolumetricDeviatoricSplit(const Parameters & /*parameters*/) {}

  void driving_part(const MandelVector<dim> &strain, const LameConstants material,
                    const bool with_tangent, ElasticResponse<dim> &part) const override {
    const double bulk_modulus = material.lambda + 2 * material.mu / 3;
    const double lambda = this->step(trace_of(strain)) * bulk_modulus - 2 * material.mu / 3;
    isotropic_response(strain, {lambda, material.mu}, with_tangent, part);
  }
};

EMBRITTLE_REGISTER_TEMPLATE(EnergySplit, VolumetricDeviatoricSplit, "volumetric deviatoric",
                            "that of shear and of expansion (Amor, Marigo and Maurini 2009).")
} // namespace
} // namespace Embrittle
