#include "configurational_forces.h"

#include "materials/plane_modulus.h"

namespace Embrittle {
namespace {
/// The derivative of the energy along an axis that comes from the moduli alone.
///
/// Averaging at the nodes spreads a jump of the moduli over the cells beside it. For that to give
/// the force on an interface, the energy is written in what is continuous across one: the traction,
/// and the strain along it. It is then a sum of five terms, each with its own modulus.
template <int dim>
PointVector energy_slope_by_moduli(const Problems<dim> &problems, const unsigned int axis) {
  const Discretization<dim> &discretization = problems.discretization;
  const Elasticity<dim> &elasticity = problems.elasticity();
  const Kinematics kinematics = problems.specimen.kinematics;
  const std::size_t n = discretization.n_points();

  constexpr std::size_t n_terms = 5;
  std::array<PointVector, n_terms> moduli;
  moduli.fill(PointVector(n));
  for (std::size_t p = 0; p < n; ++p) {
    const double mu = elasticity.mu[p];
    const double lambda = in_plane_lambda(kinematics, elasticity.lambda[p], mu);
    const double normal = lambda + 2 * mu;
    const std::array values = {1 / normal, lambda / normal, 2 * mu * lambda / normal, mu, 1 / mu};
    for (std::size_t k = 0; k < n_terms; ++k)
      moduli[k][p] = values[k];
  }
  std::array<typename Discretization<dim>::Gradient, n_terms> slopes;
  for (std::size_t k = 0; k < n_terms; ++k)
    discretization.evaluate(discretization.recover_at_nodes(moduli[k]), 1, 0, nullptr, &slopes[k]);

  PointVector result(n);
  for (std::size_t p = 0; p < n; ++p) {
    const double g = problems.phase_field().degradation[p];
    const double lambda = elasticity.lambda[p], mu = elasticity.mu[p];
    dealii::Tensor<1, 3> normal;
    for (unsigned int d = 0; d < dim; ++d)
      normal[d] = slopes[0][d][p];
    normal[axis] += 1e-100; // where the moduli are even, any direction serves
    normal /= normal.norm();

    dealii::SymmetricTensor<2, 3> stress;
    for (int s = 0; s < n_strain_components<dim>; ++s)
      stress[mandel_indices[s][0]][mandel_indices[s][1]] =
          elasticity.stress[s][p] / g * (s < 3 ? 1 : M_SQRT1_2);
    dealii::SymmetricTensor<2, 3> strain =
        (stress -
         lambda / (3 * lambda + 2 * mu) * trace(stress) * dealii::unit_symmetric_tensor<3>()) /
        (2 * mu);
    if (kinematics == Kinematics::plane_stress)
      strain[2][2] = 0;

    const dealii::Tensor<1, 3> traction = stress * normal, across = strain * normal;
    const double pull = traction * normal, stretch = across * normal;
    const double spread = trace(strain) - stretch;
    const std::array<double, n_terms> terms = {-pull * pull / 2, pull * spread, spread * spread / 2,
                                               strain * strain - 2 * across.norm_square() +
                                                   stretch * stretch,
                                               (pull * pull - traction.norm_square()) / 2};
    for (std::size_t k = 0; k < n_terms; ++k)
      result[p] += g * terms[k] * slopes[k][axis][p];
  }
  return result;
}

/// As Elasticity::nominal_stress has it.
template <int dim>
std::vector<PointVector> by_rows(const PointTensors<dim> &stress) {
  std::vector<PointVector> entries(dim == 2 ? 5 : 9, stress[2]);
  for (int s = 0; s < n_strain_components<dim>; ++s)
    if (const auto [i, j] = mandel_indices[s]; j < dim)
      for (std::size_t p = 0; p < stress[s].size(); ++p)
        entries[i * dim + j][p] = entries[j * dim + i][p] = (s < 3 ? 1 : M_SQRT1_2) * stress[s][p];
  return entries;
}
} // namespace

template <int dim>
NodalVector configurational_forces(const Problems<dim> &problems, const unsigned int axis) {
  const Discretization<dim> &discretization = problems.discretization;
  const Elasticity<dim> &elasticity = problems.elasticity();
  PointVector radial, source(discretization.n_points());
  if (problems.specimen.kinematics == Kinematics::axisymmetric && axis == 0)
    discretization.evaluate(elasticity.displacement, dim, 0, &radial, nullptr);

  // Under a rising load, plastic work acts as stored energy would.
  const PointVector energy = elasticity.work_density();
  const bool is_finite = elasticity.has_finite_strains();
  const std::vector<PointVector> nominal =
      is_finite ? elasticity.nominal_stress : by_rows<dim>(elasticity.stress);
  typename Discretization<dim>::Gradient eshelby, slope;
  eshelby.fill(source);
  for (std::size_t p = 0; p < source.size(); ++p) {
    eshelby[axis][p] = -energy[p];
    for (int e = 0; e < dim * dim; ++e)
      eshelby[e % dim][p] += nominal[e][p] * elasticity.gradient[e / dim][axis][p];
  }
  // A ring that moves outwards also lengthens.
  for (std::size_t p = 0; p < radial.size(); ++p) {
    const double r = discretization.points[p][0];
    source[p] = (nominal.back()[p] * radial[p] / r - energy[p]) / r;
  }
  // An eigenstrain that varies along the crack does work as the ring moves (Shih, Moran and
  // Nakamura 1986). Averaging at the nodes spreads a jump over the cells beside it.
  for (int s = 0; elasticity.has_eigenstrain && s < n_strain_components<dim>; ++s) {
    discretization.evaluate(discretization.recover_at_nodes(elasticity.eigenstrain[s]), 1, 0,
                            nullptr, &slope);
    for (std::size_t p = 0; p < source.size(); ++p)
      source[p] +=
          (is_finite ? elasticity.conjugate_stress : elasticity.stress)[s][p] * slope[axis][p];
  }
  if (moduli_vary(problems))
    source = difference(source, energy_slope_by_moduli(problems, axis));

  NodalVector forces(discretization.nodes().n_local);
  discretization.integrate(&source, &eshelby, forces, 1, 0);
  forces =
      difference(forces, elasticity.applied_forces().work_on_slope(elasticity.displacement, axis));
  discretization.nodes().condense(forces, 1);
  return forces;
}

template NodalVector configurational_forces(const Problems<2> &, unsigned int);
template NodalVector configurational_forces(const Problems<3> &, unsigned int);

} // namespace Embrittle
