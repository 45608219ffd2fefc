#pragma once

#include <embrittle/input/parameters.h>

namespace Embrittle {

/// The file of "Fatigue/History": a level against time, or a list of cycles.
struct LoadLog {
  /// Cycles that a row of the list counts.
  struct Counted {
    double count, peak, valley, duration;
  };

  static void declare_parameters(Parameters &parameters);
  /// Throws InputError.
  explicit LoadLog(const Parameters &parameters);

  std::vector<double> times, levels; ///< empty if the list has counts
  std::vector<Counted> counted;
};

} // namespace Embrittle
