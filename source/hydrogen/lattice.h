#pragma once

#include "thermodiffusion.h"

namespace Embrittle {

/// How the lattice dissolves and conducts hydrogen, at the current temperature and stress.
/// The concentration is `partition` times the activity, and the flux -`conductivity` times its
/// gradient.
template <int dim>
class Lattice {
public:
  static void declare_parameters(Parameters &parameters);
  Lattice(const Parameters &parameters, const Discretization<dim> &discretization);

  /// Warns of a diffusivity that looks like one in another unit.
  void check() const;
  /// Call whenever the mesh has changed, then set the temperature.
  void setup();
  void set_temperature(double temperature);
  /// For a temperature that varies in space. Collective.
  void set_temperatures(const NodalVector &at_nodes);
  void set_stress(const NodalVector &hydrostatic_stress);

  Thermodiffusion<dim> thermal;
  CellNodeVector solubility, partition;
  PointVector conductivity;
  /// Of the conductivity: where materials share a cell, and in a body with finite strains.
  Anisotropy<dim> anisotropy;
  std::vector<double> diffusivities; ///< by cell
  /// Where materials meet on a surface, a node counts as in the more soluble one.
  NodalVector surface_solubility, surface_partition;
  double smallest_diffusivity = infinity;

private:
  const Discretization<dim> &discretization;
  std::vector<PlacedValue<dim>> diffusivity_by_region, diffusion_barrier, solubility_by_region,
      solution_enthalpy, molar_volume_by_region;
  const Parameters &parameters;
  double temperature = 0; ///< if it is uniform
  PointVector permeability;
  /// Where materials share a cell, the share barrier^2 of the conductivity along this vector is
  /// lost. Else it is empty.
  typename Discretization<dim>::Gradient barrier;
  std::vector<double> stress_coefficients; ///< V_H / RT by cell; V_H / R if T varies
  bool is_one_material = true;

  /// With each cell at a temperature of its own.
  void update(const std::vector<double> &by_cell);
  void mix_cut_cells(const std::vector<double> &by_cell);
  void update_anisotropy();
  void vary_within_cells(const std::vector<double> &by_cell);
};

} // namespace Embrittle
