#include "waveform.h"

#include "rainflow.h"

namespace Embrittle {

Waveform::Waveform(const Parameters &parameters, const LoadCycles &cycles)
    : start(cycles.start), period(cycles.period) {
  for (std::size_t i = 0; i < cycles.times.size(); ++i)
    corners.push_back({cycles.times[i], cycles.levels[i], std::nullopt});
  if (corners.empty())
    add_blocks(parameters, cycles);
  std::vector<double> levels;
  for (const Corner &corner : corners)
    levels.push_back(corner.level);
  for (const Loop &loop : count_rainflow(levels)) {
    corners[loop.peak].opposite = levels[loop.valley];
    corners[loop.valley].opposite = levels[loop.peak];
  }
  corners.push_back({period, corners[0].level, std::nullopt});
}

/// Of the cycles beyond the End time, it keeps one for each block.
void Waveform::add_blocks(const Parameters &parameters, const LoadCycles &cycles) {

  const double end_time = parameters.number("Time/End time");
  period = 0;
  for (const CycleBlock &block : cycles.blocks) {
    const double began = period;
    for (std::size_t k = 0; k < block.count && (k == 0 || period < end_time + 2 * block.cycle_time);
         ++k) {
      corners.push_back({began + k * block.cycle_time, block.cycles[0].valley, std::nullopt});
      corners.push_back({began + (k + 0.5) * block.cycle_time, block.cycles[0].peak, std::nullopt});
      period = began + (k + 1) * block.cycle_time;
      if (corners.size() > 2000000)
        parameters.fail("Fatigue/Blocks", "over a million cycles cannot be resolved. Set "
                                          "Fatigue/Cycles = jumped, or an earlier End time.");
    }
  }
}

std::pair<double, std::size_t> Waveform::last_corner(const double time) const {
  const double late = time + rounding(time);
  const double began = start + period * std::floor((late - start) / period);
  const auto next =
      std::upper_bound(corners.begin() + 1, corners.end() - 1, late - began,
                       [](const double age, const Corner &corner) { return age < corner.time; });
  return {began, next - corners.begin() - 1};
}

double Waveform::level(const double time) const {
  if (time < start)
    return 0;
  const auto [began, k] = last_corner(time);
  const double since = time - began - corners[k].time;
  const double share = since > rounding(time) ? since / (corners[k + 1].time - corners[k].time) : 0;
  return corners[k].level + share * (corners[k + 1].level - corners[k].level);
}

double Waveform::next_corner(const double time) const {
  const auto [began, k] = last_corner(std::max(time, start));
  return began + corners[k + 1].time;
}

std::optional<double> Waveform::opposite_level(const double from, const double to) const {
  if (to <= start || last_corner(std::max(from, start)) == last_corner(to))
    return std::nullopt;
  return corners[last_corner(to).second].opposite;
}

} // namespace Embrittle
