#include "load_cycles.h"

#include "rainflow.h"

#include "../input/table_columns.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/table.h>

namespace Embrittle {
namespace {
/// The means of the positive and of the negative part of a straight line.
std::array<double, 2> means_between(const double a, const double b) {
  const double high = std::max(a, b), low = std::min(a, b);
  const double above = low >= 0 ? (a + b) / 2 : (high > 0 ? high * high / (high - low) / 2 : 0);
  return {above, above - (a + b) / 2};
}

CycleBlock triangles(const double count, const double peak, const double ratio,
                     const double frequency) {
  return {count / frequency,
          {{count, peak, ratio * peak}},
          means_between(peak, ratio * peak),
          count,
          1 / frequency};
}

/// That of the time, which is the first unless another has that name; and that of the level.
std::array<std::size_t, 2> history_columns(const Table &table, const std::string &name) {
  const std::size_t clock = find_column(table, "time").value_or(0);
  if (name.empty() && table.names.size() == 2)
    return {clock, 1 - clock};
  const auto column = name.empty() ? std::nullopt : find_column(table, name);
  if (!column || column == clock)
    throw InputError(table.source + " has the columns " + join(table.names) +
                     ". Name that of the level in Fatigue/History column.");
  return {clock, *column};
}
} // namespace

void LoadCycles::declare_parameters(Parameters &parameters) {
  parameters.declare_number("Fatigue/Load ratio", "0", "", Range::closed(-1, 1),
                            "R, the valley of a cycle over its peak.");
  parameters.declare_number("Fatigue/Frequency", "1", "Hz", Range::positive(),
                            "Cycles in a second. One a day is 1 / 86400.");
  parameters.declare_number("Fatigue/Start time", "0", "s", Range::non_negative(),
                            "Before this there is no load and no cycle, as in a soak.");
  parameters.declare_text("Fatigue/Blocks", "",
                          "'cycles, peak, ratio; ...', which are run in turn, over and over. Each "
                          "peak multiplies the loads. A block without a ratio has the Load ratio.");
  parameters.declare_files("Fatigue/History",
                           "A CSV file with the time, and a level that multiplies the loads. It "
                           "repeats, and its cycles are counted by rainflow.");
  parameters.declare_text("Fatigue/History column", "",
                          "The name of the level, if that file has more than two columns.");
}

LoadCycles::LoadCycles(const Parameters &parameters, MPI_Comm communicator)
    : start(parameters.number("Fatigue/Start time")) {
  if (parameters.text("Fatigue/History").empty())
    read_blocks(parameters);
  else
    read_history(parameters, communicator);
  for (const CycleBlock &block : blocks) {
    period += block.duration;
    per_pass += block.count;
  }
}

void LoadCycles::read_blocks(const Parameters &parameters) {
  const std::string path = "Fatigue/Blocks";
  const double frequency = parameters.number("Fatigue/Frequency");
  for (const std::string &item : parameters.list(path)) {
    const auto parts = split(item, ',');
    if (parts.size() != 2 && parts.size() != 3)
      parameters.fail(path, "cannot read '" + item + "'. Write 'cycles, peak, ratio; ...', with " +
                                "decimal points, as in '1000, 1, 0.1; 50, 1.5, 0.1'.");
    const auto part = [&](const std::size_t k, const Range range) {
      return parameters.parse(path, parts[k], "", range).at_time(0);
    };
    const double count = part(0, Range::closed(1, infinity));
    if (count != std::round(count))
      parameters.fail(path, "'" + parts[0] + "' is no whole number of cycles. Round it.");
    blocks.push_back(triangles(count, part(1, Range::positive()),
                               parts.size() == 3 ? part(2, Range::closed(-1, 1))
                                                 : parameters.number("Fatigue/Load ratio"),
                               frequency));
  }
  if (blocks.empty())
    blocks = {triangles(1, 1, parameters.number("Fatigue/Load ratio"), frequency)};
  count_between_blocks();
}

/// Only the first and the last cycle of a block can close with those of another, so rainflow need
/// see no more. A cycle counts in the block of its peak.
void LoadCycles::count_between_blocks() {
  std::vector<double> turns;
  std::vector<std::size_t> block_of_turn;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    Cycles &own = blocks[b].cycles[0];
    for (int k = 0; k < 2 && own.count > 0 && (k == 0 || own.peak > own.valley); ++k, --own.count) {
      turns.insert(turns.end(), {own.valley, own.peak});
      block_of_turn.insert(block_of_turn.end(), 2, b);
    }
  }
  for (const Loop &loop : count_rainflow(turns)) {
    std::vector<Cycles> &cycles = blocks[block_of_turn[loop.peak]].cycles;
    if (turns[loop.peak] == cycles[0].peak && turns[loop.valley] == cycles[0].valley)
      ++cycles[0].count;
    else
      cycles.push_back({1, turns[loop.peak], turns[loop.valley]});
  }
}

