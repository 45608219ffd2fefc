#include "load_log.h"

#include <embrittle/base/text.h>

#include "input/csv.h"
#include "input/time_column.h"
#include "input/unit.h"

namespace Embrittle {
namespace {
const std::string history_path = "Fatigue/History", level_path = "Fatigue/History column",
                  clock_path = "Fatigue/History time column",
                  frequency_path = "Fatigue/History frequency column";

class LoadLogReader {
public:
  LoadLogReader(const Parameters &parameters, LoadLog &log)
      : parameters(parameters), log(log), reader(parameters, history_path),
        times(read_times(reader, clock_path)) {
    if (const auto ends = find_ends_of_cycles())
      read_cycles(*ends);
    else
      read_levels();
    reader.report();
  }

private:
  const Parameters &parameters;
  LoadLog &log;
  TableReader reader;
  std::optional<LogTimes> times;

  static int is_valley(const Heading &heading) {
    return Heading(heading.name)
                   .has_word({"min", "minimum", "valley", "trough", "pmin", "smin", "fmin"})
               ? 1
               : 0;
  }
  static int is_peak(const Heading &heading) {
    return Heading(heading.name).has_word({"max", "maximum", "peak", "pmax", "smax", "fmax"}) ? 1
                                                                                              : 0;
  }

  /// The columns of the valleys and the peaks, if the file is a list of cycles.
  std::optional<std::array<std::size_t, 2>> find_ends_of_cycles() {
    const ColumnRole valley = {"the valley", "Fatigue/History valley column", is_valley},
                     peak = {"the peak", "Fatigue/History peak column", is_peak};
    const auto has = [&](const ColumnRole &role) {
      return std::any_of(reader.headings.begin(), reader.headings.end(), role.fit);
    };
    if (parameters.text(valley.parameter).empty() && parameters.text(peak.parameter).empty()) {
      if (!has(valley) || !has(peak))
        return std::nullopt;
      // One end alone would lose the cycles between the two.
      if (const std::string name = parameters.text(level_path); !name.empty())
        if (const Heading &level = reader.headings[reader.named(name, level_path)];
            is_valley(level) + is_peak(level) == 0)
          return std::nullopt;
    }
    return std::array{reader.require(valley), reader.require(peak)};
  }

  void read_cycles(const std::array<std::size_t, 2> &ends) {
    if (reader.bare_unit(ends[0]) != reader.bare_unit(ends[1]))
      reader.fail("only one of " + reader.list({ends[0], ends[1]}) +
                  " has a unit of that kind. Give it to both.");
    const auto valleys = reader.values(ends[0], std::nullopt, reader.gaps_of_log());
    const auto peaks = reader.values(ends[1], std::nullopt, reader.gaps_of_log());
    std::vector<std::size_t> rows = reader.complete_rows({&valleys, &peaks});
    for (const std::size_t row : rows)
      if (valleys[row] > peaks[row])
        reader.fail_at(row, "its valley is above its peak. Swap the two.");
    const auto counts = find_counts();
    const bool has_times = times && rows.size() > 1;
    if (has_times)
      rows = in_order_of_time(reader, times->seconds, rows);
    else if (!counts)
      reader.note("each row is one cycle");
    const std::vector<double> frequencies = has_times ? std::vector<double>() : read_frequencies();
    double elapsed = 0;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const std::size_t row = rows[k], before_next = std::min(k, rows.size() - 2);
      // The last row lasts as long as the one before it.
      const double span =
          has_times ? times->seconds[rows[before_next + 1]] - times->seconds[rows[before_next]]
                    : (counts ? (*counts)[row] : 1) / frequencies[row];
      const double start = has_times ? times->seconds[row] : elapsed;
      elapsed += span;
      if (counts) {
        add_counted(row, {(*counts)[row], peaks[row], valleys[row], span});
      } else {
        log.times.insert(log.times.end(), {start, start + span / 2});
        log.levels.insert(log.levels.end(), {valleys[row], peaks[row]});
      }
    }
  }

  std::vector<double> read_frequencies() {
    const auto fit = [](const Heading &heading) {
      return heading.mentions({"freq"}) || measures(heading.unit_like("Hz"), "Hz") ? 1 : 0;
    };
    const auto column = reader.find({"the frequency", frequency_path, fit});
    if (!column) {
      reader.note("its cycles go at the Frequency");
      return std::vector(reader.table.n_rows(), parameters.number("Fatigue/Frequency"));
    }
    std::vector<double> frequencies = reader.values(*column, "Hz");
    for (std::size_t row = 0; row < frequencies.size(); ++row)
      if (frequencies[row] <= 0)
        reader.fail_at(row, "its frequency is not positive. Correct it.");
    return frequencies;
  }

