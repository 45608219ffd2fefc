// The check of a solid model's tangent, on laws whose tangents are known to be right or wrong.

#include <embrittle/materials/solid_model.h>

#include "support.h"

namespace Embrittle::Testing {
namespace {

/// The stress is (1 + |strain|^2) strain, and one entry of the tangent is off by `fault`.
struct Stiffening : SolidModel<3> {
  double fault = 0;
  void respond(const Input &input, Output &output) const override {
    const double factor = 1 + input.strain.norm_square();
    output.stress = factor * input.strain;
    output.tangent = 2 * dealii::outer_product(input.strain, input.strain);
    for (int s = 0; s < 6; ++s)
      output.tangent[s][s] += factor;
    output.tangent[4][1] += fault;
  }
};

TEST(SolidModels, TheCheckFindsOneWrongEntry) {
  Stiffening model;
  SolidModel<3>::Input input = model.initial_input();
  input.strain[0] = 1; // so the largest entry is 4
  EXPECT_LT(tangent_error(model, input), 1e-8);
  model.fault = 0.04;
  EXPECT_NEAR(tangent_error(model, input), 0.01, 1e-6);
}

TEST(SolidModels, TheCheckPassesEachSplitAlsoAtItsKinks) {
  for (const char *split : {"none", "volumetric deviatoric", "spectral"}) {
    const IsotropicSolid<3> model(make_parameters({{"Fracture/Split", split}}));
    SolidModel<3>::Input input = model.initial_input();
    input.elastic = {1.2e5, 8e4};
    input.degradation = 1e-7;
    input.strain = MandelVector<3>({1, 0.7, 0.4, 0.1, 0.2, 0.3}); // in an open crack
    EXPECT_LT(tangent_error(model, input), 1e-6) << split;
    input.degradation = 0.1;
    for (const double stretch : {3e-4, 0., -1e-3}) { // the trace is zero at the second
      input.strain = MandelVector<3>({1e-3 + stretch, -4e-4, -6e-4, 2e-4, 5e-4, -3e-4});
      EXPECT_LT(tangent_error(model, input), 1e-6) << split << " " << stretch;
    }
  }
}
} // namespace
} // namespace Embrittle::Testing
