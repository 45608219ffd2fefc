#pragma once

// The part of Lattice for a temperature that varies in space.

#include <embrittle/discretization/places.h>
#include <embrittle/hydrogen/lattice.h>

namespace Embrittle {

template <int dim>
void Lattice<dim>::set_temperatures(const NodalVector &at_nodes) {
  if (heat_of_transport.empty())
    heat_of_transport =
        required_by_region(parameters, discretization.specimen, "Hydrogen/Heat of transport");
  gauge_energy = solution_enthalpy[0].value.at_time(0) + heat_of_transport[0].value.at_time(0);
  temperature = 0;
  nodal_temperature = at_nodes;
  discretization.evaluate(at_nodes, 1, 0, &point_temperature, &temperature_slope);
  gauge.clear();
  for (const double value : at_nodes)
    gauge.push_back(arrhenius(-gauge_energy, value));

  std::vector<double> means(discretization.n_cells());
  for (std::size_t c = 0; c < means.size(); ++c)
    for (unsigned int q = 0; q < discretization.per_cell; ++q)
      means[c] += point_temperature[discretization.point_index(c, q)] / discretization.per_cell;
  update(means);
}

template <int dim>
void Lattice<dim>::vary_within_cells(const std::vector<double> &by_cell) {
  const auto barriers = formulas_by_cell(discretization, diffusion_barrier);
  const auto enthalpies = formulas_by_cell(discretization, solution_enthalpy);
  const auto heats = formulas_by_cell(discretization, heat_of_transport);
  drift_energies.clear();
  for (std::size_t c = 0; c < by_cell.size(); ++c) {
    const double enthalpy = enthalpies[c]->at_time(0) - gauge_energy;
    drift_energies.push_back(enthalpy + heats[c]->at_time(0));
    const auto from_mean = [&](const double energy, const double local) {
      return std::exp(energy * kilojoule / gas_constant * (1 / by_cell[c] - 1 / local));
    };
    for (unsigned int k = 0; k < discretization.per_cell; ++k) {
      const std::size_t p = discretization.point_index(c, k);
      solubility[discretization.cell_node_index(c, k)] *=
          from_mean(enthalpy, nodal_temperature[discretization.node_index(c, k)]);
      permeability[p] *= from_mean(enthalpy + barriers[c]->at_time(0), point_temperature[p]);
    }
  }
}

/// With the partition P, the flux -D grad C + D C (V_H grad sigma_H / RT - Q* grad T / R T^2) is
/// -D P (grad a + a (H + Q* - gauge energy - V_H sigma_H) grad T / R T^2).
template <int dim>
void Lattice<dim>::find_drift(const PointVector &hydrostatic_stress) {
  double strongest = 0;
  for (PointVector &component : drift)
    component.resize(hydrostatic_stress.size());
  for (std::size_t p = 0; p < hydrostatic_stress.size(); ++p) {
    const std::size_t c = discretization.cell_of_point(p);
    const double rate = (drift_energies[c] * kilojoule / gas_constant -
                         stress_coefficients[c] * hydrostatic_stress[p]) /
                        (point_temperature[p] * point_temperature[p]);
    double across = 0;
    for (unsigned int d = 0; d < dim && !barrier[0].empty(); ++d)
      across += barrier[d][p] * temperature_slope[d][p];
    for (unsigned int d = 0; d < dim; ++d) {
      const double slope = temperature_slope[d][p] - (across != 0 ? across * barrier[d][p] : 0);
      drift[d][p] = conductivity[p] * rate * slope;
      strongest = std::max(strongest, std::abs(rate * slope));
    }
  }
  has_drift = dealii::Utilities::MPI::logical_or(
      strongest * discretization.specimen.longest_extent() > 1e-10, discretization.communicator);
}

template <int dim>
void Lattice<dim>::add_drift(const NodalVector &activity, NodalVector &product) const {
  PointVector values;
  discretization.evaluate(activity, 1, 0, &values, nullptr);
  typename Discretization<dim>::Gradient flux = drift;
  for (PointVector &component : flux)
    std::transform(values.begin(), values.end(), component.begin(), component.begin(),
                   std::multiplies<>());
  discretization.integrate(nullptr, &flux, product, 1, 0);
}

} // namespace Embrittle
