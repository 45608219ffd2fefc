#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>
#include <embrittle/problems/elasticity.h>
#include <embrittle/problems/material.h>

namespace Embrittle {
using namespace dealii;

template <int dim>
void Elasticity<dim>::declare_parameters(Parameters &parameters) {
  DamagedSolid<dim>::declare_parameters(parameters);
  Supports<dim>::declare_parameters(parameters);
  AppliedForces<dim>::declare_parameters(parameters);
  LoadGauge<dim>::declare_parameters(parameters);
}

template <int dim>
Elasticity<dim>::Elasticity(const ProblemContext<dim> &context)
    : Problem<dim>(context, dim),
      young_modulus(
          required_by_region(context.parameters, this->specimen, "Material/Young modulus")),
      poisson_ratio(
          required_by_region(context.parameters, this->specimen, "Material/Poisson ratio")),
      solid(context.parameters, can_break(context.parameters),
            this->specimen.kinematics == Kinematics::plane_stress),
      supports(context.parameters, context.discretization),
      forces(context.parameters, context.discretization),
      gauge(context.parameters, context.discretization, supports, forces) {
  context.state.add_iterate(State<dim>::Kind::nodal, displacement, dim);
  context.state.add("displacement", State<dim>::Kind::nodal, accepted_displacement, dim);
  constexpr int size = n_strain_components<dim>;
  stiffness.entries.resize(solid.is_linear() ? 0 : size * (size + 1) / 2);
  this->system.field_operator =
      make_elastic_operator(context.discretization, stiffness, inverse_radius);
}

template <int dim>
void Elasticity<dim>::setup() {
  const Discretization<dim> &discretization = this->discretization;
  const std::size_t n = discretization.n_points();
  const PointVector young = values_at_points(discretization, young_modulus);
  const PointVector poisson = values_at_points(discretization, poisson_ratio);
  for (PointVector *values : {&lambda, &mu, &driving_energy, &energy_density, &hoop_strain})
    values->assign(n, 0);
  for (PointVector &component : stress)
    component.assign(n, 0);
  for (PointVector &entry : stiffness.entries)
    entry.resize(n);
  stiffness.lambda.resize(solid.is_linear() ? n : 0);
  stiffness.mu.resize(solid.is_linear() ? n : 0);
  for (std::size_t p = 0; p < n; ++p) {
    mu[p] = young[p] / (2 * (1 + poisson[p]));
    lambda[p] = 2 * mu[p] * poisson[p] / (1 - 2 * poisson[p]);
    largest_mu = std::max(largest_mu, mu[p]);
  }
  largest_mu = Utilities::MPI::max(largest_mu, discretization.communicator);
  inverse_radius.resize(this->specimen.kinematics == Kinematics::axisymmetric ? n : 0);
  for (std::size_t p = 0; p < inverse_radius.size(); ++p)
    inverse_radius[p] = 1 / discretization.points[p][0];

  supports.setup();
  forces.setup();
  gauge.setup();
  this->system.is_fixed = supports.is_fixed();
  this->system.fixed_means = supports.pin_weights;
  this->solver.reset();
  residual.assign(this->system.size(), 0);
  update_strain();
}

template <int dim>
void Elasticity<dim>::check() const {
  forces.check();
  gauge.check();
  supports.check();
}

template <int dim>
void Elasticity<dim>::begin_step(const double time, double /*step*/) {
  forces.set_time(time);
  supports.impose(time, displacement);
  update_strain();
}

template <int dim>
void Elasticity<dim>::update_strain() {
  for (unsigned int c = 0; c < dim; ++c)
    this->discretization.evaluate(displacement, dim, c,
                                  c == 0 && !inverse_radius.empty() ? &hoop_strain : nullptr,
                                  &gradient[c]);
  for (std::size_t p = 0; p < inverse_radius.size(); ++p)
    hoop_strain[p] *= inverse_radius[p];
}

template <int dim>
inline MandelVector<dim> Elasticity<dim>::strain_at(const std::size_t p) const {
  MandelVector<dim> strain;
  strain[2] = hoop_strain[p];
  for (int d = 0; d < dim; ++d)
    strain[d] = gradient[d][d][p];
  for (int s = 3; s < n_strain_components<dim>; ++s) {
    const auto [i, j] = mandel_indices[s];
    strain[s] = M_SQRT1_2 * (gradient[i][j][p] + gradient[j][i][p]);
  }
  return strain;
}

/// The whole stress degraded, in a loop that vectorises.
template <int dim>
void Elasticity<dim>::update_linear_stress(const PointVector &degradation) {
  const double plane_stress = this->specimen.kinematics == Kinematics::plane_stress ? 1 : 0;
  const std::size_t n = degradation.size();
#ifndef __clang__
#pragma GCC ivdep
#endif
  for (std::size_t p = 0; p < n; ++p) {
    const MandelVector<dim> strain = strain_at(p);
    const double in_plane =
        lambda[p] - plane_stress * lambda[p] * lambda[p] / (lambda[p] + 2 * mu[p]);
    double energy = 0;
    for (int s = 0; s < n_strain_components<dim>; ++s) {
      const double undamaged = 2 * mu[p] * strain[s] + (s < 3 ? in_plane * trace_of(strain) : 0);
      energy += 0.5 * undamaged * strain[s];
      stress[s][p] = degradation[p] * undamaged * (s == 2 ? 1 - plane_stress : 1);
    }
    stiffness.lambda[p] = degradation[p] * in_plane;
    stiffness.mu[p] = degradation[p] * mu[p];
    driving_energy[p] = energy;
    energy_density[p] = degradation[p] * energy;
  }
}

template <int dim>
void Elasticity<dim>::update_stress(const PointVector &degradation, const bool with_tangent) {
  if (solid.is_linear())
    update_linear_stress(degradation);
  if (!solid.is_driven_by_whole_energy() && !(solid.is_linear() && with_tangent)) {
    ElasticResponse<dim> response;
    for (std::size_t p = 0; p < degradation.size(); ++p) {
      MandelVector<dim> strain = strain_at(p);
      driving_energy[p] =
          solid.respond(strain, {lambda[p], mu[p]}, degradation[p], with_tangent, response);
      energy_density[p] = response.energy;
      for (int s = 0, entry = 0; s < n_strain_components<dim>; ++s) {
        stress[s][p] = response.stress[s];
        for (int t = 0; with_tangent && t <= s; ++t)
          stiffness.entries[entry++][p] = response.tangent[s][t];
      }
    }
  }
  elastic_energy = this->discretization.integral(energy_density);
}

template <int dim>
void Elasticity<dim>::update_residual() {
  std::fill(residual.begin(), residual.end(), 0.0);
  hoop_source.resize(inverse_radius.size());
  for (std::size_t p = 0; p < inverse_radius.size(); ++p)
    hoop_source[p] = stress[2][p] * inverse_radius[p];
  for (int c = 0; c < dim; ++c) {
    flux[c] = stress[c];
    for (int s = 3; s < n_strain_components<dim>; ++s)
      if (const auto [i, j] = mandel_indices[s]; i == c || j == c) {
        flux[i + j - c].resize(stress[s].size());
        std::transform(stress[s].begin(), stress[s].end(), flux[i + j - c].begin(),
                       [](const double shear) { return M_SQRT1_2 * shear; });
      }
    this->discretization.integrate(c == 0 && !hoop_source.empty() ? &hoop_source : nullptr, &flux,
                                   residual, dim, c);
  }
  this->discretization.nodes().condense(residual, dim);
  for (std::size_t i = 0; i < residual.size(); ++i)
    residual[i] = forces.at_nodes[i] - residual[i];
}

template <int dim>
double Elasticity<dim>::newton_step(const PointVector &degradation, const double reduction,
                                    const double tolerance) {
  forces.follow_damage(degradation);
  update_stress(degradation, true);
  update_residual();
  const double start_energy = elastic_energy;
  const double slope = this->solver.solve(
      residual, correction,
      {reduction, tolerance * tolerance * (2 * std::max(start_energy, 0.0) + rounding_energy())});
  const double work =
      solid.is_linear() ? 0 : this->discretization.nodes().dot(forces.at_nodes, correction, dim);

  // Where crack faces close or open, a full step can raise the energy.
  for (double length = 1, taken = 0;;) {
    for (std::size_t i = 0; i < displacement.size(); ++i)
      displacement[i] += (length - taken) * correction[i];
    taken = length;
    update_strain();
    update_stress(degradation, false);
    const double gain = start_energy - elastic_energy + length * work;
    if (solid.is_linear() || gain >= 0.1 * length * slope - 1e-12 * start_energy || length < 1e-6)
      break;
    length *= std::clamp(0.5 * length * slope / (length * slope - gain), 0.1, 0.7);
  }

  const double energy = 2 * std::max(elastic_energy, 0.0) + rounding_energy();
  return slope > 0 ? std::sqrt(slope / (energy + slope)) : 0;
}

template <int dim>
double Elasticity<dim>::rounding_energy() const {
  const double largest = this->discretization.nodes().largest_magnitude(displacement, dim);
  return 1e-12 * largest_mu * largest * largest *
         std::pow(this->specimen.longest_extent(), dim - 2);
}

template <int dim>
double Elasticity<dim>::improve(const PointVector &degradation, const double reduction) {
  return newton_step(degradation, reduction, 1e-7);
}

template <int dim>
void Elasticity<dim>::solve(const PointVector &degradation, const double tolerance) {
  const double reduction = solid.is_linear() ? tolerance : 0.02;
  for (unsigned int iteration = 0;; ++iteration) {
    const double size = newton_step(degradation, reduction, tolerance);
    if (solid.is_linear() || size <= 10 * tolerance)
      break;
    if (iteration == 200)
      throw NoConvergence("Newton's method for the displacement did not converge");
  }
  update_residual();
}

template <int dim>
double Elasticity<dim>::undamaged_force(const PointVector &degradation) {
  const NodalVector damaged = displacement;
  this->solver.reset();
  solve(PointVector(degradation.size(), 1), 1e-4);
  const double result = force();
  this->solver.reset();
  displacement = damaged;
  forces.follow_damage(degradation);
  update_strain();
  update_stress(degradation, false);
  update_residual();
  return result;
}

template <int dim>
PointVector Elasticity<dim>::hydrostatic_stress() const {
  PointVector mean(stress[0].size());
  for (std::size_t p = 0; p < mean.size(); ++p)
    mean[p] = (stress[0][p] + stress[1][p] + stress[2][p]) / 3;
  return mean;
}

template class Elasticity<2>;
template class Elasticity<3>;

namespace {
EMBRITTLE_REGISTER_TEMPLATE(Elasticity, Elasticity, "default", "")
} // namespace
} // namespace Embrittle
