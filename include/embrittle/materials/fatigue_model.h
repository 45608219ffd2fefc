#pragma once

#include <embrittle/input/registry.h>

namespace Embrittle {

/// What a FatigueModel knows of a Gauss point.
struct FatigueProperties {
  double fracture_energy; ///< Gc without hydrogen, in N/mm
  double length_scale;    ///< l, in mm
  /// Half the product of the strength and its strain, without hydrogen or fatigue, in MPa.
  double critical_energy;
  double hydrogen_factor; ///< what hydrogen leaves of Gc
};

/// How cycles of alpha, the degraded energy that drives a crack, use up the fracture energy. Chosen
/// by "Fatigue/Model".
///
/// A cycle adds (alpha_max severity(R) / reference_energy())^exponent() to the history of a point.
/// With the defaults that is the sum of the rises of alpha. Each rank calls it for its own points,
/// so no function may communicate or throw.
class FatigueModel : public Plugin<Parameters> {
public:
  /// The share of Gc that this history leaves. It is 1 for none.
  virtual double toughness_factor(double history, const FatigueProperties &material) const = 0;

  /// If so, resolved cycles add each rise of alpha as it comes, and the two sides of a reversed
  /// cycle both count. A model that overrides any function below must return false. A cycle then
  /// counts at its peak, and only by its worse side.
  virtual bool sums_rises() const { return true; }

  /// Of a cycle whose valley is `ratio` times its peak. The ratio is at most 1, and may be far
  /// below -1.
  virtual double severity(const double ratio) const { return ratio > 0 ? 1 - ratio * ratio : 1; }

  /// Must be positive, and not change during a run.
  virtual double exponent() const { return 1; }

  /// In MPa, and positive.
  virtual double reference_energy(const FatigueProperties & /*material*/) const { return 1; }

  /// In MPa. Cycles add nothing to a point until alpha_max severity(R) has once passed this.
  virtual double endurance_energy() const { return 0; }
};

/// Whether the case has a FatigueModel. Not collective.
bool has_fatigue(const Parameters &parameters);

} // namespace Embrittle
