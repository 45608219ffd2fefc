#pragma once

#include <embrittle/output/statistics_file.h>

#include <algorithm>
#include <optional>

namespace Embrittle {

/// The rows of a run that has ended, also those from before a restart.
class History {
public:
  /// Collective.
  explicit History(const OutputDirectory &directory) : columns(read_statistics(directory)) {}

  bool has(const std::string &name) const { return columns.count(name) > 0; }
  const std::vector<double> &operator[](const std::string &name) const { return columns.at(name); }
  std::size_t size() const { return has("time") ? (*this)["time"].size() : 0; }

  /// The last row before a time, or else the first. The file has rounded its times.
  std::size_t row_before(const double time) const {
    const std::vector<double> &times = (*this)["time"];
    const auto later = std::lower_bound(times.begin(), times.end(), time * (1 - 2e-14));
    return std::max<std::size_t>(later - times.begin(), 1) - 1;
  }

  /// The first row at or after a time, or else the last.
  std::size_t row_at(const double time) const {
    return time > 0 ? std::min(row_before(time) + 1, size() - 1) : 0;
  }

  /// Sets final_NAME to the last value of a column, if there is that column.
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
