#include "progress.h"

#include <embrittle/base/text.h>

#include "answer.h"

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
                                     {"iterations", "iterations", 12, 9},
                                     {"cycles", "cycles", 13, 6}};
} // namespace

std::string progress_header(const Record &row) {
  std::ostringstream line;
  for (const Column &column : columns)
    if (row.has_number(column.key))
      line << std::setw(column.width) << column.title;
  return line.str();
}

std::string progress_line(const Record &row) {
  std::ostringstream line;
  for (const Column &column : columns)
    if (row.has_number(column.key))
      line << std::setw(column.width) << ' ' + format_number(row.number(column.key), column.digits);
  return line.str();
}

void IterationReports::report(const Step &step, const std::uint64_t n_dofs) {
  constexpr double interval = 10; // in s
  if (since_last.wall_time() < interval)
    return;
  since_last.restart();
  log.print("      ... iteration " + std::to_string(step.n_iterations) + " at t = " +
            format_number(step.end) + (step.crack_ran ? ": a crack is running, " : ": ") +
            std::to_string(n_dofs) + " unknowns");
  if (step.crack_ran && ++n_while_running == 3)
    log.print("      With Time/Stop at = peak, the run would have ended where this crack started "
              "to run.");
}

std::string describe_summary(const Record &summary, const double last_time,
                             const std::string &force_unit) {
  const auto count = [&](const std::string &key) { return format_number(summary.number(key), 12); };
  return count("steps") + " steps (" + count("rejected_steps") + " cutbacks), " +
         count("iterations") + " iterations, " + count("mesh_changes") + " mesh changes, at most " +
         count("max_dofs") + " unknowns in an accepted state.\n\n" +
         describe_answer(summary, last_time, force_unit);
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
