#include "lattice.h"

#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>

#include "discretization/cut_cells.h"
#include "discretization/deformation.h"

namespace Embrittle {

template <int dim>
void Lattice<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_assignments(
      "Hydrogen/Diffusivity", "", "mm^2/s", Range::positive(), of_space,
      "D of the lattice; with an activation energy Q, the D0 of D0 exp(-Q/RT). "
      "May differ by region.");
  parameters.declare_assignments("Hydrogen/Diffusion activation energy", "0", "kJ/mol",
                                 Range::closed(0, 300), no_variables, "Q. May differ by region.");
  parameters.declare_assignments(
      "Hydrogen/Solubility", "", "wt ppm/MPa^0.5", Range::positive(), no_variables,
      "Sieverts' constant; with an enthalpy H, the S0 of S0 exp(-H/RT). May differ "
      "by region. Without gas only its ratios matter, and it may be left out.");
  parameters.declare_assignments("Hydrogen/Solution enthalpy", "0", "kJ/mol",
                                 Range::closed(-300, 300), no_variables,
                                 "H. May differ by region.");
  parameters.declare_assignments("Hydrogen/Partial molar volume", "2000", "mm^3/mol",
                                 Range::non_negative(), no_variables,
                                 "V_H, by which tension attracts hydrogen. May differ by region.");
  parameters.declare_usual_range("Hydrogen/Partial molar volume", 100, 2e4);
  parameters.declare_assignments("Hydrogen/Heat of transport", "0", "kJ/mol",
                                 Range::closed(-300, 300), no_variables,
                                 "Q* of Soret's effect. If it is positive, hydrogen moves towards "
                                 "the cold. May differ by region.");
}

template <int dim>
Lattice<dim>::Lattice(const Parameters &parameters, const Discretization<dim> &discretization)
    : thermal(parameters, discretization), discretization(discretization),
      diffusivity_by_region(
          required_by_region(parameters, discretization.specimen, "Hydrogen/Diffusivity")),
      diffusion_barrier(required_by_region(parameters, discretization.specimen,
                                           "Hydrogen/Diffusion activation energy")),
      solubility_by_region(discretization.specimen.values_by_region("Hydrogen/Solubility")),
      solution_enthalpy(
          required_by_region(parameters, discretization.specimen, "Hydrogen/Solution enthalpy")),
      molar_volume_by_region(
          required_by_region(parameters, discretization.specimen, "Hydrogen/Partial molar volume")),
      parameters(parameters) {
  if (solubility_by_region.empty())
    solubility_by_region = everywhere(discretization, Expression(1));
  is_one_material =
      solubility_by_region.size() + solution_enthalpy.size() + molar_volume_by_region.size() == 3;
}

template <int dim>
void Lattice<dim>::check() const {
  constexpr double highest_in_si = 1e-8; // in m^2/s, of metals near room temperature
  constexpr double negligible = 0.01;
  const std::string path = "Hydrogen/Diffusivity";
  const std::vector<std::string> texts = parameters.list(path);
  const std::vector<Assignment> entries = parameters.assignments(path);
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (!entries[i].value.is_constant() || parameters.has_unit(split_assignment(texts[i]).second))
      continue;
    const double value = entries[i].value.at_time(0);
    const double length = std::sqrt(value * parameters.number("Time/End time"));
    if (value < highest_in_si && length < negligible * discretization.specimen.longest_extent())
      parameters.warn(path, format_number(value) + " is taken in mm^2/s, so hydrogen moves only " +
                                "sqrt(D t) = " + format_number(1000 * length, 2) +
                                " um in this run. Write its unit, m^2/s or mm^2/s, after it.");
  }
}

template <int dim>
void Lattice<dim>::setup() {
  temperature = 0;
}

template <int dim>
void Lattice<dim>::set_temperature(const double new_temperature) {
  if (std::exchange(temperature, new_temperature) != new_temperature)
    update(std::vector<double>(discretization.n_cells(), temperature));
}

