#pragma once

#include <embrittle/materials/growth_law.h>

#include "fatigue/load_cycles.h"
#include "tip_formula.h"

namespace Embrittle {

/// A point of a crack front. K is in MPa sqrt(m).
struct Tip {
  IntensityByLevel intensity;
  double toughness = infinity, concentration = 0, temperature = 0;

  /// Halfway to another state of the same point.
  Tip halfway_to(const Tip &other) const {
    return {{(intensity.unit + other.intensity.unit) / 2,
             (intensity.staying + other.intensity.staying) / 2},
            (toughness + other.toughness) / 2,
            (concentration + other.concentration) / 2,
            (temperature + other.temperature) / 2};
  }
};

/// How far the cycles of a case, and the time under load, move a point of a front whose K stays as
/// it is. Lengths are in mm.
class GrowthRates {
public:
  static void declare_parameters(Parameters &parameters);
  /// Throws InputError. Collective.
  GrowthRates(const Parameters &parameters, MPI_Comm communicator);

  double growth(const Tip &tip, double from, double to) const;
  /// When it has moved by `distance`, or else `latest`.
  double time_after(const Tip &tip, double from, double distance, double latest) const;
  /// The mean over all cycles of a pass.
  double growth_per_cycle(const Tip &tip) const;
  /// How far a step may move it, as a share of the length over which K changes.
  double stride(const Tip &tip) const;
  /// Adds to `guessed` the time between `from` and `to` for which the law only guesses the growth
  /// of the `tips`. Throws InputError once that is more than a small share of the life so far.
  void require_known(const std::vector<Tip> &tips, double from, double to, double &guessed) const;
  double critical_intensity() const { return law ? law->critical_intensity() : infinity; }

  LoadCycles cycles;

private:
  /// A share of a block's time, and the level then.
  struct Dwell {
    double share, level;
  };
  struct Block {
    std::vector<Cycles> cycles; ///< with like ones merged
    std::vector<Dwell> dwells;  ///< empty without a law in time
  };

  std::unique_ptr<GrowthLaw> law;
  std::optional<TipFormula> speed;
  double threshold = 0, stride_scale;
  std::vector<Block> blocks;

  /// None if it adds nothing.
  std::optional<TipCycle> cycle_at(const Tip &tip, const Cycles &levels, double cycle_time) const;
  double growth_in_cycles(const Tip &tip, const Cycles &levels, double cycle_time) const;
  double speed_at(const Tip &tip, double level) const;
  /// In one run through it.
  double growth_in_block(const Tip &tip, std::size_t number) const;
  std::vector<Dwell> dwells_of(std::size_t number, double begin) const;
};

} // namespace Embrittle
