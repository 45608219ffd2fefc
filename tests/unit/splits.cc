#include <embrittle/materials/damaged_solid.h>

#include "materials/spectral_in_plane.h"
#include "support.h"

#include <random>

namespace Embrittle::Testing {
namespace {
constexpr LameConstants lame{1.5, 1};

template <int dim>
std::vector<MandelVector<dim>> test_strains() {
  std::mt19937 random(7);
  std::normal_distribution<double> normal;
  std::vector<MandelVector<dim>> strains(200);
  for (auto &strain : strains)
    for (int s = 0; s < n_strain_components<dim>; ++s)
      strain[s] = normal(random);
  // Repeated eigenvalues: all equal, two equal, and two equal along turned axes.
  for (const double sign : {1, -1})
    for (const auto &entries : std::vector<std::array<double, 4>>{{1, 1, 1, 0},
                                                                  {1, 1, -0.5, 0},
                                                                  {1, 1, 2, 0},
                                                                  {2, 2, 1, M_SQRT2},
                                                                  {1, 1 + 1e-13, 3, 0}}) {
      auto &strain = strains.emplace_back();
      for (int s = 0; s < 4; ++s)
        strain[s] = sign * entries[s];
    }
  strains.emplace_back(); // zero
  return strains;
}

template <int dim>
void check_derivatives(const std::string &split, const std::string &form, const bool plane_stress) {
  const Parameters parameters =
      make_parameters({{"Fracture/Split", split}, {"Fracture/Form", form}});
  const DamagedSolid<dim> solid(parameters, true, plane_stress);
  const auto respond = [&](MandelVector<dim> strain) {
    ElasticResponse<dim> response;
    solid.respond(strain, lame, 0.2, true, response);
    return response;
  };
  const double step = 1e-6;
  for (const auto &strain : test_strains<dim>()) {
    const auto response = respond(strain);
    for (int s = 0; s < n_strain_components<dim>; ++s) {
      MandelVector<dim> shift;
      shift[s] = step;
      const auto plus = respond(strain + shift), minus = respond(strain - shift);
      EXPECT_NEAR((plus.energy - minus.energy) / (2 * step), response.stress[s], 1e-5) << strain;
      // At zero strain, eliminating a component does not commute with averaging over the kink.
      if (!plane_stress || strain.norm() > 0) {
        EXPECT_LT(((plus.stress - minus.stress) / (2 * step) - response.tangent[s]).norm(), 1e-5)
            << split << ", " << form << " at " << strain;
      }
    }
  }
}

/// Expected: central differences of the energy and of the stress.
TEST(Splits, StressAndTangentMatchFiniteDifferences) {
  for (const char *split : {"none", "volumetric deviatoric", "spectral"})
    for (const char *form : {"full", "hybrid"}) {
      check_derivatives<2>(split, form, false);
      check_derivatives<2>(split, form, true);
      check_derivatives<3>(split, form, false);
    }
}

/// Expected: the general form, which the other tests here check.
TEST(Splits, TheVectorisedSpectralSplitIsTheSame) {
  for (const bool is_hybrid : {false, true}) {
    const Parameters parameters = make_parameters(
        {{"Fracture/Split", "spectral"}, {"Fracture/Form", is_hybrid ? "hybrid" : "full"}});
    const DamagedSolid<2> solid(parameters, true, false);
    EXPECT_TRUE(solid.is_plain_spectral());
    for (MandelVector<2> strain : test_strains<2>()) {
      ElasticResponse<2> general;
      const double driving = solid.respond(strain, lame, 0.2, true, general);
      const SpectralInPlane fast(strain, lame, is_hybrid ? 0.2 : 1, is_hybrid ? 0 : -0.8);
      EXPECT_NEAR(fast.driving_energy, driving, 1e-12);
      EXPECT_NEAR(fast.energy, general.energy, 1e-12);
      for (int s = 0, entry = 0; s < 4; ++s) {
        EXPECT_NEAR(fast.stress[s], general.stress[s], 1e-12);
        for (int t = 0; t <= s; ++t)
          EXPECT_NEAR(fast.tangent[entry++], general.tangent[s][t], 1e-12) << strain;
      }
    }
  }
}

template <int dim>
double driving_energy(const std::string &split, const std::array<double, 4> &entries) {
  const Parameters parameters = make_parameters({{"Fracture/Split", split}});
  MandelVector<dim> strain;
  for (int s = 0; s < 4; ++s)
    strain[s] = entries[s];
  ElasticResponse<dim> response;
  return DamagedSolid<dim>(parameters, true, false).respond(strain, lame, 1, false, response);
}

/// Expected: the tensile energies of Miehe et al. (spectral) and of Amor et al. (volumetric
/// deviatoric), in compression, uniaxial strain and pure shear.
TEST(Splits, DrivingEnergyMatchesClosedForms) {
  for (const auto energy : {driving_energy<2>, driving_energy<3>}) {
    EXPECT_NEAR(energy("spectral", {-1, -2, -3, 0}), 0, 1e-12);
    EXPECT_NEAR(energy("spectral", {1, 0, 0, 0}), lame.lambda / 2 + lame.mu, 1e-12);
    EXPECT_NEAR(energy("spectral", {0, 0, 0, M_SQRT2}), lame.mu, 1e-12);
    EXPECT_NEAR(energy("volumetric deviatoric", {-1, -1, -1, 0}), 0, 1e-12);
    EXPECT_NEAR(energy("volumetric deviatoric", {-1, 0, 0, 0}), 2 * lame.mu / 3, 1e-12);
    EXPECT_NEAR(energy("volumetric deviatoric", {0, 0, 0, M_SQRT2}), 2 * lame.mu, 1e-12);
  }
}

/// Expected: the whole energy if the volume does not shrink, and none if no stress is tensile.
TEST(Splits, OnlyTensionDrivesByDefault) {
  const double poisson = lame.lambda / (2 * (lame.lambda + lame.mu));
  for (const auto energy : {driving_energy<2>, driving_energy<3>}) {
    EXPECT_NEAR(energy("tension", {1, 0, 0, 0}), lame.lambda / 2 + lame.mu, 1e-12);
    EXPECT_NEAR(energy("tension", {0, 0, 0, M_SQRT2}), 2 * lame.mu, 1e-12);
    EXPECT_NEAR(energy("tension", {-1, poisson, poisson, 0}), 0, 1e-12);
    EXPECT_NEAR(energy("tension", {-1, 0, 0, 0}), 0, 1e-12);
    EXPECT_NEAR(energy("tension", {-1, -2, -3, 0}), 0, 1e-12);
  }
}
} // namespace
} // namespace Embrittle::Testing
