#pragma once

#include <embrittle/input/table.h>

#include "enclosure.h"

#include <map>

namespace Embrittle {

/// A column of a table against time: straight between its rows, and level beyond them. Two rows
/// with the same time make a jump.
struct MeasuredHistory {
  std::string file;
  std::vector<double> times, values;
  std::string fault; ///< why the column cannot be used, which matters only if it is

  double at(double time) const;
  Enclosure enclose(const Interval &time) const;
};

/// The columns of a case's Tables, by the names that formulas use for them.
struct MeasuredHistories {
  /// Returns the table, for its notes. Throws InputError.
  Table read(const std::filesystem::path &file);

  std::map<std::string, MeasuredHistory> columns;
};

} // namespace Embrittle
