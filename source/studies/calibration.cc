#include <embrittle/base/errors.h>
#include <embrittle/studies/study.h>

#include "least_squares.h"
#include "study_values.h"
#include "test_data.h"

namespace Embrittle {
namespace {

/// Minimises the root mean square of the relative errors.
class Calibration : public Study {
  using Values = LeastSquares::Values;

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_text("Study/Bounds", "",
                            "For each fitted Parameter, '(lowest, highest)'; separated by ';'.");
    parameters.declare_choice(
        "Study/Fit rows", {"all", "odd", "even"},
        "The tests to fit, counted from 1. The others are only compared with the fit.");
    parameters.declare_integer("Study/Maximum iterations", "20", Range::closed(1, 1000),
                               "A calibration that needs more has failed.");
  }

  explicit Calibration(const StudyContext &context) : Study(context), tests(data->tests) {
    if (!LeastSquares::is_available())
      parameters.fail("Study/Type", "calibration needs GSL. Build on a deal.II that has it.");
    if (names.empty() || tests.empty())
      parameters.fail_as_missing(names.empty() ? "Study/Parameter" : "Study/Data");
    read_bounds();
    problem.max_iterations = parameters.integer("Study/Maximum iterations");
    const std::string fit_rows = parameters.choice("Study/Fit rows");
    for (std::size_t i = 0; i < tests.size(); ++i)
      if (fit_rows == "all" || (i % 2 == 0) == (fit_rows == "odd"))
        fitted.push_back(i);
    if (fitted.size() < names.size())
      parameters.fail("Study/Parameter", "there are more parameters than the " +
                                             std::to_string(fitted.size()) +
                                             " tests to fit. Fit fewer.");
    pool.defaults.push_back({"Output/Fields", "false", {"the study", "", true}});
  }

  std::vector<Variation> first_runs() const override {
    std::vector<Variation> runs;
    for (const std::size_t i : fitted)
      runs.push_back(variation(i, start));
    return runs;
  }

  void check_with_result() override {
    for (std::size_t i = 0; i < tests.size(); ++i)
      if (tests[i].number("measured") == 0)
        parameters.fail("Study/Data", "test " + std::to_string(i + 1) +
                                          " measured 0, which has no relative error. Remove it.");
  }

  std::vector<std::string> result_files() const override { return {"fit.csv"}; }

  void execute(const OutputDirectory &directory) override {
    problem.residuals = [&](const std::vector<Values> &points) { return residuals_at(points); };
    problem.on_iteration = [&](const unsigned int iteration, const Values &point,
                               const double rms) {
      Variation values = variation(0, point);
      values.erase(values.begin(), values.end() - static_cast<std::ptrdiff_t>(names.size()));
      log.print("Iteration " + std::to_string(iteration) + ": " + describe(values) +
                "; the error is " + format_number(100 * rms, 3) + "%.");
    };
    pool.expect_further_runs(fitted.size() * (names.size() + 1) * 2);
    const LeastSquares::Fit fit = problem.solve(start, fitted.size());
    if (!fit.has_converged)
      throw RunError("The calibration was still improving after " +
                     std::to_string(problem.max_iterations) +
                     " iterations. Raise Study/Maximum iterations, and go on with --resume.");
    pool.expect_further_runs(0);
    compare_with_tests(fit.point);
    require_explanation();
    report_parameters(fit, directory);
  }

private:
  const std::vector<Record> &tests;
  std::vector<std::size_t> fitted;
  LeastSquares problem;
  Values start;

  void read_bounds() {
    const auto bounds = parameters.list("Study/Bounds"), values = parameters.list("Study/Values");
    if (bounds.size() != names.size())
      parameters.fail("Study/Bounds", "give '(lowest, highest)' for each of " + join(names) +
                                          ", separated by ';'.");
    if (!values.empty() && values.size() != names.size())
      parameters.fail("Study/Values", "give a start for each of " + join(names) + ", or none.");
    for (std::size_t k = 0; k < names.size(); ++k) {
      const auto ends = split_tuple(bounds[k]);
      if (ends.size() != 2)
        parameters.fail("Study/Bounds", "cannot read '" + bounds[k] +
                                            "'. Write '(lowest, highest)', with decimal points.");
      problem.lower.push_back(to_number(names[k], ends[0], "Study/Bounds"));
      problem.upper.push_back(to_number(names[k], ends[1], "Study/Bounds"));
      const std::string current =
          parameters.is_constant(names[k]) ? names[k] : parameters.text(names[k]);
      start.push_back(to_number(names[k], values.empty() ? current : values[k], "Study/Values"));
      if (problem.lower[k] >= problem.upper[k] || start[k] < problem.lower[k] ||
          start[k] > problem.upper[k])
        parameters.fail("Study/Bounds", names[k] + " starts at " + format_number(start[k]) +
                                            ", which is not within " + bounds[k] +
                                            ". Widen the bounds, or give other Values.");
      if (tests[0].has_number(names[k]))
        parameters.fail("Study/Parameter",
                        "the Data give '" + names[k] + "' for each test, so it cannot be fitted.");
    }
  }

  Variation variation(const std::size_t test, const Values &point) const {
    Variation result;
    for (const auto &[name, value] : tests[test].entries)
      if (name != "measured")
        result.emplace_back(name, format_number(std::get<double>(value), 9));
    // Rounding lets the last, tiny steps of a search find their runs done.
    for (std::size_t k = 0; k < names.size(); ++k)
      result.emplace_back(names[k], format_number(point[k], 5));
    return result;
  }

