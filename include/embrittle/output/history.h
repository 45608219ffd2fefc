#pragma once

#include <embrittle/output/record.h>

#include <algorithm>

namespace Embrittle {

/// The rows of a run so far, also those from before a restart. Each rank has them all.
class History {
public:
  /// A value that is no number counts as 0.
  void add(const Record &row) {
    for (const auto &[name, value] : row.entries) {
      const double *number = std::get_if<double>(&value);
      columns[name].push_back(number != nullptr ? *number : 0);
    }
  }

  /// Whether the rows have that column.
  bool has(const std::string &name) const { return columns.count(name) > 0; }
  /// Throws std::out_of_range unless they have.
  const std::vector<double> &operator[](const std::string &name) const { return columns.at(name); }
  /// The number of rows.
  std::size_t size() const { return has("time") ? (*this)["time"].size() : 0; }

  /// The last row before a time, or else the first. Times from before a restart are rounded.
  std::size_t row_before(const double time) const {
    if (size() == 0) // the part has failed under its first load
      return 0;
    const std::vector<double> &times = (*this)["time"];
    const auto later = std::lower_bound(times.begin(), times.end(), time * (1 - 2e-14));
    return std::max<std::size_t>(later - times.begin(), 1) - 1;
  }

  /// The first row at or after a time, or else the last.
  std::size_t row_at(const double time) const {
    return time > 0 ? std::min(row_before(time) + 1, size() - 1) : 0;
  }

  /// Sets final_NAME to the last value of a column, if there is that column.
  /// Postprocessor::summarise() gives it its unit.
  void report_final(const std::string &name, Record &summary) const {
    if (has(name))
      summary.set("final_" + name, (*this)[name].back());
  }

  /// When `values`, one for each row, first reach a level from below, from the row `first` on.
  std::optional<double> time_to_reach(const std::vector<double> &values, const double level,
                                      const std::size_t first = 0) const {
    const std::vector<double> &times = (*this)["time"];
    for (std::size_t i = first + 1; i < values.size(); ++i)
      if (values[i] >= level && values[i - 1] < level)
        return times[i] -
               (times[i] - times[i - 1]) * (values[i] - level) / (values[i] - values[i - 1]);
    return std::nullopt;
  }

private:
  std::map<std::string, std::vector<double>> columns;
};

} // namespace Embrittle
