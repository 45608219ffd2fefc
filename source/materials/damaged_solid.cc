#include <embrittle/materials/crack_model.h>
#include <embrittle/materials/damaged_solid.h>
#include <embrittle/materials/principal_axes.h>

#include "plane_stress.h"
#include "principal_stress.h"
#include "spectral_in_plane.h"
#include "tension_split.h"

namespace Embrittle {

template <int dim>
void DamagedSolid<dim>::declare_parameters(Parameters &parameters) {
  Registry<EnergySplit<dim>>::declare_choice(parameters, "Fracture/Split", "tension",
                                             "The part of the elastic energy that drives a crack.");
  parameters.declare_choice("Fracture/Form", {"full", "hybrid"},
                            "With 'full', a closed crack carries load: 'tension' does that by "
                            "contact, and other splits by degrading only the part that drives the "
                            "crack. 'hybrid' degrades the whole stress, which keeps it linear.");
}

template <int dim>
DamagedSolid<dim>::DamagedSolid(const Parameters &parameters, const bool can_break,
                                const bool is_plane_stress)
    : split(can_break ? Registry<EnergySplit<dim>>::create(parameters.choice("Fracture/Split"),
                                                           parameters)
                      : nullptr),
      is_tension(dynamic_cast<const TensionSplit<dim> *>(split.get()) != nullptr),
      degrades_a_part(split && !split->is_whole() && !is_tension &&
                      parameters.choice("Fracture/Form") == "full"),
      is_spectral(dynamic_cast<const BuiltInSpectralSplit *>(split.get()) != nullptr),
      is_plane_stress(is_plane_stress),
      is_driven_by_principal_stress(
          can_break && Registry<CrackModel>::create(parameters.choice("Fracture/Model"), parameters)
                           ->is_driven_by_principal_stress()) {}

template <int dim>
double DamagedSolid<dim>::respond_to_full_strain(const MandelVector<dim> &strain,
                                                 const LameConstants material,
                                                 const double degradation, const bool with_tangent,
                                                 ElasticResponse<dim> &response) const {
  const double whole = degrades_a_part ? 1 : degradation;
  isotropic_response(strain, {whole * material.lambda, whole * material.mu}, with_tangent,
                     response);
  if (!split)
    return 0;
  ElasticResponse<dim> part;
  split->driving_part(strain, material, with_tangent && degrades_a_part, part);
  if (degrades_a_part) {
    response.energy -= (1 - degradation) * part.energy;
    response.stress -= (1 - degradation) * part.stress;
    if (with_tangent)
      response.tangent -= (1 - degradation) * part.tangent;
  }
  if (!is_driven_by_principal_stress)
    return part.energy;
  const auto strains = PrincipalAxes<dim>(strain).values;
  const double largest = material.lambda * trace_of(strain) +
                         2 * material.mu * *std::max_element(strains.begin(), strains.end());
  return principal_stress_energy(largest, material);
}

template <int dim>
double DamagedSolid<dim>::respond(MandelVector<dim> &strain, const LameConstants material,
                                  const double degradation, const bool with_tangent,
                                  ElasticResponse<dim> &response) const {
  if (!is_plane_stress)
    return respond_to_full_strain(strain, material, degradation, with_tangent, response);

  double driving_energy = 0;
  relax_out_of_plane(strain, material, response, 1e-8, [&] {
    driving_energy = respond_to_full_strain(strain, material, degradation, true, response);
  });
  return driving_energy;
}

template class DamagedSolid<2>;
template class DamagedSolid<3>;
} // namespace Embrittle
