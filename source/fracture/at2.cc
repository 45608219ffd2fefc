#include <embrittle/materials/crack_model.h>

namespace Embrittle {
namespace {
class AT2 : public CrackModel {
public:
  explicit AT2(const Parameters & /*parameters*/) {}

  ValueAndDerivatives dissipation(const double phi) const override {
    return {phi * phi, 2 * phi, 2};
  }

  double normalisation() const override { return 2; }
};

EMBRITTLE_REGISTER(CrackModel, AT2, "AT2", "any strain does some damage.")
} // namespace
} // namespace Embrittle
