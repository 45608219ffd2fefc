#pragma once

#include <embrittle/discretization/discretization.h>

#include "discretization/anisotropy.h"

namespace Embrittle {

/// What a temperature that varies in space adds to the flux of hydrogen. Its vectors are empty at a
/// uniform one.
///
/// The solubilities carry a common factor, the `gauge`, which takes in Soret's effect and the
/// solution enthalpy of the first material. What is left of the flux is a drift along the gradient
/// of the temperature.
template <int dim>
class Thermodiffusion {
public:
  using Values = std::vector<PlacedValue<dim>>;
  using Gradient = typename Discretization<dim>::Gradient;

  Thermodiffusion(const Parameters &parameters, const Discretization<dim> &discretization)
      : parameters(parameters), discretization(discretization) {}

  /// Returns the mean temperature of each cell.
  std::vector<double> set_temperatures(const NodalVector &temperatures, const Values &enthalpies);
  /// `stress_coefficients` are V_H / R by cell, and the rest is as in Lattice. Collective.
  void find_drift(const PointVector &hydrostatic_stress,
                  const std::vector<double> &stress_coefficients, const PointVector &conductivity,
                  const Anisotropy<dim> &anisotropy);
  /// Adds the drift's part of the operator, without condensing.
  void add_drift(const NodalVector &activity, NodalVector &product) const;

  NodalVector gauge, at_nodes;
  PointVector at_points;
  double gauge_energy = 0; ///< in kJ/mol
  bool has_drift = false;

private:
  const Parameters &parameters;
  const Discretization<dim> &discretization;
  Values heat_of_transport;
  Gradient temperature_slope, drift;
  std::vector<double> drift_energies; ///< by cell, what each material has beyond that of the gauge
};

} // namespace Embrittle