void LoadCycles::read_history(const Parameters &parameters, MPI_Comm communicator) {
  const std::string path = "Fatigue/History";
  if (!parameters.text("Fatigue/Blocks").empty())
    parameters.fail(path, "the case has Blocks too. Keep one of the two.");
  const auto files = parameters.files(path);
  if (files.size() != 1)
    parameters.fail(path, "give the name of one file.");
  try {
    std::optional<Table> table;
    share_errors(communicator, [&] { table = Table::read(files[0]); });
    const auto [clock, column] = history_columns(*table, parameters.text("Fatigue/History column"));
    times = converted_column(*table, clock, "s");
    levels = converted_column(*table, column, std::nullopt);
    if (const auto back = std::is_sorted_until(times.begin(), times.end()); back != times.end())
      throw InputError(table->place_of(back - times.begin()) + ": the time falls. Sort the rows " +
                       "by time, and name that column 'time'.");
    report_table(*table, parameters, path);
  } catch (const InputError &error) {
    parameters.fail(path, error.what());
  }
  const auto [low, high] = std::minmax_element(levels.begin(), levels.end());
  if (times.front() == times.back() || *low == *high)
    parameters.fail(path, "it has no cycle. Give rows of different times and levels.");
  if (-*low > *high)
    parameters.fail(path, "its deepest valley is larger than its highest peak. Turn the signs of "
                          "its levels, and of the loads.");
  count_history();
  parameters.note(path, "a pass takes " + format_number(blocks[0].duration) + " s, and has " +
                            format_number(blocks[0].count) + " cycles, with levels from " +
                            format_number(blocks[0].cycles[0].valley) + " to " +
                            format_number(blocks[0].cycles[0].peak) + ".");
}

void LoadCycles::count_history() {
  const double first = times.front(), span = times.back() - first;
  for (std::size_t i = 0; i < times.size(); ++i) // a jump gets an instant to happen in
    times[i] = i == 0 ? 0 : std::max(times[i] - first, times[i - 1] + 1e-7 * span);
  if (levels.back() != levels.front()) { // one more row leads back to the first
    times.push_back(2 * times.back() - times[times.size() - 2]);
    levels.push_back(levels.front());
  }
  CycleBlock &block = blocks.emplace_back(CycleBlock{times.back(), {}});
  for (std::size_t i = 1; i < times.size(); ++i)
    for (const unsigned int side : {0, 1})
      block.mean[side] += means_between(levels[i - 1], levels[i])[side] *
                          (times[i] - times[i - 1]) / block.duration;
  times.pop_back();
  levels.pop_back();

  for (const Loop &loop : count_rainflow(levels))
    block.cycles.push_back({1, levels[loop.peak], levels[loop.valley]});
  const auto range = [](const Cycles &cycles) { return cycles.peak - cycles.valley; };
  std::sort(block.cycles.begin(), block.cycles.end(),
            [&](const Cycles &a, const Cycles &b) { return range(a) > range(b); });
  double n_large = 0;
  for (const Cycles &cycles : block.cycles)
    n_large += std::pow(range(cycles) / range(block.cycles[0]), 2);
  block.count = block.cycles.size();
  block.cycle_time = block.duration / n_large;
}

std::vector<double> LoadCycles::passes(const double from, const double to) const {
  std::vector<double> result;
  double offset = 0;
  for (const CycleBlock &block : blocks) {
    const auto until = [&](const double time) {
      const double age = std::max(time - start, 0.0), whole = std::floor(age / period);
      return whole + std::clamp((age - whole * period - offset) / block.duration, 0.0, 1.0);
    };
    result.push_back(until(to) - until(from));
    offset += block.duration;
  }
  return result;
}

double LoadCycles::cycles_until(const double time) const {
  const std::vector<double> done = passes(start, time);
  double count = n_before_start;
  for (std::size_t b = 0; b < blocks.size(); ++b)
    count += done[b] * blocks[b].count;
  return count;
}

const CycleBlock &LoadCycles::block_at(const double time) const {
  double rest = std::fmod(std::max(time * (1 - 1e-12) - start, 0.0), period);
  for (const CycleBlock &block : blocks)
    if ((rest -= block.duration) < 0)
      return block;
  return blocks.back();
}

double LoadCycles::highest(const double from, const double to) const {
  if (to < start)
    return 0;
  const std::vector<double> done = passes(from, to);
  double level = block_at(to).cycles[0].peak;
  for (std::size_t b = 0; b < blocks.size(); ++b)
    if (done[b] * blocks[b].duration > 1e-12 * to)
      level = std::max(level, blocks[b].cycles[0].peak);
  return level;
}

Cycles LoadCycles::largest() const {
  Cycles result = blocks[0].cycles[0];
  for (const CycleBlock &block : blocks)
    for (const Cycles &cycles : block.cycles)
      result = cycles.tensile_range() > result.tensile_range() ? cycles : result;
  return result;
}

void LoadCycles::go_on_from(const double time, const double n_done) {
  if (std::abs(cycles_until(time) - n_done) <= 1e-9 * n_done)
    return;
  if (start >= time)
    n_before_start = n_done;
  else // all cycles of a pass take the same time
    start = time - (n_done - n_before_start) / per_pass * period;
}

double LoadCycles::lowest() const {
  double level = infinity;
  for (const CycleBlock &block : blocks)
    level = std::min(level, block.cycles[0].valley);
  return level;
}

} // namespace Embrittle
