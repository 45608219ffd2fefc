#pragma once

// The lines that a run prints.

#include <embrittle/output/record.h>

#include <map>

namespace Embrittle {

std::string progress_header(bool with_cycles = false);
std::string progress_line(const Record &row);

/// A time in seconds, with hours beside it if it is long.
std::string describe_time(double seconds);

/// What the run cost, and then what it found, in words.
std::string describe_summary(const Record &summary, double last_time,
                             const std::string &force_unit);

std::string describe_timings(const std::map<std::string, double> &seconds_by_part, double total);

} // namespace Embrittle
