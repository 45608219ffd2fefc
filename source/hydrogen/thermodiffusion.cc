#include "thermodiffusion.h"

#include <embrittle/discretization/places.h>

namespace Embrittle {

template <int dim>
std::vector<double> Thermodiffusion<dim>::set_temperatures(const NodalVector &temperatures,
                                                           const Values &enthalpies) {
  if (heat_of_transport.empty())
    heat_of_transport =
        required_by_region(parameters, discretization.specimen, "Hydrogen/Heat of transport");
  gauge_energy = enthalpies[0].value.at_time(0) + heat_of_transport[0].value.at_time(0);
  at_nodes = temperatures;
  discretization.evaluate(at_nodes, 1, 0, &at_points, &temperature_slope);
  gauge.clear();
  for (const double value : at_nodes)
    gauge.push_back(arrhenius(-gauge_energy, value));

  const auto by_cell = formulas_by_cell(discretization, enthalpies);
  const auto heats = formulas_by_cell(discretization, heat_of_transport);
  std::vector<double> means(discretization.n_cells());
  drift_energies.clear();
  for (std::size_t c = 0; c < means.size(); ++c) {
    drift_energies.push_back(by_cell[c]->at_time(0) - gauge_energy + heats[c]->at_time(0));
    for (unsigned int q = 0; q < discretization.per_cell; ++q)
      means[c] += at_points[discretization.point_index(c, q)] / discretization.per_cell;
  }
  return means;
}

/// With the partition P, the flux -D grad C + D C (V_H grad sigma_H / RT - Q* grad T / R T^2) is
/// -D P (grad a + a (H + Q* - gauge energy - V_H sigma_H) grad T / R T^2).
template <int dim>
void Thermodiffusion<dim>::find_drift(const PointVector &hydrostatic_stress,
                                      const std::vector<double> &stress_coefficients,
                                      const PointVector &conductivity,
                                      const Anisotropy<dim> &anisotropy) {
  double strongest = 0;
  for (PointVector &component : drift)
    component.resize(hydrostatic_stress.size());
  for (std::size_t p = 0; p < hydrostatic_stress.size(); ++p) {
    const std::size_t c = discretization.cell_of_point(p);
    const double rate = (drift_energies[c] * kilojoule / gas_constant -
                         stress_coefficients[c] * hydrostatic_stress[p]) /
                        (at_points[p] * at_points[p]);
    const dealii::Tensor<2, dim> shares = anisotropy.at(p);
    for (unsigned int d = 0; d < dim; ++d) {
      double slope = 0;
      for (unsigned int e = 0; e < dim; ++e)
        slope += shares[d][e] * temperature_slope[e][p];
      drift[d][p] = conductivity[p] * rate * slope;
      strongest = std::max(strongest, std::abs(rate * slope));
    }
  }
  has_drift = dealii::Utilities::MPI::logical_or(
      strongest * discretization.specimen.longest_extent() > 1e-10, discretization.communicator);
}

template <int dim>
void Thermodiffusion<dim>::add_drift(const NodalVector &activity, NodalVector &product) const {
  PointVector values;
  discretization.evaluate(activity, 1, 0, &values, nullptr);
  Gradient flux = drift;
  for (PointVector &component : flux)
    std::transform(values.begin(), values.end(), component.begin(), component.begin(),
                   std::multiplies<>());
  discretization.integrate(nullptr, &flux, product, 1, 0);
}

template class Thermodiffusion<2>;
template class Thermodiffusion<3>;
} // namespace Embrittle
