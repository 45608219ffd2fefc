#pragma once

// The part of Elasticity that goes from the displacement to the stress at the points.

#include <embrittle/discretization/places.h>
#include <embrittle/problems/elasticity.h>

#include "discretization/dilatation.h"
#include "discretization/local_formulas.h"
#include "discretization/tensor_fields.h"
#include "materials/spectral_in_plane.h"
#include "materials/tension_split.h"
#include "solid_regions.h"

namespace Embrittle {

inline void set_lame_constants(const PointVector &young, const PointVector &poisson,
                               PointVector &lambda, PointVector &mu) {
  lambda.resize(young.size());
  mu.resize(young.size());
  for (std::size_t p = 0; p < young.size(); ++p) {
    mu[p] = young[p] / (2 * (1 + poisson[p]));
    lambda[p] = 2 * mu[p] * poisson[p] / (1 - 2 * poisson[p]);
  }
}

/// Gives an isotropic stiffness all of its entries, if they are `needed`, or else none.
template <int dim>
void spell_out_tangent(const bool needed, Stiffness &stiffness) {
  constexpr int size = n_strain_components<dim>;
  stiffness.entries.resize(needed ? size * (size + 1) / 2 : 0);
  for (int s = 0, entry = 0; needed && s < size; ++s)
    for (int t = 0; t <= s; ++t) {
      PointVector &values = stiffness.entries[entry++];
      values.resize(stiffness.mu.size());
      for (std::size_t p = 0; p < values.size(); ++p)
        values[p] = (s < 3 ? stiffness.lambda[p] : 0) + (s == t ? 2 * stiffness.mu[p] : 0);
    }
}

template <int dim>
void Elasticity<dim>::update_moduli() {
  set_lame_constants(values_at_points(this->discretization, young_modulus),
                     values_at_points(this->discretization, poisson_ratio), lambda, mu);
  largest_mu = std::max(largest_mu, largest_value(mu, this->discretization.communicator));
}

template <int dim>
void Elasticity<dim>::follow_fields() {
  if (use_fields(young_modulus) || use_fields(poisson_ratio))
    update_moduli();
  if (solids)
    solids->read_inputs();
}

template <int dim>
void Elasticity<dim>::set_eigenstrain(PointTensors<dim> strain) {
  const Discretization<dim> &discretization = this->discretization;
  if (!std::exchange(has_eigenstrain, true))
    gauge.measure_restraint();
  eigenstrain = std::move(strain);
  // The integrals of mu, of mu times the square, and of mu times each component.
  std::vector<double> sums(2 + eigenstrain.size());
  for (std::size_t p = 0; p < mu.size(); ++p) {
    const double weight = discretization.weights[p] * mu[p];
    sums[0] += weight;
    for (std::size_t s = 0; s < eigenstrain.size(); ++s) {
      AssertDimension(eigenstrain[s].size(), mu.size());
      sums[1] += weight * eigenstrain[s][p] * eigenstrain[s][p];
      sums[2 + s] += weight * eigenstrain[s][p];
    }
  }
  dealii::Utilities::MPI::sum(sums, discretization.communicator, sums);
  eigenstrain_energy = sums[1];
  constexpr double idle_strain = 1e-8; // 2 kPa in steel, or a thousandth of a kelvin
  idle_energy = idle_strain * idle_strain * sums[0];
  misfit_energy =
      sums[1] - std::inner_product(sums.begin() + 2, sums.end(), sums.begin() + 2, 0.0) / sums[0];
}

template <int dim>
PointTensors<dim> Elasticity<dim>::strain_under(const PointTensors<dim> &given_stress) const {
  PointVector first_lambda, first_mu;
  set_lame_constants(initial_values_at_points(this->discretization, young_modulus),
                     initial_values_at_points(this->discretization, poisson_ratio), first_lambda,
                     first_mu);
  if (solids)
    return solids->strain_under(given_stress, first_lambda, first_mu);
  PointTensors<dim> strain = given_stress;
  for (std::size_t p = 0; p < first_mu.size(); ++p) {
    const double dilatation =
        trace_of(tensor_at(given_stress, p)) / (3 * first_lambda[p] + 2 * first_mu[p]);
    for (int s = 0; s < n_strain_components<dim>; ++s)
      strain[s][p] =
          (strain[s][p] - (s < 3 ? first_lambda[p] * dilatation : 0)) / (2 * first_mu[p]);
  }
  return strain;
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
template <bool less_eigenstrain>
inline MandelVector<dim> Elasticity<dim>::strain_at(const std::size_t p) const {
  MandelVector<dim> strain;
  strain[2] = hoop_strain[p];
  for (int d = 0; d < dim; ++d)
    strain[d] = gradient[d][d][p];
  for (int s = 3; s < n_strain_components<dim>; ++s) {
    const auto [i, j] = mandel_indices[s];
    strain[s] = M_SQRT1_2 * (gradient[i][j][p] + gradient[j][i][p]);
  }
  if constexpr (less_eigenstrain) {
    strain -= tensor_at(eigenstrain, p);
    strain[2] *= this->specimen.kinematics == Kinematics::plane_stress ? 0 : 1;
  }
  return strain;
}

template <int dim>
inline MandelVector<dim> Elasticity<dim>::mechanical_strain_at(const std::size_t p) const {
  return has_eigenstrain ? strain_at<true>(p) : strain_at<false>(p);
}

/// The whole stress degraded, in a loop that vectorises.
template <int dim>
template <bool less_eigenstrain>
void Elasticity<dim>::update_linear_stress(const PointVector &degradation) {
  const double plane_stress = this->specimen.kinematics == Kinematics::plane_stress ? 1 : 0;
  const double by_tension = solid.has_tension_split() ? 1 : 0;
  const std::size_t n = degradation.size();
#ifndef __clang__
#pragma GCC ivdep
#endif
  for (std::size_t p = 0; p < n; ++p) {
    const MandelVector<dim> strain = strain_at<less_eigenstrain>(p);
    const double in_plane =
        lambda[p] - plane_stress * lambda[p] * lambda[p] / (lambda[p] + 2 * mu[p]);
    double energy = 0, trace = 0, square = 0;
#pragma GCC unroll 6
    for (int s = 0; s < n_strain_components<dim>; ++s) {
      const double undamaged = (2 * mu[p] * strain[s] + (s < 3 ? in_plane * trace_of(strain) : 0)) *
                               (s == 2 ? 1 - plane_stress : 1);
      energy += 0.5 * undamaged * strain[s];
      trace += s < 3 ? undamaged : 0;
      square += undamaged * undamaged;
      stress[s][p] = degradation[p] * undamaged;
    }
    stiffness.lambda[p] = degradation[p] * in_plane;
    stiffness.mu[p] = degradation[p] * mu[p];
    driving_energy[p] = energy * tension_share(by_tension * trace, square);
    energy_density[p] = degradation[p] * energy;
  }
}

/// The commonest split in a loop that vectorises. Without a `tangent`, it leaves that alone.
template <typename StrainAt>
void update_spectral_stress(Elasticity<2> &solid, const StrainAt &strain_at,
                            const PointVector &degradation, const bool is_hybrid,
                            Stiffness *tangent) {
  const double hybrid = is_hybrid ? 1 : 0;
  const auto update = [&](const auto with_tangent) {
    const std::size_t n = degradation.size();
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (std::size_t p = 0; p < n; ++p) {
      const double loss = degradation[p] - 1;
      const SpectralInPlane response(strain_at(p), {solid.lambda[p], solid.mu[p]},
                                     1 - hybrid + hybrid * degradation[p], (1 - hybrid) * loss);
      solid.driving_energy[p] = response.driving_energy;
      solid.energy_density[p] = response.energy;
#pragma GCC unroll 4
      for (int s = 0; s < 4; ++s)
        solid.stress[s][p] = response.stress[s];
      if constexpr (with_tangent)
#pragma GCC unroll 10
        for (int entry = 0; entry < 10; ++entry)
          tangent->entries[entry][p] = response.tangent[entry];
    }
  };
  tangent != nullptr ? update(std::true_type()) : update(std::false_type());
}

template <int dim>
void Elasticity<dim>::update_model_stress(const PointVector &degradation, const bool with_tangent) {
  PointTensors<dim> &strains = solids->trial.strain;
  solids->trial.degradation = degradation;
  PointVector thirds(degradation.size());
  for (std::size_t p = 0; p < degradation.size(); ++p) {
    const MandelVector<dim> strain = mechanical_strain_at(p);
    for (int s = 0; s < n_strain_components<dim>; ++s)
      strains[s][p] = strain[s];
    thirds[p] = trace_of(strain) / 3;
  }
  if (projection) {
    thirds = projection->dilatation_shifts(std::move(thirds));
    for (int s = 0; s < 3; ++s)
      std::transform(thirds.begin(), thirds.end(), strains[s].begin(), strains[s].begin(),
                     std::plus<>());
  }
  solids->respond(with_tangent ? &stiffness : nullptr);
  if (flow)
    plastic_work = this->discretization.integral(plastic_work_density);
}

template <int dim>
void Elasticity<dim>::update_stress(const PointVector &degradation, const bool with_tangent) {
  AssertDimension(degradation.size(), this->discretization.n_points());
  if (is_hookean() && has_eigenstrain)
    update_linear_stress<true>(degradation);
  else if (is_hookean())
    update_linear_stress<false>(degradation);
  if (solids) {
    update_model_stress(degradation, with_tangent);
  } else if (!solid.is_driven_by_whole_energy() && !(solid.is_linear() && with_tangent)) {
    std::size_t n_done = 0;
    if constexpr (dim == 2)
      if (solid.is_plain_spectral() && !has_eigenstrain) {
        update_spectral_stress(
            *this, [&](const std::size_t p) { return strain_at<false>(p); }, degradation,
            solid.is_linear(), with_tangent ? &stiffness : nullptr);
        n_done = degradation.size();
      }
    ElasticResponse<dim> response;
    for (std::size_t p = n_done; p < degradation.size(); ++p) {
      MandelVector<dim> strain = mechanical_strain_at(p);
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
  add_contact(degradation, with_tangent);
}

} // namespace Embrittle
