#pragma once

#include "discretization/dilatation.h"
#include "solid_regions.h"
#include "strain_measure.h"

namespace Embrittle {

/// Gives an isotropic stiffness all of its entries, if they are `needed`, or else none.
template <int dim>
void spell_out_tangent(const bool needed, Stiffness &stiffness) {
  constexpr int size = n_strain_components<dim>;
  stiffness.entries.resize(needed ? size * (size + 1) / 2 : 0);
  for (int s = 0, entry = 0; needed && s < size; ++s)
    for (int t = 0; t <= s; ++t) {
      PointVector &values = stiffness.entries[entry++];
      values.resize(stiffness.mu.size());
      for (std::size_t p = 0; p < values.size(); ++p)
        values[p] = (s < 3 ? stiffness.lambda[p] : 0) + (s == t ? 2 * stiffness.mu[p] : 0);
    }
}

/// The constitutive part of an Elasticity: it sets the stress, the energies and the tangent from
/// the strain, without contact.
template <int dim>
class StressUpdate {
public:
  StressUpdate(const ProblemContext<dim> &context, Elasticity<dim> &elasticity,
               const StrainMeasure<dim> &strain);

  /// Call whenever the mesh has changed.
  void setup();
  /// These are as in Elasticity.
  /// @{
  void follow_fields();
  PointTensors<dim> strain_under(const PointTensors<dim> &given_stress);
  /// @}
  void update(const PointVector &degradation, bool with_tangent);
  void accept_step();
  /// Null unless a model is plastic.
  const DilatationProjection<dim> *projected() const { return projection ? &*projection : nullptr; }

  /// Whether the stress is the undamaged one times the degradation.
  bool is_hookean() const { return !solids && solid.is_linear(); }

private:
  Elasticity<dim> &elasticity;
  const Discretization<dim> &discretization;
  const StrainMeasure<dim> &strain;
  const std::vector<PlacedValue<dim>> young_modulus, poisson_ratio;

  void update_moduli();
  template <bool less_eigenstrain>
  void update_linear(const PointVector &degradation);
  void update_split(const PointVector &degradation, bool with_tangent);
  void update_models(const PointVector &degradation, bool with_tangent);

public:
  const DamagedSolid<dim> solid;
  std::optional<SolidRegions<dim>> solids;             ///< unless all is the model 'elastic'
  std::optional<DilatationProjection<dim>> projection; ///< against locking, if a model is plastic
  Stiffness stiffness;
  double largest_mu = 0; ///< so far
};

} // namespace Embrittle
