#pragma once

#include <embrittle/control/rule.h>

namespace Embrittle {

/// What the end of a run says to the question "did it hold?". Of several stops, the first in this
/// order counts.
enum class Verdict {
  failed,      ///< no: the run gets a `failure_time`
  lower_bound, ///< a crack was not followed, so the peak is a lower bound of the strength
  held,        ///< yes: it does not fail by the End time
  open         ///< the run ended before it could tell, and a study that asks is refused
};

/// A reason to end the run.
struct Stop {
  std::string reason;              ///< `ended_by` in summary.json
  Verdict verdict = Verdict::open; ///< `verdict` there
};

/// Something that happens to the specimen, whose time is located and reported, or a reason to end
/// the run. A plain stopping rule needs only stop().
template <int dim>
class Event : public Rule<dim> {
public:
  using Rule<dim>::Rule;

  /// Whether it first happens in a step that has converged. Automatic steps then bisect, until they
  /// have its time to Time/Precision. The step may still be cut back, so keep nothing.
  virtual bool happens([[maybe_unused]] const Step &step) { return false; }
  /// Called for a step that is accepted, before its row is written, with what happens() said. Also
  /// called for the step that ends a run without having converged.
  virtual void record([[maybe_unused]] const Step &step, [[maybe_unused]] bool has_happened) {}
  /// Whether the run ends here. Answer from the numbers of visit_numbers() and from the Outcome,
  /// whose last row may be empty, so that a resumed run does as well. It must not communicate.
  virtual std::optional<Stop> stop() const { return std::nullopt; }

  /// Words that the description of the run gets after "stopping at failure".
  virtual std::string describe() const { return ""; }
  /// May add keys to summary.json, or change them.
  virtual void summarise([[maybe_unused]] Record &summary) const {}
};

} // namespace Embrittle