  std::optional<std::vector<double>> find_counts() {
    const std::string path = "Fatigue/History count column";
    const auto fit = [&](const Heading &heading) {
      const bool is_named =
          heading.has_word({"count", "counts", "cycles", "n", "repeats", "occurrences"}) &&
          !heading.mentions({"cum", "total", "sum"});
      return is_named &&
                     !(reader.table.n_rows() > 1 && reader.counts_rows(reader.column_of(heading)))
                 ? 1
                 : 0;
    };
    if (const auto column = reader.find({"the number of cycles", path, fit}))
      return reader.values(*column, "");
    for (const std::size_t other :
         parameters.text(path).empty() ? reader.open_columns() : std::vector<std::size_t>())
      if (!reader.headings[other].has_word({"mean", "avg", "average", "range"}) &&
          reader.headings[other].unit.empty() && may_count(other))
        reader.fail("the column " + reader.list({other}) +
                    " has whole numbers that do not go up by 1. If it holds how often " +
                    "each cycle comes, set " + path +
                    " to it; if each row is one cycle, to 'none'.");
    return std::nullopt;
  }

  bool may_count(const std::size_t column) const {
    bool is_consecutive = true;
    for (std::size_t row = 0; row < reader.table.n_rows(); ++row) {
      const std::string &cell = reader.table.cell(row, column);
      const double number = cell_as_number(cell).value_or(-1);
      if (number < 0 || number != std::round(number))
        return false;
      is_consecutive = is_consecutive &&
                       number == cell_as_number(reader.table.cell(0, column)).value_or(0) + row;
    }
    return !is_consecutive;
  }

  void add_counted(const std::size_t row, const LoadLog::Counted &cycles) {
    if (cycles.count == 0)
      return reader.leave_out(row, "counts no cycle");
    if (cycles.count < 0 || cycles.count != std::round(cycles.count) || cycles.peak <= 0 ||
        cycles.duration <= 0)
      reader.fail_at(row, "it needs a whole number of cycles, a peak above 0, and any time must be "
                          "its own. Correct it.");
    log.counted.push_back(cycles);
  }

  void read_levels() {
    const auto tells_of_cycles = [](const Heading &heading) {
      return heading.has_word({"range", "amplitude", "count", "cycles"});
    };
    if (!times && std::any_of(reader.headings.begin(), reader.headings.end(), tells_of_cycles) &&
        parameters.text(clock_path).empty())
      reader.fail("a list of cycles needs their two ends. Add the columns 'min' and 'max'.");
    const bool is_timeless = comparable(parameters.text(clock_path)) == "none";
    if (!times && !is_timeless)
      reader.fail("no name or unit tells which column is the time. Set " + clock_path +
                  " to one of " + join(reader.table.names) +
                  ", as in 'x (h)'; or to 'none', if the rows are the peaks and valleys of cycles "
                  "at the Frequency.");
    const std::vector<std::size_t> open = reader.open_columns();
    const auto is_open = [&](const Heading &heading) {
      return static_cast<int>(std::count(open.begin(), open.end(), reader.column_of(heading))) +
             (reader.headings.size() == 2 && times ? 1 : 0);
    };
    const auto levels = reader.values(reader.require({"the level", level_path, is_open}),
                                      std::nullopt, reader.gaps_of_log());
    const std::vector<std::size_t> rows = reader.complete_rows({&levels});
    for (const std::size_t row : times ? in_order_of_time(reader, times->seconds, rows) : rows) {
      log.times.push_back(times ? times->seconds[row]
                                : log.times.size() / (2 * parameters.number("Fatigue/Frequency")));
      log.levels.push_back(levels[row]);
    }
  }
};
} // namespace

void LoadLog::declare_parameters(Parameters &parameters) {
  parameters.declare_files(
      history_path,
      "A CSV file with the time and a load level that multiplies the loads, or with the valley and "
      "the peak of each cycle. It repeats, and its cycles are counted by rainflow.");
  parameters.declare_text(level_path, "", "The column of the load level, if several fit.");
  parameters.declare_text(clock_path, "",
                          "The column of the time, if the names do not show it. With 'none', the "
                          "rows go at the Frequency.");
  for (const std::string end : {"valley", "peak"})
    parameters.declare_text("Fatigue/History " + end + " column", "",
                            "The column of each cycle's " + end + ", in a list of cycles.");
  parameters.declare_text("Fatigue/History count column", "",
                          "The column of the count of each cycle in a list, or 'none'.");
  parameters.declare_text(
      frequency_path, "",
      "The column of each row's own frequency, in a list without times, or 'none'.");
}

LoadLog::LoadLog(const Parameters &parameters) {
  const LoadLogReader reader(parameters, *this);
}

} // namespace Embrittle
