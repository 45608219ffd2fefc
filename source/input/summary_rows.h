#pragma once

#include "csv.h"

namespace Embrittle {

/// Takes out the rows that sum up others, such as a total or a mean, and lists their `lines`. One
/// that only may do so stays, with a warning that starts with its line.
void remove_summary_rows(std::vector<CsvRecord> &rows, std::vector<unsigned int> &lines,
                         std::vector<std::string> &warnings);

} // namespace Embrittle
