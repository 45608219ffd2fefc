#pragma once

#include <embrittle/materials/embrittlement_law.h>
#include <embrittle/problems/hydrogen_stores.h>

namespace Embrittle {

/// From the hydrogen in the stores to the share of the fracture energy that is left.
template <int dim>
class Embrittlement {
public:
  static void declare_parameters(Parameters &parameters);
  Embrittlement(const Parameters &parameters, const Discretization<dim> &discretization,
                const Stores<dim> &stores);

  /// Call whenever the mesh has changed.
  void setup();
  void set_temperature(double temperature);
  /// For a temperature that varies in space.
  void set_temperatures(const NodalVector &at_nodes);

  /// Throws InputError if a law gives no positive value.
  void compute_toughness_factors(PointVector &factors) const;
  /// The same, if the lattice had this concentration, and the traps were in equilibrium with it.
  PointVector toughness_factors_at(double concentration, double trap_temperature) const;
  CellNodeVector coverage() const;

private:
  const Discretization<dim> &discretization;
  const Stores<dim> &stores;
  const typename Stores<dim>::Store *covering_trap = nullptr;
  std::vector<std::unique_ptr<EmbrittlementLaw>> laws;
  /// Each value is the number of a law.
  std::vector<PlacedValue<dim>> law_by_region;
  std::vector<PlacedValue<dim>> damage_by_region, binding_by_region, molar_mass_by_region;

  struct CellMaterial {
    const EmbrittlementLaw *law;
    double damage_coefficient, binding_energy, molar_mass;
    double half_coverage; ///< the concentration at which the coverage is 1/2
  };
  std::vector<CellMaterial> materials;
  double temperature = 0;
  /// Empty at a uniform temperature.
  CellNodeVector nodal_temperature;
  PointVector point_temperature, point_half_coverage;

  /// Turns concentrations into factors. `occupancy` is that of the covering trap, if there is one.
  void apply_laws(const PointVector &occupancy, PointVector &factors) const;
  static double half_coverage(const CellMaterial &material, double temperature);
};

} // namespace Embrittle
