#pragma once

#include "table_reader.h"

namespace Embrittle {

void declare_date_order(Parameters &parameters);

struct LogTimes {
  std::vector<double> seconds;
  double start = 0; ///< the moment from which they count, if they were dates or times of day
};

/// Dates and times of day count from the earliest, and may have a column each. None if no column is
/// the time. `parameter` names the column.
std::optional<LogTimes> read_times(TableReader &reader, const std::string &parameter);

/// The `rows` from the first time to the last, though a log may have its newest row on top. Throws
/// InputError if they are in neither order.
std::vector<std::size_t> in_order_of_time(TableReader &reader, const std::vector<double> &times,
                                          std::vector<std::size_t> rows);

} // namespace Embrittle
