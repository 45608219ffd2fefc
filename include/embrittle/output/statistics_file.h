#pragma once

#include <embrittle/output/output_directory.h>
#include <embrittle/output/record.h>

#include <map>

namespace Embrittle {

/// Adds a row to statistics.csv, with the header if it is the first.
void append_statistics(const OutputDirectory &directory, const Record &row);

/// The named columns of statistics.csv, which must have them. Collective.
std::vector<std::vector<double>> read_statistics(const OutputDirectory &directory,
                                                 const std::vector<std::string> &names);

/// All columns of statistics.csv, by name; none if it has no row. Collective.
std::map<std::string, std::vector<double>> read_statistics(const OutputDirectory &directory);

/// Drops the rows of statistics.csv after `last_row`.
void rewind_statistics(const OutputDirectory &directory, const Record &last_row, Log &log);

} // namespace Embrittle
