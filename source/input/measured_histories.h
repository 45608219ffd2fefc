#pragma once

#include <embrittle/input/parameters.h>

#include "enclosure.h"

#include <map>

namespace Embrittle {

class TableReader;

/// A column of a table against time: straight between its rows, and level beyond them. Two rows
/// with the same time make a jump.
struct MeasuredHistory {
  std::string file, unit;
  std::vector<double> times = {}, values = {};
  std::string fault = {}; ///< why the column cannot be used, which matters only if it is
  bool is_dated = false;

  double at(double time) const;
  Enclosure enclose(const Interval &time) const;
};

/// The columns of a case's Tables, by the names that formulas use for them.
struct MeasuredHistories {
  static void declare_parameters(Parameters &parameters);
  /// The file of that `number` among the Tables. Throws InputError.
  void read(const Parameters &parameters, const std::filesystem::path &file, std::size_t number);

  std::map<std::string, MeasuredHistory> columns;

private:
  std::optional<Interval> dated_span; ///< of all logs with dates so far

  /// Such logs count from the earliest moment of any. Returns the time at which this one starts.
  double put_on_common_clock(TableReader &reader, double start, double span);
};

} // namespace Embrittle
