#pragma once

#include "table_reader.h"

namespace Embrittle {

void declare_date_order(Parameters &parameters);

/// The times of a log, in s. Dates and times of day count from the earliest, and may have a column
/// each. None if no column is the time. `parameter` names the column.
std::optional<std::vector<double>> read_times(TableReader &reader, const std::string &parameter);

/// The `rows` from the first time to the last, though a log may have its newest row on top. Throws
/// InputError if they are in neither order.
std::vector<std::size_t> in_order_of_time(TableReader &reader, const std::vector<double> &times,
                                          std::vector<std::size_t> rows);

} // namespace Embrittle
