#pragma once

#include "load_cycles.h"

namespace Embrittle {

/// The level of the loads at each time: straight between corners, and repeating.
class Waveform {
public:
  /// Throws InputError if the blocks have too many cycles before the End time.
  Waveform(const Parameters &parameters, const LoadCycles &cycles);

  double level(double time) const;

  /// The first corner after `time`.
  double next_corner(double time) const;

  /// If the level turns at `to`, and that is another corner than `from`: the level at the other end
  /// of that cycle.
  std::optional<double> opposite_level(double from, double to) const;

private:
  struct Corner {
    double time, level;
    std::optional<double> opposite;
  };

  const double &start; ///< a resumed run may move it
  double period;
  std::vector<Corner> corners; ///< of one pass, and the first of the next

  void add_blocks(const Parameters &parameters, const LoadCycles &cycles);
  double rounding(const double time) const { return 1e-12 * (time + period); }

  /// When the pass began, and the last corner that is reached at `time`.
  std::pair<double, std::size_t> last_corner(double time) const;
};

} // namespace Embrittle
