#pragma once

#include <embrittle/base/number_visitor.h>
#include <embrittle/output/record.h>

#include <optional>

namespace Embrittle {

/// What a run has found so far, in the units of summary.json. Nothing here is collective.
struct Outcome {
  Record last_row;                        ///< of statistics.csv; empty until t = 0 is accepted
  std::optional<double> crack_start_time; ///< an Event sets it
  std::optional<double> failure_time;     ///< an Event sets it
  double peak_force = 0;                  ///< the largest magnitude in any row
  double displacement_at_peak = 0;        ///< in that row
  double time_at_peak = 0;                ///< of that row
  double dofs_at_peak = 0;                ///< in that row
  /// If the specimen has a crack length, and the crack had started by the peak.
  std::optional<double> crack_length_at_peak;
  std::optional<double> intensity_before_crack; ///< in the last row without a growing crack
  unsigned int n_steps = 0;                     ///< that were accepted
  unsigned int n_rejected_steps = 0;            ///< that were cut back
  double max_dofs = 0;                          ///< in any row

  /// Whether the state at t = 0 is accepted.
  bool has_started() const { return !last_row.entries.empty(); }

  /// For the library: for checkpoints.
  void visit_numbers(const NumberVisitor &visit);
  /// For the library: takes in a row of statistics.csv.
  void add_step(const Record &row);
  /// For the library: the first keys of summary.json.
  Record summary(const std::string &status, const std::string &force_unit) const;
};

} // namespace Embrittle
