#pragma once

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// How the lattice dissolves and conducts hydrogen, at the current temperature and stress.
/// The concentration is `partition` times the activity, and the flux -`conductivity` times its
/// gradient.
template <int dim>
class Lattice {
public:
  static void declare_parameters(Parameters &parameters);
  Lattice(const Parameters &parameters, const Discretization<dim> &discretization);

  /// Call whenever the mesh has changed, then set the temperature.
  void setup();
  void set_temperature(double temperature);
  void set_stress(const NodalVector &hydrostatic_stress);

  CellNodeVector solubility, partition;
  PointVector conductivity;
  /// Where materials share a cell, the conductivity is times 1 - barrier barrier. Else this is
  /// empty.
  typename Discretization<dim>::Gradient barrier;
  std::vector<double> diffusivities; ///< by cell
  /// Where materials meet on a surface, a node counts as in the more soluble one.
  NodalVector surface_solubility, surface_partition;
  double smallest_diffusivity = infinity;

private:
  const Discretization<dim> &discretization;
  std::vector<PlacedValue<dim>> diffusivity_by_region, diffusion_barrier, solubility_by_region,
      solution_enthalpy, molar_volume_by_region;
  double temperature = 0;
  PointVector permeability;
  std::vector<double> stress_coefficients; ///< V_H / RT, by cell
  bool is_one_material = true;

  void mix_cut_cells();
};

} // namespace Embrittle
