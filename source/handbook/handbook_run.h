#pragma once

#include <embrittle/events/event.h>

#include "handbook_flaw.h"
#include "time_stepping/timeline.h"

namespace Embrittle {

/// Follows a HandbookFlaw through time by the classical Runge-Kutta rule, until it fails or the run
/// ends.
template <int dim>
class HandbookRun {
public:
  /// Reads and checks all input. Throws InputError. It does not communicate with other ranks.
  explicit HandbookRun(const Parameters &parameters);

  /// Throws RunError if the flaw leaves the range of its formulas.
  void follow(bool keeps_rows);
  /// With no meaningful values before follow(). It has the keys that hold results.
  Record summary() const;
  Record last_row() const { return row_of(now); }

  const Life life;
  HandbookFlaw<dim> flaw;
  std::vector<Record> rows;

private:
  using Size = typename HandbookFlaw<dim>::Size;
  /// The end of a step.
  struct Moment {
    double from, time;
    Size size;
    FlawState state;
    DiagramPoint point; ///< under the levels of the step
  };

  const Parameters &parameters;
  Timeline timeline;
  const bool stops_at_start;
  double stop_length = infinity, guessed_time = 0;
  Moment now, before_growth; ///< the latter is the worst so far of those with the first size
  unsigned int n_steps = 0;
  std::optional<double> start_time;
  std::optional<FlawFailure> failure;
  Record loads_at_start, present_loads, peaks;

  Moment moment(double from, double time, const Size &size) const;
  /// The growth of each tip of `state` in a step from now.
  Size growth(const FlawState &state, double time) const;
  Moment step_to(double time) const;
  /// How far each tip may go in a step.
  Size strides() const;
  /// Above 0 if the step has passed a failure, or a crack length at which the run ends.
  double excess(const Moment &end) const;
  Moment next_moment();
  void accept(const Moment &end, bool keeps_row);
  std::optional<Stop> stop() const;
  Record row_of(const Moment &end) const;
  void add_loads(const Moment &end, Record &row) const;
};

} // namespace Embrittle
