#include "contact.h"

#include <embrittle/materials/growth_law.h>
#include <embrittle/problems/material.h>

#include "materials/damage_levels.h"
#include "materials/plane_modulus.h"

namespace Embrittle {
namespace {
bool slits_have_contact(const Parameters &parameters) {
  if (has_growth_law(parameters)) // it adds the K of each load
    return false;
  const std::string choice = parameters.choice("Fracture/Slit contact");
  if (choice != "automatic")
    return choice == "true";
  const std::string split = parameters.choice("Fracture/Split");
  return split == "tension" ||
         (split != "none" && comparable(parameters.text("Loading/Crack faces")) != "free");
}
} // namespace

template <int dim>
void Contact<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_choice(
      "Fracture/Slit contact", {"automatic", "true", "false"},
      "Whether the faces of a slit are in contact. Automatic is true, but for the published "
      "models: the Split 'none', and any but 'tension' with Loading/Crack faces = free.");
}

template <int dim>
Contact<dim>::Contact(const ProblemContext<dim> &context, Elasticity<dim> &elasticity,
                      const StrainMeasure<dim> &strain, StressUpdate<dim> &stresses,
                      LinearSystem<dim> &system)
    : elasticity(elasticity), discretization(context.discretization), strain(strain),
      stresses(stresses), system(system) {
  const Parameters &parameters = context.parameters;
  if (stresses.solid.has_tension_split() && parameters.choice("Fracture/Form") == "full")
    context.state.add("a crack is shut",
                      closure.emplace(discretization, shortest_length_scale(parameters)).is_on);
  if (discretization.specimen.slits && slits_have_contact(parameters))
    context.state.add("a slit is shut", slits.emplace(discretization).is_on);
}

template <int dim>
void Contact<dim>::setup() {
  if (slits)
    slits->setup(elasticity.mu);
  start_over(false);
}

template <int dim>
void Contact<dim>::begin_step() {
  start_over(false);
  looks_for_shut_cells = true;
  if (closure && stresses.solids)
    plastic_strain = stresses.solids->plastic_strain();
}

template <int dim>
void Contact<dim>::start_over(const bool is_likely) {
  looks_for_shut_cells = looks_for_shut_cells || is_likely;
  if (closure)
    closure->forget_cells();
  if (closure && is_likely)
    closure->is_on = 1;
  if (slits && is_likely)
    slits->is_on = 1;
}

template <int dim>
void Contact<dim>::release() {
  if (closure)
    closure->release_if_open(elasticity.elastic_energy);
  if (slits)
    slits->release_if_open();
  constexpr double most_turn = 0.2; // the undeformed normals then lose 2% of the force
  if (elasticity.has_finite_strains() && is_slit_shut() &&
      slits->mean_turn(elasticity.gradient) > most_turn &&
      slits->compress(elasticity.displacement) > elasticity.rounding_energy())
    throw RunError("The faces of a slit bear on each other after turning by more than 11 degrees, "
                   "which their contact cannot follow. Hold the body against turning, or give the "
                   "crack as Fracture/Initial damage.");
}

template <int dim>
std::function<void()> Contact<dim>::save() {
  return [this, earlier = closure, was_shut = is_slit_shut()] {
    closure = earlier;
    if (slits) {
      slits->is_on = was_shut ? 1 : 0;
      slits->compress(elasticity.displacement);
    }
  };
}

template <int dim>
MandelVector<dim> Contact<dim>::elastic_strain_at(const std::size_t p) const {
  return plastic_strain ? strain.mechanical_at(p) - tensor_at(*plastic_strain, p)
                        : strain.mechanical_at(p);
}

template <int dim>
bool Contact<dim>::find_shut_cells(const PointVector &degradation) {
  // A fluid squeezes the flanks of its crack, as it would the solid at the edge of the core.
  const PointVector &lambda = elasticity.lambda, &mu = elasticity.mu;
  const auto strain_at = [&](const std::size_t p) {
    const double pressure =
        elasticity.applied_forces().fluid_pressure(discretization.cell_of_point(p));
    const double modulus =
        dim * in_plane_lambda(discretization.specimen.kinematics, lambda[p], mu[p]) + 2 * mu[p];
    MandelVector<dim> result = elastic_strain_at(p);
    for (int d = 0; d < dim; ++d)
      result[d] += pressure / (Damage::degradation_at_core * modulus);
    return result;
  };
  return closure->find_shut_cells(strain_at, degradation, mu, elasticity.rounding_energy());
}

template <int dim>
bool Contact<dim>::find(const PointVector &degradation) {
  const bool slit_shuts =
      slits && slits->watch(elasticity.displacement, elasticity.rounding_energy());
  const bool crack_shuts = closure && find_shut_cells(degradation);
  return slit_shuts || crack_shuts;
}

template <int dim>
void Contact<dim>::add_response(const PointVector &degradation, const bool with_tangent) {
  const bool is_shut = is_crack_shut();
  if (std::exchange(looks_for_shut_cells, false) && is_shut)
    find_shut_cells(degradation);
  if (with_tangent && stresses.is_hookean())
    spell_out_tangent<dim>(is_shut, stresses.stiffness);
  // That of the solid models, which may have a projected dilatation.
  const auto strain_at = [&](const std::size_t p) {
    return stresses.solids ? elastic_strain_at(p) - strain.mechanical_at(p) +
                                 tensor_at(stresses.solids->trial.strain, p)
                           : strain.mechanical_at(p);
  };
  if (is_shut)
    closure->add_response(strain_at, degradation, elasticity.lambda, elasticity.mu,
                          elasticity.stress, elasticity.energy_density,
                          with_tangent ? &stresses.stiffness : nullptr);
  elasticity.elastic_energy = discretization.integral(elasticity.energy_density);

  if (is_slit_shut())
    elasticity.elastic_energy += slits->compress(elasticity.displacement);
  if (!with_tangent)
    return;
  system.symmetric_term = nullptr;
  if (is_slit_shut()) {
    slits->renew_tangent();
    system.symmetric_term = [&](const NodalVector &field, NodalVector &product) {
      slits->add_product(field, product);
    };
  }
}

template <int dim>
void Contact<dim>::add_forces(NodalVector &forces) const {
  if (is_slit_shut())
    slits->add_forces(forces);
}

template class Contact<2>;
template class Contact<3>;
} // namespace Embrittle
