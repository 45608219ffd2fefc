#include <embrittle/studies/study.h>

#include "holding.h"
#include "study_values.h"

namespace Embrittle {
namespace {

/// Cuts the bracket at as many points as runs go side by side.
class Threshold : public Study {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_choice(
        "Study/Criterion", {"failure", "crack start"},
        "What must not happen by the End time for a run to count as holding.");
    parameters.declare_text("Study/Tolerance", "automatic",
                            "A search ends when its bracket is narrower than this, in the unit of "
                            "the Parameter. Automatic is 0.4% of the value.");
  }

  explicit Threshold(const StudyContext &context) : Study(context), criterion(parameters, pool) {
    require_one_name();
    for (const std::string &text : parameters.list("Study/Values"))
      ends.push_back(to_number(names[0], text, "Study/Values"));
    if (ends.size() != 2 || ends[0] == ends[1])
      parameters.fail("Study/Values", "a search needs its two ends. Write 'low; high'.");
    if (const std::string text = parameters.text("Study/Tolerance");
        comparable(text) != "automatic")
      tolerance = to_difference(names[0], text, "Study/Tolerance");
    if (tolerance && *tolerance < 1e-7 * std::max(std::abs(ends[0]), std::abs(ends[1])))
      parameters.fail("Study/Tolerance", "it must be at least 1e-7 of the ends of the search.");
  }

  std::vector<Variation> first_runs() const override { return variations_at(names[0], ends); }

  void execute(const OutputDirectory & /*directory*/) override {
    const bool is_about_start = criterion.is_about_start;
    const std::string event = is_about_start                   ? "starts a crack"
                              : is_assessed_in_run(parameters) ? "fails"
                                                               : "breaks";
    pool.shown_result = is_about_start ? "crack_start_time" : "failure_time";
    const double least_width = 1e-4 * std::abs(ends[1] - ends[0]); // for a threshold at zero
    const auto cuts_needed = [&](const double a, const double b) {
      const double width = tolerance.value_or(std::max(0.002 * std::abs(a + b), least_width));
      return std::max(0.0,
                      std::ceil(std::log(std::abs(b - a) / width) / std::log(pool.width() + 1.0)));
    };
    pool.expect_further_runs(cuts_needed(ends[0], ends[1]) * pool.width());
    const std::vector<bool> at_ends = fails_at(ends);
    if (at_ends[0] == at_ends[1])
      parameters.fail("Study/Values", "the ends do not bracket the threshold: the specimen " +
                                          (at_ends[0] ? event : "holds") + " at both " + names[0] +
                                          " = " + format_number(ends[0]) + " and " +
                                          format_number(ends[1]) +
                                          ". Move one end, until it holds at one only.");

    double holds = ends[at_ends[0] ? 1 : 0], fails = ends[at_ends[0] ? 0 : 1];
    while (cuts_needed(holds, fails) > 0) {
      pool.expect_further_runs((cuts_needed(holds, fails) - 1) * pool.width());
      std::vector<double> cuts;
      for (unsigned int i = 1; i <= pool.width(); ++i)
        cuts.push_back(
            std::stod(format_number(holds + (fails - holds) * i / (pool.width() + 1), 9)));
      const std::vector<bool> verdicts = fails_at(cuts);
      const std::size_t first =
          std::find(verdicts.begin(), verdicts.end(), true) - verdicts.begin();
      if (!std::is_sorted(verdicts.begin(), verdicts.end()))
        log.print("Warning: the specimen holds again beyond " + format_number(cuts[first]) +
                  ". The search uses the first transition.");
      holds = first > 0 ? cuts[first - 1] : holds;
      fails = first < cuts.size() ? cuts[first] : fails;
    }

    sort_by_value(rows);
    summary.set("criterion", parameters.choice("Study/Criterion"));
    const std::string unit = unit_of(names[0]).value_or("");
    summary.set("result", (holds + fails) / 2, unit);
    summary.set("holds_at", holds, unit);
    summary.set("fails_at", fails, unit);
    answer("The threshold is at " + names[0] + " = " +
           describe_value(names[0], (holds + fails) / 2) + ": the specimen holds at " +
           format_number(holds) + ", and " + event + " at " + format_number(fails) + ".");
  }

private:
  const HoldingCriterion criterion;
  std::vector<double> ends;
  std::optional<double> tolerance;

  std::vector<bool> fails_at(const std::vector<double> &values) {
    std::vector<bool> verdicts;
    for (const Record &run : run_and_record(variations_at(names[0], values))) {
      require_success(run);
      verdicts.push_back(criterion.fails(run));
    }
    return verdicts;
  }
};

EMBRITTLE_REGISTER(Study, Threshold, "threshold",
                   "the value of the Parameter between holding and breaking by the End time.")
} // namespace
} // namespace Embrittle
