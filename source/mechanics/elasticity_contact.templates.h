#pragma once

#include <embrittle/problems/elasticity.h>
#include <embrittle/problems/material.h>

#include "crack_closure.h"
#include "materials/damage_levels.h"
#include "elasticity_at_points.templates.h"
#include "materials/plane_modulus.h"
#include "slit_contact.h"

// The part of Elasticity that keeps the faces of slits and cracks from passing through each other.

namespace Embrittle {

template <int dim>
void Elasticity<dim>::declare_contact(Parameters &parameters) {
  parameters.declare_choice(
      "Fracture/Slit contact", {"automatic", "true", "false"},
      "Whether the faces of a slit bear on each other. Automatic is true, but for the published "
      "models: the Split 'none', and any but 'tension' with Loading/Crack faces = free.");
}

inline bool slits_have_contact(const Parameters &parameters) {
  const std::string choice = parameters.choice("Fracture/Slit contact");
  if (choice != "automatic")
    return choice == "true";
  const std::string split = parameters.choice("Fracture/Split");
  return split == "tension" ||
         (split != "none" && comparable(parameters.text("Loading/Crack faces")) != "free");
}

template <int dim>
void Elasticity<dim>::prepare_contact(const ProblemContext<dim> &context) {
  const Parameters &parameters = context.parameters;
  if (solid.has_tension_split() && parameters.choice("Fracture/Form") == "full") {
    closure = std::make_shared<CrackClosure<dim>>(context.discretization,
                                                  shortest_length_scale(parameters));
    context.state.add("a crack is shut", closure->is_on);
  }
  if (this->specimen.slits && slits_have_contact(parameters)) {
    slit_contact = std::make_shared<SlitContact<dim>>(context.discretization);
    context.state.add("a slit is shut", slit_contact->is_on);
  }
}

template <int dim>
bool Elasticity<dim>::cracks_can_close() const {
  return !solid.is_linear() || (closure && closure->is_on != 0);
}

template <int dim>
bool Elasticity<dim>::has_contact() const {
  return (closure && closure->is_on != 0) || (slit_contact && slit_contact->is_on != 0);
}

template <int dim>
MandelVector<dim> Elasticity<dim>::elastic_strain_at(const std::size_t p) const {
  return plastic_strain ? mechanical_strain_at(p) - tensor_at(*plastic_strain, p)
                        : mechanical_strain_at(p);
}

template <int dim>
bool Elasticity<dim>::find_shut_cells(const PointVector &degradation) {
  // A fluid squeezes the flanks of its crack, as it would the solid at the edge of the core.
  const double flank = std::pow(1 - Damage::core, 2);
  const auto strain = [&](const std::size_t p) {
    const double pressure = forces.fluid_pressure(this->discretization.cell_of_point(p));
    const double modulus =
        dim * in_plane_lambda(this->specimen.kinematics, lambda[p], mu[p]) + 2 * mu[p];
    MandelVector<dim> result = elastic_strain_at(p);
    for (int d = 0; d < dim; ++d)
      result[d] += pressure / (flank * modulus);
    return result;
  };
  return closure->find_shut_cells(strain, degradation, mu, rounding_energy());
}

template <int dim>
bool Elasticity<dim>::find_contact(const PointVector &degradation) {
  const bool slit_shuts = slit_contact && slit_contact->watch(displacement, rounding_energy());
  const bool crack_shuts = closure && find_shut_cells(degradation);
  return slit_shuts || crack_shuts;
}

template <int dim>
void Elasticity<dim>::add_contact(const PointVector &degradation, const bool with_tangent) {
  const bool is_shut = closure && closure->is_on != 0;
  if (std::exchange(looks_for_shut_cells, false) && is_shut)
    find_shut_cells(degradation);
  if (with_tangent && is_hookean())
    spell_out_tangent<dim>(is_shut, stiffness);
  // That of the solid models, which may have a projected dilatation.
  const auto strain = [&](const std::size_t p) {
    return solids
               ? elastic_strain_at(p) - mechanical_strain_at(p) + tensor_at(solids->trial.strain, p)
               : mechanical_strain_at(p);
  };
  if (is_shut)
    closure->add_response(strain, degradation, lambda, mu, stress, energy_density,
                          with_tangent ? &stiffness : nullptr);
  elastic_energy = this->discretization.integral(energy_density);

  const bool touches = slit_contact && slit_contact->is_on != 0;
  if (touches)
    elastic_energy += slit_contact->compress(displacement);
  if (!with_tangent)
    return;
  this->system.symmetric_term = nullptr;
  if (touches) {
    slit_contact->renew_tangent();
    this->system.symmetric_term = [&](const NodalVector &field, NodalVector &product) {
      slit_contact->add_product(field, product);
    };
  }
}

template <int dim>
void Elasticity<dim>::expect_contact() {
  looks_for_shut_cells = true;
  if (closure)
    closure->is_on = 1;
  if (slit_contact)
    slit_contact->is_on = 1;
}

template <int dim>
void Elasticity<dim>::release_contact() {
  if (closure)
    closure->release_if_open(elastic_energy);
  if (slit_contact)
    slit_contact->release_if_open();
}

} // namespace Embrittle
