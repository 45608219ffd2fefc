#include "stress_update.h"

#include <embrittle/discretization/places.h>
#include <embrittle/problems/material.h>

#include "discretization/local_formulas.h"
#include "materials/spectral_in_plane.h"
#include "materials/tension_split.h"

namespace Embrittle {
namespace {
void set_lame_constants(const PointVector &young, const PointVector &poisson, PointVector &lambda,
                        PointVector &mu) {
  lambda.resize(young.size());
  mu.resize(young.size());
  for (std::size_t p = 0; p < young.size(); ++p) {
    mu[p] = young[p] / (2 * (1 + poisson[p]));
    lambda[p] = 2 * mu[p] * poisson[p] / (1 - 2 * poisson[p]);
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
} // namespace

template <int dim>
StressUpdate<dim>::StressUpdate(const ProblemContext<dim> &context, Elasticity<dim> &elasticity,
                                const StrainMeasure<dim> &strain)
    : elasticity(elasticity), discretization(context.discretization), strain(strain),
      young_modulus(required_by_region(context.parameters, discretization.specimen,
                                       "Material/Young modulus")),
      poisson_ratio(required_by_region(context.parameters, discretization.specimen,
                                       "Material/Poisson ratio")),
      solid(context.parameters, can_break(context.parameters),
            discretization.specimen.kinematics == Kinematics::plane_stress) {
  if (SolidRegions<dim>::are_needed(context.parameters))
    solids.emplace(context, elasticity, solid.has_tension_split());
  if (solids && solids->is_plastic &&
      discretization.specimen.kinematics != Kinematics::plane_stress)
    projection.emplace(discretization, context.state);
  spell_out_tangent<dim>(!is_hookean(), stiffness);
}

template <int dim>
void StressUpdate<dim>::setup() {
  const std::size_t n = discretization.n_points();
  update_moduli();
  for (PointVector &entry : stiffness.entries)
    entry.resize(n);
  stiffness.lambda.resize(is_hookean() ? n : 0);
  stiffness.mu.resize(is_hookean() ? n : 0);
  if (projection)
    projection->setup();
  if (solids)
    solids->setup();
}

template <int dim>
void StressUpdate<dim>::update_moduli() {
  set_lame_constants(values_at_points(discretization, young_modulus),
                     values_at_points(discretization, poisson_ratio), elasticity.lambda,
                     elasticity.mu);
  largest_mu = std::max(largest_mu, largest_value(elasticity.mu, discretization.communicator));
}

template <int dim>
void StressUpdate<dim>::follow_fields() {
  if (use_fields(young_modulus) || use_fields(poisson_ratio))
    update_moduli();
  if (solids)
    solids->read_inputs();
}

template <int dim>
PointTensors<dim> StressUpdate<dim>::strain_under(const PointTensors<dim> &given_stress) {
  PointVector first_lambda, first_mu;
  set_lame_constants(initial_values_at_points(discretization, young_modulus),
                     initial_values_at_points(discretization, poisson_ratio), first_lambda,
                     first_mu);
  if (solids)
    return solids->strain_under(given_stress, first_lambda, first_mu);
  PointTensors<dim> result = given_stress;
  for (std::size_t p = 0; p < first_mu.size(); ++p) {
    const double dilatation =
        trace_of(tensor_at(given_stress, p)) / (3 * first_lambda[p] + 2 * first_mu[p]);
    for (int s = 0; s < n_strain_components<dim>; ++s)
      result[s][p] =
          (result[s][p] - (s < 3 ? first_lambda[p] * dilatation : 0)) / (2 * first_mu[p]);
  }
  return result;
}

/// The whole stress degraded, in a loop that vectorises.
template <int dim>
template <bool less_eigenstrain>
void StressUpdate<dim>::update_linear(const PointVector &degradation) {
  const double plane_stress =
      discretization.specimen.kinematics == Kinematics::plane_stress ? 1 : 0;
  const double by_tension = solid.has_tension_split() ? 1 : 0;
  const PointVector &lambda = elasticity.lambda, &mu = elasticity.mu;
  const std::size_t n = degradation.size();
#ifndef __clang__
#pragma GCC ivdep
#endif
  for (std::size_t p = 0; p < n; ++p) {
    const MandelVector<dim> strain = this->strain.template linear_at<less_eigenstrain>(p);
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
      elasticity.stress[s][p] = degradation[p] * undamaged;
    }
    stiffness.lambda[p] = degradation[p] * in_plane;
    stiffness.mu[p] = degradation[p] * mu[p];
    elasticity.driving_energy[p] = energy * tension_share(by_tension * trace, square);
    elasticity.energy_density[p] = degradation[p] * energy;
  }
}

template <int dim>
void StressUpdate<dim>::update_split(const PointVector &degradation, const bool with_tangent) {
  if constexpr (dim == 2)
    if (solid.is_plain_spectral() && !elasticity.has_eigenstrain)
      return update_spectral_stress(
          elasticity, [&](const std::size_t p) { return strain.template linear_at<false>(p); },
          degradation, solid.is_linear(), with_tangent ? &stiffness : nullptr);
  ElasticResponse<dim> response;
  for (std::size_t p = 0; p < degradation.size(); ++p) {
    MandelVector<dim> here = strain.mechanical_at(p);
    elasticity.driving_energy[p] = solid.respond(here, {elasticity.lambda[p], elasticity.mu[p]},
                                                 degradation[p], with_tangent, response);
    elasticity.energy_density[p] = response.energy;
    for (int s = 0, entry = 0; s < n_strain_components<dim>; ++s) {
      elasticity.stress[s][p] = response.stress[s];
      for (int t = 0; with_tangent && t <= s; ++t)
        stiffness.entries[entry++][p] = response.tangent[s][t];
    }
  }
}

template <int dim>
void StressUpdate<dim>::update_models(const PointVector &degradation, const bool with_tangent) {
  PointTensors<dim> &strains = solids->trial.strain;
  solids->trial.degradation = degradation;
  PointVector thirds(degradation.size());
  for (std::size_t p = 0; p < degradation.size(); ++p) {
    const MandelVector<dim> here = strain.mechanical_at(p);
    for (int s = 0; s < n_strain_components<dim>; ++s)
      strains[s][p] = here[s];
    thirds[p] = trace_of(here) / 3;
  }
  if (projection) {
    thirds = projection->dilatation_shifts(std::move(thirds));
    for (int s = 0; s < 3; ++s)
      std::transform(thirds.begin(), thirds.end(), strains[s].begin(), strains[s].begin(),
                     std::plus<>());
  }
  solids->respond(with_tangent ? &stiffness : nullptr);
  if (solids->is_plastic)
    elasticity.plastic_work = discretization.integral(elasticity.plastic_work_density);
}

template <int dim>
void StressUpdate<dim>::update(const PointVector &degradation, const bool with_tangent) {
  AssertDimension(degradation.size(), discretization.n_points());
  if (is_hookean() && elasticity.has_eigenstrain)
    update_linear<true>(degradation);
  else if (is_hookean())
    update_linear<false>(degradation);
  if (solids)
    update_models(degradation, with_tangent);
  else if (!solid.is_driven_by_whole_energy() && !(solid.is_linear() && with_tangent))
    update_split(degradation, with_tangent);
}

template <int dim>
void StressUpdate<dim>::accept_step() {
  if (projection) {
    PointVector thirds(discretization.n_points());
    for (std::size_t p = 0; p < thirds.size(); ++p)
      thirds[p] = trace_of(strain.mechanical_at(p)) / 3;
    projection->remember(thirds, elasticity.plastic_work_density, elasticity.energy_density);
  }
  if (solids)
    solids->accept_step();
}

template class StressUpdate<2>;
template class StressUpdate<3>;
} // namespace Embrittle