template <int dim>
void Lattice<dim>::set_temperatures(const NodalVector &at_nodes) {
  temperature = 0;
  update(thermal.set_temperatures(at_nodes, solution_enthalpy));
}

template <int dim>
void Lattice<dim>::vary_within_cells(const std::vector<double> &by_cell) {
  const auto barriers = formulas_by_cell(discretization, diffusion_barrier);
  const auto enthalpies = formulas_by_cell(discretization, solution_enthalpy);
  for (std::size_t c = 0; c < by_cell.size(); ++c) {
    const double enthalpy = enthalpies[c]->at_time(0) - thermal.gauge_energy;
    const auto from_mean = [&](const double energy, const double local) {
      return std::exp(energy * kilojoule / gas_constant * (1 / by_cell[c] - 1 / local));
    };
    for (unsigned int k = 0; k < discretization.per_cell; ++k) {
      const std::size_t p = discretization.point_index(c, k);
      solubility[discretization.cell_node_index(c, k)] *=
          from_mean(enthalpy, thermal.at_nodes[discretization.node_index(c, k)]);
      permeability[p] *= from_mean(enthalpy + barriers[c]->at_time(0), thermal.at_points[p]);
    }
  }
}

template <int dim>
void Lattice<dim>::update(const std::vector<double> &by_cell) {
  const auto barriers = formulas_by_cell(discretization, diffusion_barrier);
  const auto constants = formulas_by_cell(discretization, solubility_by_region);
  const auto enthalpies = formulas_by_cell(discretization, solution_enthalpy);
  const auto volumes = formulas_by_cell(discretization, molar_volume_by_region);
  std::vector<double> mobilities;
  solubility.clear();
  stress_coefficients.clear();
  surface_solubility.assign(discretization.nodes().n_local, 0);
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    mobilities.push_back(arrhenius(barriers[c]->at_time(0), by_cell[c]));
    stress_coefficients.push_back(volumes[c]->at_time(0) /
                                  (gas_constant * (temperature > 0 ? temperature : 1)));
    const double value = constants[c]->at_time(0) *
                         arrhenius(enthalpies[c]->at_time(0) - thermal.gauge_energy, by_cell[c]);
    solubility.insert(solubility.end(), discretization.per_cell, value);
  }

  permeability = values_at_points(discretization, diffusivity_by_region);
  diffusivities.assign(discretization.n_cells(), infinity);
  for (std::size_t p = 0; p < permeability.size(); ++p) {
    const std::size_t c = discretization.cell_of_point(p);
    diffusivities[c] = std::min(diffusivities[c], permeability[p] * mobilities[c]);
    permeability[p] *= mobilities[c] * solubility[c * discretization.per_cell];
  }
  mix_cut_cells(by_cell);
  update_anisotropy();
  if (temperature == 0)
    vary_within_cells(by_cell);
  smallest_diffusivity = range_of(diffusivities, discretization.communicator).first;

  for (std::size_t i = 0; i < solubility.size(); ++i) {
    double &at_node = surface_solubility[discretization.nodes().of_cell(0)[i]];
    at_node = std::max(at_node, solubility[i]);
  }
  discretization.nodes().share_maximum(surface_solubility, 1);
  partition = solubility;
  surface_partition = surface_solubility;
}

