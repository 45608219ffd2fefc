// The kinematics of finite strains, and their consistent tangent.

#include "bench.h"
#include "mechanics/logarithmic_strain.h"

#include <random>

namespace Embrittle::Testing {
namespace {

/// Its lanes go from no strain, where all stretches are equal, to ones far beyond reach.
template <int dim>
typename LogarithmicStrain<dim>::Gradient random_gradient(std::mt19937 &random) {
  const std::array<double, batch_size> sizes = {0, 1e-9, 1e-5, 1e-3, 0.03, 0.2, 0.3, 0.3};
  std::uniform_real_distribution<double> share(-1, 1);
  typename LogarithmicStrain<dim>::Gradient gradient;
  for (Lanes &entry : gradient)
    for (unsigned int lane = 0; lane < batch_size; ++lane)
      entry[lane] = sizes.at(lane) * share(random);
  gradient[0][batch_size - 1] += 3;
  return gradient;
}

template <int dim>
void check_derivatives() {
  using Strain = LogarithmicStrain<dim>;
  constexpr double nudge = 1e-5;
  std::mt19937 random(dim); // NOLINT(cert-msc32-c,cert-msc51-cpp): tests must repeat
  for (int trial = 0; trial < 20; ++trial) {
    const auto gradient = random_gradient<dim>(random);
    auto map = random_gradient<dim>(random);
    for (int e = 0; e < Strain::n_entries; ++e)
      map[e] = map[e] / 4 + (e == dim * dim || e / dim == e % dim ? 1. : 0.);
    typename Strain::Tensor stress;
    for (int s = 0; s < Strain::size; ++s)
      stress[s] = Lanes{} + std::sin(trial + 7. * s);
    const Strain here(gradient, map, true);
    typename Strain::Hessian hessian = {};
    here.add_stress_stiffness(stress, hessian);
    for (int e = 0; e < Strain::n_entries; ++e) {
      auto more = gradient, less = gradient;
      more[e] += nudge;
      less[e] -= nudge;
      const Strain above(more, map, true), below(less, map, true);
      for (unsigned int lane = 0; lane < batch_size; ++lane) {
        std::vector<double> curvatures(e + 1);
        for (int s = 0; s < Strain::size; ++s) {
          EXPECT_NEAR(here.slopes()[s][e][lane],
                      (above.strain()[s] - below.strain()[s])[lane] / (2 * nudge), 1e-7);
          for (int f = 0; f <= e; ++f)
            curvatures[f] +=
                (stress[s] * (above.slopes()[s][f] - below.slopes()[s][f]))[lane] / (2 * nudge);
        }
        for (int f = 0; f <= e; ++f)
          EXPECT_NEAR(hessian.at(e * (e + 1) / 2 + f)[lane], curvatures[f], 2e-3)
              << "lane " << lane;
      }
    }
  }
}

TEST(FiniteStrains, HaveTheDerivativesOfTheirStrain) {
  check_derivatives<2>();
  check_derivatives<3>();
}

TEST(FiniteStrains, TakeAnInvertedPointApart) {
  std::mt19937 random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp): tests must repeat
  std::normal_distribution<double> normal;
  for (int trial = 0; trial < 100; ++trial) {
    LaneMatrix<3> matrix;
    for (int k = 0; k < 9 * static_cast<int>(batch_size); ++k)
      matrix.at(k % 3).at(k / 3 % 3)[k / 9] = normal(random);
    PrincipalStretches<3> parts(matrix);
    for (int k = 0; k < 9; ++k)
      parts.to.at(k / 3).at(k % 3) *= parts.values.at(k / 3);
    const LaneMatrix<3> whole = sum_of_dyads<3>(parts.to, parts.from);
    for (int k = 0; k < 9 * static_cast<int>(batch_size); ++k)
      EXPECT_NEAR(whole.at(k % 3).at(k / 3 % 3)[k / 9], matrix.at(k % 3).at(k / 3 % 3)[k / 9],
                  1e-12);
  }
}

/// With the consistent tangent, one exact Newton step takes away all but the square of an error.
/// The block has flowed in two steps, under supports and a pressure on a face whose edges are held.
template <int dim>
void expect_quadratic_convergence(const std::string &dimension) {
  const bool is_plane_stress = dimension == "plane stress"; // its pressure has no exact tangent
  const Parameters parameters = make_parameters(
      {{"Dimension", dimension},
       {"Fracture/Model", "none"},
       {"Material/Model", "plastic"},
       {"Material/Yield strength", "3000"},
       {"Material/Hardening", "linear"},
       {"Material/Hardening modulus", "20000"},
       {"Material/Kinematic hardening modulus", "5000"},
       {"Loading/Pressure", is_plane_stress ? "" : "right: 1000 * t"},
       {"Loading/Displacement",
        std::string("bottom x: 0; bottom y: 0; top x: 0.02 * x * t^2; top y: 0.1 * t") +
            (dim == 3 ? "; back z: 0; front z: 0; top z: 0; bottom z: 0" : "")}});
  Problems<dim> problems(parameters, MPI_COMM_SELF);
  problems.initialise();
  problems.check();
  Elasticity<dim> &elasticity = problems.elasticity();
  const PointVector &sound = problems.phase_field().degradation;
  const auto solve_at = [&](const double time) {
    elasticity.begin_step(time, 1);
    elasticity.solve(sound, 1e-11);
  };
  solve_at(1);
  elasticity.accept_step();
  solve_at(2);
  const NodalVector exact = elasticity.displacement;
  std::vector<double> errors;
  for (const double nudge : {1e-3, 1e-4}) {
    elasticity.displacement = exact;
    for (std::size_t i = 0; i < exact.size(); ++i) {
      const dealii::Point<dim> &at = problems.discretization.node_positions[i / dim];
      if (i % dim < 2)
        elasticity.displacement[i] +=
            nudge * at[0] * at[1] * (1 - at[1]) * std::cos(3 * at[0] + i % dim);
    }
    elasticity.begin_step(2, 1);
    elasticity.improve(sound, 1e-10);
    errors.push_back(problems.discretization.nodes().largest_magnitude(
        difference(exact, elasticity.displacement), dim));
  }
  EXPECT_GT(errors[0], 50 * errors[1]) << dimension << ": " << errors[0] << " " << errors[1];
  EXPECT_LT(errors[1], 1e-7) << dimension;
}

TEST(FiniteStrains, HaveAConsistentTangent) {
  for (const char *dimension : {"plane strain", "plane stress", "axisymmetric"})
    expect_quadratic_convergence<2>(dimension);
  expect_quadratic_convergence<3>("3d");
}
} // namespace
} // namespace Embrittle::Testing
