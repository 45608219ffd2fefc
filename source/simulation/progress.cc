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
                                     {"iterations", "iterations", 12, 9},
                                     {"cycles", "cycles", 13, 6}};

std::string describe_fatigue(const Record &summary) {
  std::string text;
  const auto add = [&](const std::string &before, const std::string &key,
                       const std::string &after) {
    if (summary.get(key).index() == 1)
      text += before + format_number(summary.number(key), 4) + after;
  };
  add("\nThe crack started after ", "cycles_to_crack_start", " cycles.");
  if (summary.get("cycles_to_failure").index() == 1)
    add("\nThe life was ", "cycles_to_failure", " cycles.");
  else
    add("\nIt has borne ", "cycles", " cycles.");
  add("\nBy the design curve, the same growth takes ", "design_cycles", " cycles.");
  add("\nOver its last three length scales, the crack grew by ", "growth_per_cycle",
      " mm a cycle.");
  add("\nParis' law fits with da/dN = ", "paris_coefficient", "");
  add(" dK^", "paris_exponent", ", in mm and MPa sqrt(m).");
  return text;
}
} // namespace

std::string progress_header(const bool with_cycles) {
  std::ostringstream line;
  for (const Column &column : columns)
    if (with_cycles || column.key != std::string("cycles"))
      line << std::setw(column.width) << column.title;
  return line.str();
}

std::string progress_line(const Record &row) {
  std::ostringstream line;
  for (const Column &column : columns)
    if (row.get(column.key).index() == 1)
      line << std::setw(column.width) << ' ' + format_number(row.number(column.key), column.digits);
  return line.str();
}

std::string describe_time(const double seconds) {
  return format_number(seconds, 5) + " s" +
         (seconds >= 7200 ? " (" + format_number(seconds / 3600, 4) + " h)" : "");
}

std::string describe_summary(const Record &summary, const double last_time,
                             const std::string &force_unit) {
  const auto has = [&](const std::string &key) { return summary.get(key).index() > 0; };
  const auto value = [&](const std::string &key, const int digits = 12) {
    return format_number(summary.number(key), digits);
  };
  std::string text = "The run ended at t = " + describe_time(last_time) + ", before any failure.";
  if (summary.text("status") == "stopped")
    text = "Stopped early at t = " + describe_time(last_time) +
           ", with a checkpoint. Go on with --resume.";
  else if (has("failure_mode") && summary.text("failure_mode") == "collapse")
    text = "The specimen collapsed by plastic flow at t = " +
           describe_time(summary.number("failure_time")) + ".";
  else if (has("failure_time"))
    text = "The specimen broke at t = " + describe_time(summary.number("failure_time")) + ".";
  else if (!has("crack_start_time"))
    text = "The specimen held until t = " + describe_time(last_time) + ".";
  if (has("crack_start_time"))
    text +=
        "\nA crack started to grow at t = " + describe_time(summary.number("crack_start_time")) +
        ".";
  if (summary.number("peak_force") > 0) {
    text += "\nThe peak force was " + value("peak_force", 5) + " " + force_unit +
            ", at a displacement of " + value("displacement_at_peak", 5) + " mm.";
    if (has("peak_stress_intensity"))
      text +=
          "\nThat is a stress intensity of " + value("peak_stress_intensity", 4) + " MPa sqrt(m).";
    else if (has("net_strength"))
      text += "\nThat is a net section stress of " + value("net_strength", 4) + " MPa.";
    if (has("peak_kind") && summary.text("peak_kind") == "lower bound")
      text += "\nIt is a lower bound of the strength: the crack may stop, and the specimen carry "
              "more. Time/Stop at = failure finds out.";
  }
  if (has("j_q"))
    text += "\nJ_Q is " + value("j_q", 4) + " kJ/m^2, or " + value("k_jq", 4) + " MPa sqrt(m).";
  text += describe_fatigue(summary);
  return text + "\n" + value("steps") + " steps (" + value("rejected_steps") + " more were cut), " +
         value("iterations") + " iterations, " + value("mesh_changes") + " mesh changes, at most " +
         value("max_dofs") + " unknowns.";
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
