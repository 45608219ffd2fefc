#pragma once

#include <embrittle/output/output_directory.h>
#include <embrittle/output/record.h>

namespace Embrittle {

/// Adds a row to statistics.csv, with the header if it is the first.
void append_statistics(const OutputDirectory &directory, const Record &row);

/// The named columns of statistics.csv, which must have them. Collective.
std::vector<std::vector<double>> read_statistics(const OutputDirectory &directory,
                                                 const std::vector<std::string> &names);

/// Drops the rows of statistics.csv after `last_row`.
void rewind_statistics(const OutputDirectory &directory, const Record &last_row, Log &log);

} // namespace Embrittle
