#include "tip_integral.h"

#include <embrittle/problems/material.h>

#include "crack_extension.h"
#include "geometry/varying_input.h"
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
} // namespace

template <int dim>
TipIntegral<dim>::TipIntegral(const Problems<dim> &problems, const Ligament<dim> &ligament,
                              const std::optional<double> radius)
    : problems(problems), discretization(problems.discretization), ligament(ligament),
      radius(radius) {}

/// The stress criterion weighs an error against the whole body, in which a crack may be small.
template <int dim>
void TipIntegral<dim>::ask_for_fine_cells() const {
  if (problems.phase_field().is_active())
    return;
  VaryingInputs<dim> &inputs = problems.specimen.varying_inputs();
  const double ring = radius.value_or(ligament.clearance);
  if (ligament.reach_along_front == 0) {
    inputs.foci.push_back({ligament.tip, ring / (dim == 2 ? 256 : 8), infinity});
    return;
  }
  inputs.foci.push_back({ligament.tip, ring / 32, ligament.reach_along_front});
  // Large cells elsewhere on the front would hold the crack shut.
  inputs.size_along_slit_tips = ligament.crack_length / 16;
}

template <int dim>
NodalVector TipIntegral<dim>::plateau(const dealii::Point<dim> &tip, const double outer) const {
  const double reach = ligament.reach_along_front;
  NodalVector weight(discretization.nodes().n_local);
  for (std::size_t i = 0; i < weight.size(); ++i) {
    const auto arm = discretization.node_positions[i] - tip;
    weight[i] = std::clamp(2 - 2 * std::hypot(arm[0], arm[1]) / outer, 0.0, 1.0);
    if (reach > 0) // smooth, so that the nodes give its integral along the front
      weight[i] *= std::pow(std::cos(M_PI_2 * std::min(std::abs(arm[dim - 1]) / reach, 1.0)), 2);
  }
  discretization.nodes().complete(weight, 1);
  return weight;
}

template <int dim>
double TipIntegral<dim>::release(const NodalVector &weight) const {
  const Specimen<dim> &specimen = problems.specimen;
  const Elasticity<dim> &elasticity = problems.elasticity();
  const unsigned int axis = 1 - ligament.normal();
  typename Discretization<dim>::Gradient slope;
  PointVector shift, radial;
  discretization.evaluate(weight, 1, 0, &shift, &slope);
  if (specimen.kinematics == Kinematics::axisymmetric && axis == 0)
    discretization.evaluate(elasticity.displacement, dim, 0, &radial, nullptr);

  // Under a rising load, plastic work acts as stored energy would.
  PointVector energy = elasticity.energy_density;
  for (std::size_t p = 0; p < elasticity.plastic_work_density.size(); ++p)
    energy[p] += elasticity.plastic_work_density[p];
  PointVector density(discretization.n_points());
  for (std::size_t p = 0; p < density.size(); ++p) {
    density[p] = -energy[p] * slope[axis][p];
    for (int s = 0; s < n_strain_components<dim>; ++s)
      if (const auto [i, j] = mandel_indices[s]; j < dim)
        density[p] += elasticity.stress[s][p] * (i == j ? 0.5 : M_SQRT1_2) *
                      (elasticity.gradient[i][axis][p] * slope[j][p] +
                       elasticity.gradient[j][axis][p] * slope[i][p]);
  }
  // A ring that moves outwards also lengthens.
  for (std::size_t p = 0; p < radial.size(); ++p) {
    const double r = discretization.points[p][0];
    density[p] += (elasticity.stress[2][p] * radial[p] / r - energy[p]) * shift[p] / r;
  }
  // An eigenstrain that varies along the crack does work as the ring moves (Shih, Moran and
  // Nakamura 1986). Averaging at the nodes spreads a jump over the cells beside it.
  for (int s = 0; elasticity.has_eigenstrain && s < n_strain_components<dim>; ++s) {
    discretization.evaluate(discretization.recover_at_nodes(elasticity.eigenstrain[s]), 1, 0,
                            nullptr, &slope);
    for (std::size_t p = 0; p < density.size(); ++p)
      density[p] += elasticity.stress[s][p] * slope[axis][p] * shift[p];
  }
  if (moduli_vary(problems)) {
    const PointVector by_moduli = energy_slope_by_moduli(problems, axis);
    for (std::size_t p = 0; p < density.size(); ++p)
      density[p] -= by_moduli[p] * shift[p];
  }
  return discretization.integral(density) -
         elasticity.applied_forces().work_on_slope(elasticity.displacement, weight, axis);
}

