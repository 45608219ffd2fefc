#include <embrittle/base/text.h>
#include <embrittle/simulation/progress.h>

#include <iomanip>
#include <sstream>

namespace Embrittle {
namespace {
struct Column {
  const char *key, *title;
  int width, digits;
};

const std::vector<Column> columns = {{"step", "step", 5, 9},
                                     {"time", "time", 13, 6},
                                     {"displacement", "displacement", 14, 5},
                                     {"force", "force", 13, 6},
                                     {"phase_field_max", "max phi", 10, 3},
                                     {"concentration_max", "max C", 10, 4},
                                     {"dofs", "unknowns", 10, 12},
                                     {"iterations", "iterations", 12, 9}};
} // namespace

std::string progress_header() {
  std::ostringstream line;
  for (const Column &column : columns)
    line << std::setw(column.width) << column.title;
  return line.str();
}

std::string progress_line(const Record &row) {
  std::ostringstream line;
  for (const Column &column : columns)
    line << std::setw(column.width) << ' ' + format_number(row.number(column.key), column.digits);
  return line.str();
}

std::string describe_time(const double seconds) {
  return format_number(seconds, 5) + " s" +
         (seconds >= 7200 ? " (" + format_number(seconds / 3600, 4) + " h)" : "");
}

std::string describe_outcome(const Outcome &outcome, const double last_time,
                             const std::string &force_unit) {
  std::string text =
      outcome.failure_time
          ? "The specimen broke at t = " + describe_time(*outcome.failure_time) + "."
          : "The specimen held until the run ended at t = " + describe_time(last_time) + ".";
  if (outcome.crack_start_time)
    text += "\nA crack started to grow at t = " + describe_time(*outcome.crack_start_time) + ".";
  if (outcome.peak_force > 0)
    text += "\nThe peak force was " + format_number(outcome.peak_force, 5) + " " + force_unit +
            ", at a displacement of " + format_number(outcome.displacement_at_peak, 5) + " mm.";
  return text;
}

std::string describe_timings(const std::map<std::string, double> &seconds_by_part,
                             const double total) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(1) << "Wall time " << total << " s:";
  double rest = total;
  const auto add = [&](const std::string &part, const double seconds) {
    text << "\n  " << std::left << std::setw(12) << part << std::right << std::setw(9) << seconds
         << " s" << std::setw(7) << 100 * seconds / total << " %";
    rest -= seconds;
  };
  for (const auto &[part, seconds] : seconds_by_part)
    add(part, seconds);
  add("other", std::max(rest, 0.0));
  return text.str();
}

} // namespace Embrittle
