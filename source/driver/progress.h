#pragma once

// The lines that a run prints.

#include <embrittle/control/step.h>
#include <embrittle/output/log.h>
#include <embrittle/output/record.h>

#include <deal.II/base/timer.h>

#include <map>

namespace Embrittle {

std::string progress_header(const Record &row);
std::string progress_line(const Record &row);

/// Shows that a long step is still under way.
class IterationReports {
public:
  explicit IterationReports(Log &log) : log(log) {}
  /// Call after each iteration.
  void report(const Step &step, std::uint64_t n_dofs);

private:
  Log &log;
  dealii::Timer since_last;
  unsigned int n_while_running = 0;
};

/// What the run cost, and then what it found, in words.
std::string describe_summary(const Record &summary, double last_time,
                             const std::string &force_unit);

std::string describe_timings(const std::map<std::string, double> &seconds_by_part, double total);

} // namespace Embrittle