/// The two sides of an interface conduct side by side along it, and in series across it.
template <int dim>
void Lattice<dim>::mix_cut_cells(const std::vector<double> &by_cell) {
  const CutCells<dim> cut(
      discretization,
      {&diffusion_barrier, &solubility_by_region, &solution_enthalpy, &diffusivity_by_region},
      VaryingInput<dim>::Use::conductance);
  for (PointVector &component : barrier)
    component.assign(cut.cells.empty() ? 0 : discretization.n_points(), 0);
  share_errors(discretization.communicator, [&] {
    for (const auto &[cell, verdict] : cut.cells) {
      double capacity = 0, along = 0, resistance = 0;
      for (const auto &[point, weight] : verdict->rule) {
        const auto activated = [&, c = cell, x = point](const auto &factor, const auto &energy) {
          return cut.value_at(factor, c, x) * arrhenius(cut.value_at(energy, c, x), by_cell[c]);
        };
        const double dissolved = activated(solubility_by_region, solution_enthalpy) /
                                 arrhenius(thermal.gauge_energy, by_cell[cell]);
        const double passed = dissolved * activated(diffusivity_by_region, diffusion_barrier);
        capacity += weight * dissolved;
        along += weight * passed;
        resistance += weight / passed;
      }
      std::fill_n(&solubility[cell * discretization.per_cell], discretization.per_cell, capacity);
      const double loss = std::clamp(1 - 1 / (resistance * along), 0.0, 1 - 1e-12);
      for (unsigned int q = 0; q < discretization.per_cell; ++q) {
        const std::size_t p = discretization.point_index(cell, q);
        permeability[p] = along;
        for (unsigned int d = 0; d < dim; ++d)
          barrier[d][p] = std::sqrt(loss) * verdict->normal[d];
      }
    }
  });
}

template <int dim>
void Lattice<dim>::update_anisotropy() {
  anisotropy =
      discretization.deformation ? discretization.deformation->conductance() : Anisotropy<dim>();
  if (barrier[0].empty())
    return;
  anisotropy = Anisotropy<dim>::from(barrier[0].size(), [&](const std::size_t p) {
    dealii::Tensor<1, dim> normal;
    for (unsigned int d = 0; d < dim; ++d)
      normal[d] = barrier[d][p];
    const dealii::Tensor<2, dim> whole = anisotropy.at(p);
    const dealii::Tensor<1, dim> flux = whole * normal;
    return normal.norm_square() > 0
               ? whole - normal.norm_square() / (normal * flux) * dealii::outer_product(flux, flux)
               : whole;
  });
}

template <int dim>
void Lattice<dim>::set_stress(const NodalVector &hydrostatic_stress) {
  if (discretization.deformation)
    update_anisotropy();
  discretization.evaluate(hydrostatic_stress, 1, 0, &conductivity, nullptr);
  const bool is_uniform = temperature > 0;
  const PointVector stress = is_uniform ? PointVector() : conductivity;
  for (std::size_t p = 0; p < stress.size(); ++p)
    conductivity[p] /= thermal.at_points[p];
  for (std::size_t c = 0; c < discretization.n_batches() * batch_size; ++c) {
    const double coefficient = stress_coefficients[std::min(c, stress_coefficients.size() - 1)];
    for (unsigned int q = 0; q < discretization.per_cell; ++q) {
      const std::size_t p = discretization.point_index(c, q);
      conductivity[p] = permeability[p] * std::exp(coefficient * conductivity[p]);
    }
  }
  NodalVector per_temperature;
  if (!is_uniform) {
    thermal.find_drift(stress, stress_coefficients, conductivity, anisotropy);
    std::transform(hydrostatic_stress.begin(), hydrostatic_stress.end(), thermal.at_nodes.begin(),
                   std::back_inserter(per_temperature), std::divides<>());
  }
  const NodalVector &pull = is_uniform ? hydrostatic_stress : per_temperature;

  const unsigned int *node_of = discretization.nodes().of_cell(0);
  if (is_one_material) { // with one exponential a node, not one for each of its cells
    for (std::size_t i = 0; i < surface_partition.size(); ++i)
      surface_partition[i] = surface_solubility[i] * std::exp(stress_coefficients[0] * pull[i]);
    for (std::size_t i = 0; i < partition.size(); ++i)
      partition[i] = surface_partition[node_of[i]];
    return;
  }
  std::fill(surface_partition.begin(), surface_partition.end(), 0.0);
  for (std::size_t i = 0; i < partition.size(); ++i) {
    partition[i] = solubility[i] *
                   std::exp(stress_coefficients[i / discretization.per_cell] * pull[node_of[i]]);
    surface_partition[node_of[i]] = std::max(surface_partition[node_of[i]], partition[i]);
  }
  discretization.nodes().share_maximum(surface_partition, 1);
}

template class Lattice<2>;
template class Lattice<3>;
} // namespace Embrittle
