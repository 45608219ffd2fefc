#include <embrittle/materials/crack_model.h>
#include <embrittle/materials/damaged_solid.h>
#include <embrittle/materials/principal_axes.h>

namespace Embrittle {

template <int dim>
void DamagedSolid<dim>::declare_parameters(Parameters &parameters) {
  Registry<EnergySplit<dim>>::declare_choice(parameters, "Fracture/Split", "none",
                                             "The part of the elastic energy that drives a crack.");
  parameters.declare_choice("Fracture/Form", {"full", "hybrid"},
                            "'full' degrades only the part that drives the crack. 'hybrid' "
                            "degrades the whole stress, which keeps elasticity linear.");
}

template <int dim>
DamagedSolid<dim>::DamagedSolid(const Parameters &parameters, const bool can_break,
                                const bool is_plane_stress)
    : split(can_break ? Registry<EnergySplit<dim>>::create(parameters.choice("Fracture/Split"),
                                                           parameters)
                      : nullptr),
      degrades_a_part(split && !split->is_whole() && parameters.choice("Fracture/Form") == "full"),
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
  const double young =
      material.mu * (3 * material.lambda + 2 * material.mu) / (material.lambda + material.mu);
  return largest > 0 ? largest * largest / (2 * young) : 0;
}

template <int dim>
double DamagedSolid<dim>::respond(MandelVector<dim> &strain, const LameConstants material,
                                  const double degradation, const bool with_tangent,
                                  ElasticResponse<dim> &response) const {
  if (!is_plane_stress)
    return respond_to_full_strain(strain, material, degradation, with_tangent, response);

  // The out-of-plane stress is piecewise linear and rising in its strain. Newton's method finds the
  // zero, and bisection keeps it from cycling between pieces.
  strain[2] = -material.lambda / (material.lambda + 2 * material.mu) * (strain[0] + strain[1]);
  const double scale = strain.norm();
  double lower = -infinity, upper = infinity, driving_energy = 0;
  for (unsigned int iteration = 0; iteration < 100; ++iteration) {
    driving_energy = respond_to_full_strain(strain, material, degradation, true, response);
    const double correction = -response.stress[2] / response.tangent[2][2];
    if (std::abs(correction) <= 1e-8 * scale)
      break;
    (correction > 0 ? lower : upper) = strain[2];
    strain[2] += correction;
    if (strain[2] <= lower || strain[2] >= upper)
      strain[2] = (lower + upper) / 2;
  }
  const MandelVector<dim> column = response.tangent[2];
  response.tangent -= dealii::outer_product(column, column) / column[2];
  response.stress[2] = 0;
  return driving_energy;
}

template class DamagedSolid<2>;
template class DamagedSolid<3>;
} // namespace Embrittle
