#pragma once

#include <embrittle/base/errors.h>
#include <embrittle/studies/run_pool.h>

namespace Embrittle {

/// Throws RunError, to say that a run has ended before it could tell whether it `holds`.
[[noreturn]] inline void fail_as_unsettled(const Record &run, const std::string &holds) {
  const std::string reason = run.text("ended_by");
  throw RunError("It is not known whether " + run.text("run") + " " + holds +
                 ", since it ended at " +
                 (reason == "end time" ? "the End time. Let the runs go on for longer."
                  : reason == "growth" ? "its Time/Stop at growth. Remove that line."
                                       : "its " + reason + ". Set Time/Stop at = failure, or " +
                                             "remove the rule that stops it."));
}

/// Whether a run meets the Study/Criterion by the End time. Only one that gets there holds.
class HoldingCriterion {
public:
  /// Throws InputError if the case would stop its runs before they tell.
  HoldingCriterion(const Parameters &parameters, RunPool &pool)
      : is_about_start(parameters.choice("Study/Criterion") == "crack start") {
    const std::string stop = parameters.choice("Time/Stop at");
    const char *cause = "runs would end before it is known whether they hold. Remove this line.";
    if (stop == "peak" || (!is_about_start && (stop == "crack start" || stop == "steady growth")))
      parameters.fail("Time/Stop at", cause);
    if (!is_about_start && parameters.number_if_set("Time/Stop at growth"))
      parameters.fail("Time/Stop at growth", cause);
    if (is_about_start)
      pool.defaults.push_back({"Time/Stop at", "crack start", {"the study", "", true}});
  }

  /// Throws RunError if the run has ended early without that.
  bool fails(const Record &run) const {
    if (run.has_number("failure_time") || (is_about_start && run.has_number("crack_start_time")))
      return true;
    if (run.text("verdict") != "held")
      fail_as_unsettled(run, "holds until the End time");
    return false;
  }

  const bool is_about_start;
};

} // namespace Embrittle
