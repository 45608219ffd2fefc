#pragma once

#include <embrittle/input/parameters.h>

namespace Embrittle {

/// Like cycles. Their two ends are levels, by which the loads of the case are multiplied.
struct Cycles {
  double count, peak, valley;

  /// The part in tension, which ASTM E647 takes for the range.
  double tensile_range() const { return std::max(peak, 0.0) - std::max(valley, 0.0); }
};

/// A stretch of time, within which the order of the cycles does not matter.
struct CycleBlock {
  double duration;
  std::vector<Cycles> cycles;       ///< the first has the highest peak and the lowest valley
  std::array<double, 2> mean{};     ///< over time, of the positive levels and of the negative ones
  double count = 0, cycle_time = 0; ///< of all its cycles; and the time of one of the large ones
};

/// The cycles that a case asks for: a pass through some blocks, which repeats from the start time.
class LoadCycles {
public:
  static void declare_parameters(Parameters &parameters);

  /// Throws InputError. Collective.
  LoadCycles(const Parameters &parameters, MPI_Comm communicator);

  /// How often each block has been run through between two times.
  std::vector<double> passes(double from, double to) const;
  double cycles_until(double time) const;

  /// The block that ends at `time`, or goes on then.
  const CycleBlock &block_at(double time) const;

  /// The level of the highest peak between two times; 0 before the start.
  double highest(double from, double to) const;
  double lowest() const;

  double start, period = 0;
  std::vector<CycleBlock> blocks;
  std::vector<double> times, levels; ///< of a History, which is straight between them; else empty

private:
  void read_blocks(const Parameters &parameters);
  void read_history(const Parameters &parameters, MPI_Comm communicator);
  void count_history();
};

} // namespace Embrittle
