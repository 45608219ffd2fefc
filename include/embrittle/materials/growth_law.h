#pragma once

#include <embrittle/input/registry.h>

namespace Embrittle {

/// One load cycle, as a point of a crack front sees it. K is in MPa sqrt(m), and takes in any
/// residual or thermal stress.
struct TipCycle {
  double peak;          ///< K_max, which is positive
  double valley;        ///< K_min, which is lower, and may be negative
  double frequency;     ///< in Hz
  double concentration; ///< of hydrogen in the lattice if it were free of stress, in wt ppm
  double temperature;   ///< in K
  double toughness;     ///< with that hydrogen; infinite if the case gives none

  /// The range of K without its part in compression, as ASTM E647 has it.
  double range() const { return peak - std::max(valley, 0.0); }
  /// R.
  double ratio() const { return valley / peak; }
};

/// How fast a fatigue crack grows. Chosen by "Fatigue/Growth law". It is asked alike on all ranks,
/// and must not communicate.
class GrowthLaw : public Plugin<Parameters> {
public:
  /// da/dN, in mm. It must be finite and not negative, and depend on nothing but the `cycle`. It
  /// may throw InputError.
  virtual double growth_per_cycle(const TipCycle &cycle) const = 0;
  /// The K_max at which the law itself has the crack run, in MPa sqrt(m).
  virtual double critical_intensity() const { return infinity; }
  /// Whether the rate of this cycle is known, and no guess. A run ends with the error
  /// `refusal_of(cycle)` if guesses give more than a small share of its life.
  virtual bool covers(const TipCycle & /*cycle*/) const { return true; }
  /// For a cycle that it does not cover: the parameter, the cause and the cure.
  virtual std::string refusal_of(const TipCycle & /*cycle*/) const {
    return "Fatigue/Growth law: it does not hold for the cycles of this case. Choose another.";
  }
};

/// Whether "Fatigue/Model" is 'growth law'. Not collective.
inline bool has_growth_law(const Parameters &parameters) {
  return parameters.is_declared("Fatigue/Model") &&
         comparable(parameters.text("Fatigue/Model")) == "growthlaw";
}

} // namespace Embrittle
