#pragma once

#include <embrittle/output/history.h>
#include <embrittle/output/output_directory.h>

namespace Embrittle {

/// Adds a row to statistics.csv, with the header and the units if it is the first. Collective.
void append_statistics(const OutputDirectory &directory, const Record &row);

/// For a run that resumes: drops the rows of statistics.csv after `last_row`, and returns the
/// others. Collective.
History rewind_statistics(const OutputDirectory &directory, const Record &last_row, Log &log);

/// For a study that resumes: the last row of a run that has ended, without units. Empty if there is
/// none. Not collective.
Record read_last_row(const std::filesystem::path &directory);

} // namespace Embrittle