template <int dim>
PointVector TipIntegral<dim>::surroundings(const dealii::Point<dim> &tip,
                                           const double outer) const {
  const auto distance = [&](const std::size_t p) {
    const auto arm = discretization.points[p] - tip;
    return std::hypot(arm[0], arm[1], ligament.reach_along_front > 0 ? arm[dim - 1] : 0);
  };
  double nearest = infinity;
  for (std::size_t p = 0; p < discretization.n_points(); ++p)
    nearest = std::min(nearest, distance(p));
  // It takes in some points of each cell at the tip, and the soft zone of a phase field.
  const double size =
      std::max(8 * dealii::Utilities::MPI::min(nearest, discretization.communicator),
               problems.phase_field().is_active()
                   ? std::min(2 * shortest_length_scale(problems.parameters), outer)
                   : outer / 64);
  PointVector near(discretization.n_points());
  for (std::size_t p = 0; p < near.size(); ++p)
    near[p] = std::max(1 - distance(p) / size, 0.0);
  const double volume = discretization.integral(near);
  for (double &value : near)
    value /= volume;
  return near;
}

/// J knows no sign. A tip that slides more than it is pressed has a K all the same, of mode II.
template <int dim>
bool TipIntegral<dim>::is_shut(const PointVector &near) const {
  const auto mean = [&](PointVector values) {
    std::transform(values.begin(), values.end(), near.begin(), values.begin(), std::multiplies<>());
    return discretization.integral(values);
  };
  const auto &stress = problems.elasticity().stress;
  const double pull = mean(stress[ligament.normal()]), shear = M_SQRT1_2 * mean(stress[3]);
  return pull < 0 && (is_in_mirror() || -pull > std::abs(shear));
}

template <int dim>
double TipIntegral<dim>::length_of_front(const dealii::Point<dim> &tip) const {
  const Specimen<dim> &specimen = problems.specimen;
  double length = discretization.circumference(tip);
  if (dim == 3)
    length *= ligament.reach_along_front > 0 ? ligament.reach_along_front / 2
                                             : specimen.bounds.side_length(dim - 1);
  // A crack in a plane of symmetry is its own image.
  return is_in_mirror() ? length / 2 : length;
}

template <int dim>
bool TipIntegral<dim>::is_in_mirror() const {
  const Specimen<dim> &specimen = problems.specimen;
  const unsigned int normal = ligament.normal();
  const double gap = std::min(ligament.tip[normal] - specimen.bounds.lower_bound(normal),
                              specimen.bounds.upper_bound(normal) - ligament.tip[normal]);
  return gap < 1e-6 * specimen.longest_extent() && specimen.images_along(normal) > 1;
}

template <int dim>
auto TipIntegral<dim>::evaluate() const -> Result {
  const double extension = crack_extension(problems, ligament);
  const double outer =
      std::min(radius.value_or(0.9 * ligament.clearance), 0.9 * (ligament.length - extension));
  const dealii::Point<dim> tip = ligament.tip + extension * ligament.direction;
  if (outer <= 0)
    return {};
  const PointVector near = surroundings(tip, outer);
  if (is_shut(near))
    return {};

  // Between two materials, it is the compliances that add.
  const Elasticity<dim> &elasticity = problems.elasticity();
  PointVector compliance = near;
  for (std::size_t p = 0; p < near.size(); ++p)
    compliance[p] /=
        plane_modulus(problems.specimen.kinematics, elasticity.lambda[p], elasticity.mu[p]);
  const double j = ligament.direction[1 - ligament.normal()] * release(plateau(tip, outer)) /
                   length_of_front(tip);
  return {j, std::sqrt(std::max(j, 0.0) / discretization.integral(compliance) / 1000)};
}

template class TipIntegral<2>;
template class TipIntegral<3>;

} // namespace Embrittle
