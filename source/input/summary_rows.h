#pragma once

#include "csv.h"

namespace Embrittle {

/// Takes out the rows that sum up others, such as a total or a mean, with a note for each. One that
/// only may do so stays, with a warning. The messages start with the line.
void remove_summary_rows(std::vector<CsvRecord> &rows, std::vector<std::string> &notes,
                         std::vector<std::string> &warnings);

} // namespace Embrittle