  double relative_error(const std::size_t test, const Record &run) const {
    return result_of(run) / tests[test].number("measured") - 1;
  }

  std::vector<Values> residuals_at(const std::vector<Values> &points) {
    std::vector<Variation> variations;
    for (const Values &point : points)
      for (const std::size_t i : fitted)
        variations.push_back(variation(i, point));
    const auto runs = pool.run(variations);
    std::vector<Values> residuals(points.size());
    for (std::size_t r = 0; r < runs.size(); ++r)
      residuals[r / fitted.size()].push_back(relative_error(fitted[r % fitted.size()], runs[r]));
    return residuals;
  }

  void compare_with_tests(const Values &point) {
    std::vector<Variation> variations;
    for (std::size_t i = 0; i < tests.size(); ++i)
      variations.push_back(variation(i, point));
    const auto runs = run_and_record(variations);
    std::array<double, 2> squares{};
    for (std::size_t i = 0; i < tests.size(); ++i) {
      const bool is_fitted = std::count(fitted.begin(), fitted.end(), i) > 0;
      for (std::size_t k = 0; k + 1 < tests[i].entries.size(); ++k) {
        const std::string column = value_column(k);
        rows[i].set(column, rows[i].get(column), tests[i].unit(tests[i].entries[k].first));
      }
      rows[i].set("measured", tests[i].number("measured"), result_unit);
      rows[i].set("relative_error", relative_error(i, runs[i]));
      rows[i].set("role", is_fitted ? "fitted" : "held out");
      squares[is_fitted ? 0 : 1] += std::pow(relative_error(i, runs[i]), 2);
    }
    const double rms = std::sqrt(squares[0] / fitted.size());
    summary.set("test_variable", tests[0].entries[0].first);
    summary.set("rms_error", rms);
    answer("This is a fit, not a prediction. The root-mean-square relative error of the " +
           std::to_string(fitted.size()) + " fitted tests is " + format_number(100 * rms, 3) +
           "%.");
    if (const std::size_t n_others = tests.size() - fitted.size(); n_others > 0) {
      summary.set("rms_error_held_out", std::sqrt(squares[1] / n_others));
      answer("That of the " + std::to_string(n_others) + " others is " +
             format_number(100 * summary.number("rms_error_held_out"), 3) + "%.");
    }
  }

  /// A fit must come near the tests, and follow them better than one number for all would.
  void require_explanation() const {
    double sum = 0, squares = 0;
    bool has_conditions = false;
    for (const std::size_t i : fitted) {
      sum += 1 / tests[i].number("measured");
      squares += std::pow(tests[i].number("measured"), -2);
      has_conditions = has_conditions || variation(i, start) != variation(fitted[0], start);
    }
    const double scatter = std::sqrt(std::max(1 - sum * sum / squares / fitted.size(), 0.0));
    const double rms = summary.number("rms_error");
    // No model can do better than the scatter of repeats of one test.
    const double allowed = has_conditions ? std::clamp(0.95 * scatter, 0.05, 0.5) : scatter + 0.05;
    if (rms > allowed)
      throw RunError("The calibration explains nothing: its best fit misses the tests by " +
                     format_number(100 * rms, 3) + "%, and one value for all of them by " +
                     format_number(100 * scatter, 3) +
                     "%. Check the units of the Data, widen the Bounds, or fit other parameters.");
  }

  void report_parameters(const LeastSquares::Fit &fit, const OutputDirectory &directory) {
    std::vector<Record> table;
    std::vector<std::string> doubts;
    for (std::size_t k = 0; k < names.size(); ++k) {
      const double value = fit.point[k], error = fit.standard_errors[k];
      const double range = problem.upper[k] - problem.lower[k];
      table.push_back({{{"parameter", names[k]}, {"value", value}, {"standard_error", error}}});
      for (std::size_t j = 0; j < names.size(); ++j) {
        table.back().set("correlation with " + names[j], fit.correlations(k, j));
        if (j > k && std::abs(fit.correlations(k, j)) > 0.99)
          doubts.push_back("the data cannot tell " + names[k] + " and " + names[j] +
                           " apart (correlation " + format_number(fit.correlations(k, j), 4) +
                           "). Fix one of them, or add other tests");
      }
      const std::string unit = unit_of(names[k]).value_or("");
      table.back().set("unit", unit);
      if (error > range / 2)
        doubts.push_back("the data do not determine " + names[k] + " within its bounds");
      if (std::min(value - problem.lower[k], problem.upper[k] - value) <
          std::min(0.005 * range, 0.005 * std::abs(value) + 1e-6 * range))
        doubts.push_back(names[k] + " is at a bound, where its standard error means little");
      summary.set("fitted " + names[k], value, unit);
      summary.set("standard_error " + names[k], error, unit);
      answer("  " + names[k] + " = " +
             (std::isinf(error)
                  ? describe_value(names[k], value, 5) + ", with no standard error"
                  : format_number(value, 5) + " +- " + describe_value(names[k], error, 2)));
    }
    summary.set("result", fit.point[0], unit_of(names[0]).value_or(""));
    summary.set("warnings", join(doubts, ". "));
    for (const std::string &doubt : doubts)
      log.print("Warning: " + doubt + ".");
    directory.write_table("fit.csv", table);
  }
};

EMBRITTLE_REGISTER(Study, Calibration, "calibration",
                   "fits the Parameters, within Bounds, to the Data.")
} // namespace
} // namespace Embrittle
