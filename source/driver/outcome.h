#pragma once

#include <embrittle/base/number_visitor.h>
#include <embrittle/output/record.h>

#include <optional>

namespace Embrittle {

/// What a run has found so far.
struct Outcome {
  double peak_force = 0, displacement_at_peak = 0, time_at_peak = 0;
  std::optional<double> crack_start_time, failure_time;
  /// If the specimen has a crack length, and the crack had started by the peak.
  std::optional<double> crack_length_at_peak;
  std::optional<double> intensity_before_crack; ///< in the last row without a growing one
  unsigned int n_steps = 0, n_rejected_steps = 0;
  double max_dofs = 0, dofs_at_peak = 0;

  bool is_past_peak = false, has_lost_equilibrium = false, has_collapsed = false;
  Record last_row; ///< empty until the state at t = 0 is accepted

  void visit_numbers(const NumberVisitor &visit);
  /// For a run that goes on after stopping at a crack that it did not follow.
  void forget_unaccepted_events(double accepted_time);

  /// Takes in a row of statistics.csv.
  void add_step(const Record &row);
  /// The first keys of summary.json.
  Record summary(const std::string &status, const std::string &force_unit) const;
};

} // namespace Embrittle
