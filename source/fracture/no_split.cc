#include <embrittle/materials/energy_split.h>

namespace Embrittle {
namespace {
template <int dim>
class NoSplit : public EnergySplit<dim> {
public:
  explicit NoSplit(const Parameters & /*parameters*/) {}

  void driving_part(const MandelVector<dim> &strain, const LameConstants material,
                    const bool with_tangent, ElasticResponse<dim> &part) const override {
    isotropic_response(strain, material, with_tangent, part);
  }

  bool is_whole() const override { return true; }
};

EMBRITTLE_REGISTER_TEMPLATE(EnergySplit, NoSplit, "none", "all of it, so compression damages too.")
} // namespace
} // namespace Embrittle
