#include "growth_rates.h"

namespace Embrittle {
namespace {
const std::string law_path = "Fatigue/Growth law", speed_path = "Fatigue/Growth in time";

/// A long log has more cycles than a rate needs. Those that agree to 2% in their range and in their
/// peak become one class, with the mean of the fourth powers of the range.
std::vector<Cycles> merged(const CycleBlock &block) {
  constexpr double width = 0.02, power = 4;
  std::map<std::pair<long, long>, std::array<double, 3>> sums;
  for (const auto &[count, peak, valley] : block.cycles)
    if (const double range = peak - valley; range > 0 && count > 0) {
      auto &sum =
          sums[{std::lround(std::log(range) / width), std::lround(peak / block.highest / width)}];
      sum = {sum[0] + count, sum[1] + count * peak, sum[2] + count * std::pow(range, power)};
    }
  std::vector<Cycles> classes;
  for (const auto &[key, sum] : sums)
    classes.push_back(
        {sum[0], sum[1] / sum[0], sum[1] / sum[0] - std::pow(sum[2] / sum[0], 1 / power)});
  return classes;
}
} // namespace

void GrowthRates::declare_parameters(Parameters &parameters) {
  Registry<GrowthLaw>::declare_choice(
      parameters, law_path, "Paris",
      "da/dN, for the Model 'growth law'. 'none': only the Growth in time.");
  parameters.add_choice(law_path, "none");
  parameters.declare_number(
      "Fatigue/Threshold range", "0", stress_intensity_unit, Range::non_negative(),
      "A cycle with a smaller range of K, compression included, adds nothing to a Growth law.");
  TipFormula::declare(
      parameters, speed_path,
      "da/dt in mm/s, as a formula of K in MPa sqrt(m). It adds to the Growth law.");
}

GrowthRates::GrowthRates(const Parameters &parameters, MPI_Comm communicator)
    : cycles(parameters, communicator),
      stride_scale(std::sqrt(parameters.number("Time/Precision") / 1e-3)) {
  if (const std::string name = parameters.choice(law_path); name != "none") {
    share_errors(communicator, [&] { law = Registry<GrowthLaw>::create(name, parameters); });
    threshold = parameters.number("Fatigue/Threshold range");
  }
  if (!law || !parameters.text(speed_path).empty())
    speed.emplace(parameters, speed_path, "mm/s", Variables{"K", "", "", ""});
  if (!speed && cycles.largest().peak == cycles.largest().valley)
    parameters.fail("Fatigue/Load ratio",
                    "a ratio of 1 leaves no cycles. Lower it, or give a Growth in time.");
  if (parameters.choice("Fatigue/Cycles") != "jumped")
    parameters.fail("Fatigue/Cycles",
                    "a growth law sums its cycles, and resolves none. Remove this line.");
  if (!parameters.text("Fatigue/Stress intensity range").empty())
    parameters.fail("Fatigue/Stress intensity range",
                    "with a growth law, a given range of K is a given rate. Remove this line.");
  double begin = 0;
  for (const CycleBlock &block : cycles.blocks) {
    blocks.push_back(
        {merged(block), speed ? dwells_of(blocks.size(), begin) : std::vector<Dwell>()});
    begin += block.duration;
  }
}

/// Sorts the straight pieces of the waveform into bands of the level.
auto GrowthRates::dwells_of(const std::size_t number, const double begin) const
    -> std::vector<Dwell> {
  constexpr double n_bands = 64; // places a threshold of the law to 1% of the range
  const CycleBlock &block = cycles.blocks[number];
  const double width = std::max(block.highest - block.deepest(), 1e-9) / n_bands;
  std::map<long, Dwell> bands; // with the level times the share
  const auto add = [&](const double share, const double from, const double to) {
    const double n = std::max(std::ceil(std::abs(to - from) / width), 1.0);
    for (double i = 0.5; i < n; ++i) {
      const double level = from + (to - from) * i / n;
      Dwell &band = bands[std::lround(std::floor((block.highest - level) / width))];
      band = {band.share + share / n, band.level + level * share / n};
    }
  };
  const std::vector<double> &times = cycles.times, &levels = cycles.levels;
  if (times.empty())
    add(1, block.cycles[0].valley, block.cycles[0].peak);
  const double rounding = 1e-9 * cycles.period;
  for (std::size_t i =
           std::lower_bound(times.begin(), times.end(), begin - rounding) - times.begin();
       i < times.size() && times[i] < begin + block.duration - rounding; ++i)
    add(((i + 1 < times.size() ? times[i + 1] : cycles.period) - times[i]) / block.duration,
        levels[i], levels[(i + 1) % times.size()]);
  std::vector<Dwell> dwells;
  for (const auto &[key, band] : bands)
    dwells.push_back({band.share, band.level / band.share});
  return dwells;
}

std::optional<TipCycle> GrowthRates::cycle_at(const Tip &tip, const Cycles &levels,
                                              const double cycle_time) const {
  const auto [count, peak, valley] = tip.intensity.of(levels);
  if (!law || peak <= 0 || peak - valley <= threshold)
    return std::nullopt;
  return {{peak, valley, 1 / cycle_time, tip.concentration, tip.temperature, tip.toughness}};
}

double GrowthRates::growth_in_cycles(const Tip &tip, const Cycles &levels,
                                     const double cycle_time) const {
  const auto cycle = cycle_at(tip, levels, cycle_time);
  if (!cycle)
    return 0;
  const double rate = law->growth_per_cycle(*cycle);
  if (!Range::non_negative().contains(rate))
    throw InputError(law_path + ": the law gives " + format_number(rate) + " mm for K from " +
                     format_number(cycle->valley, 4) + " to " + format_number(cycle->peak, 4) +
                     " MPa sqrt(m). It must be finite, and not negative.");
  return levels.count * rate;
}

double GrowthRates::speed_at(const Tip &tip, const double level) const {
  const double k = tip.intensity.at(level);
  return speed && k > 0 ? (*speed)({k, 0, 0, 0}, tip.temperature, tip.concentration) : 0;
}

double GrowthRates::growth_in_block(const Tip &tip, const std::size_t number) const {
  const CycleBlock &block = cycles.blocks[number];
  double sum = 0;
  for (const Cycles &levels : blocks[number].cycles)
    sum += growth_in_cycles(tip, levels, block.cycle_time);
  for (const auto &[share, level] : blocks[number].dwells)
    sum += share * block.duration * speed_at(tip, level);
  return sum;
}

double GrowthRates::growth(const Tip &tip, const double from, const double to) const {
  double sum = from < cycles.start ? (std::min(to, cycles.start) - from) * speed_at(tip, 0) : 0;
  for (const auto &[number, done] : cycles.passes(from, to))
    sum += done * growth_in_block(tip, number);
  return sum;
}

double GrowthRates::time_after(const Tip &tip, double from, double distance,
                               const double latest) const {
  // Block by block through one pass, then over all whole passes, and through the last.
  double in_pass = 0;
  for (std::size_t n_ends = 0; from < latest; ++n_ends) {
    if (n_ends == blocks.size() + 1) {
      const double n_passes = std::floor(distance / in_pass);
      if (!(from + n_passes * cycles.period < latest))
        break;
      from += n_passes * cycles.period;
      distance -= n_passes * in_pass;
    }
    const double end = cycles.next_end(from), gain = growth(tip, from, end);
    if (gain >= distance && gain > 0)
      return std::min(from + (end - from) * distance / gain, latest);
    in_pass += n_ends > 0 ? gain : 0;
    distance -= gain;
    from = end;
  }
  return latest;
}

void GrowthRates::require_known(const std::vector<Tip> &tips, const double from, const double to,
                                double &guessed) const {
  constexpr double harmless = 0.05; // even a rate that errs twofold then costs the life little
  const auto passes = cycles.passes(from, to);
  double most = 0, most_of_class = 0;
  TipCycle worst{};
  for (const Tip &tip : tips) {
    double sum = 0;
    for (const auto &[number, done] : passes)
      for (const Cycles &levels : blocks[number].cycles)
        if (const auto cycle = cycle_at(tip, levels, cycles.blocks[number].cycle_time);
            cycle && !law->covers(*cycle)) {
          const double gain = done * levels.count * law->growth_per_cycle(*cycle);
          sum += gain;
          if (gain > most_of_class)
            std::tie(most_of_class, worst) = std::pair(gain, *cycle);
        }
    most = std::max(most, sum);
  }
  if (most == 0)
    return;
  // A slow end of a front hardly changes the life.
  double fastest = 0;
  for (const Tip &tip : tips)
    fastest = std::max(fastest, growth(tip, from, to));
  guessed += most / fastest * (to - std::max(from, cycles.start));
  if (guessed > harmless * (to - cycles.start))
    throw InputError(law->refusal_of(worst));
}

double GrowthRates::growth_per_cycle(const Tip &tip) const {
  return growth(tip, cycles.start, cycles.start + cycles.period) / cycles.per_pass;
}

double GrowthRates::stride(const Tip &tip) const {
  // With the midpoint rule, a life errs by under 0.3% if the rate changes by 15% in a step. A
  // longer step would also let the waves of a front grow.
  constexpr double for_unit_exponent = 0.3, flattest = 3, steepest = 12, trial = 1.05;
  const auto rate_at = [&](const double factor) {
    Tip scaled = tip;
    scaled.intensity = {factor * tip.intensity.unit, factor * tip.intensity.staying};
    const Cycles &largest = cycles.largest();
    const double cycle_time = cycles.blocks[0].cycle_time;
    return growth_in_cycles(scaled, {1, largest.peak, largest.valley}, cycle_time) +
           cycle_time * speed_at(scaled, largest.peak);
  };
  const double exponent = std::log(rate_at(trial) / rate_at(1)) / std::log(trial);
  return stride_scale * for_unit_exponent /
         (exponent > flattest ? std::min(exponent, steepest) : flattest);
}

} // namespace Embrittle
