#include <embrittle/materials/crack_model.h>

namespace Embrittle {
namespace {
class AT1 : public CrackModel {
public:
  explicit AT1(const Parameters & /*parameters*/) {}
  ValueAndDerivatives dissipation(const double phi) const override { return {phi, 1, 0}; }
  double normalisation() const override { return 8. / 3; }
};

EMBRITTLE_REGISTER(CrackModel, AT1, "AT1", "no damage below the strength.")
} // namespace
} // namespace Embrittle
