#include <embrittle/base/errors.h>
#include <embrittle/input/encoding.h>
#include <embrittle/simulation/progress.h>
#include <embrittle/studies/study.h>

#include "distribution.h"
#include "result_names.h"
#include "service_load.h"

namespace Embrittle {
namespace {

/// Runs a case at samples of its uncertain inputs, which are independent.
class Sampling : public Study {
public:
  static void declare_parameters(Parameters &parameters) {
    declare_service_load(parameters);
    parameters.declare_integer("Study/Samples", "64", Range::closed(4, 1e5),
                               "How many runs a sampling has. A power of two is best. To add more, "
                               "raise it and resume.");
    parameters.declare_integer("Study/Seed", "1", Range::non_negative(),
                               "Another number gives other samples.");
  }

  explicit Sampling(const StudyContext &context)
      : Study(context), service(service_load(parameters)),
        is_about_start(!service && parameters.choice("Study/Criterion") == "crack start") {
    asks_for_failure_load = true;
    const std::vector<std::string> laws =
        split(plain_punctuation(parameters.text("Study/Values")), ';');
    if (names.empty())
      parameters.fail_as_missing("Study/Parameter");
    if (laws.size() != names.size())
      parameters.fail("Study/Values", "give a distribution to each of " + join(names) +
                                          ", as in 'normal(60, 8); uniform(1, 3)'.");
    const std::string stop = parameters.choice("Time/Stop at");
    if (!service && (stop == "peak" || (stop == "crack start" && !is_about_start)))
      parameters.fail("Time/Stop at", "runs would end before it is known whether they hold. Remove "
                                      "this line, or give a Study/Service load.");
    if (is_about_start)
      pool.defaults.push_back({"Time/Stop at", "crack start", {"the study", "", true}});

    const auto points = sobol_points(parameters.integer("Study/Samples"), names.size(),
                                     parameters.integer("Study/Seed"));
    variations.resize(points.size());
    for (std::size_t k = 0; k < names.size(); ++k) {
      const Quantile quantile = read_law(names[k], laws[k]);
      for (std::size_t i = 0; i < points.size(); ++i)
        variations[i].emplace_back(names[k], format_number(quantile(points[i][k]), 6));
    }
  }

  std::vector<Variation> first_runs() const override { return variations; }

  void execute(const OutputDirectory &directory) override {
    const std::vector<Record> runs = run_and_record(variations);
    std::vector<double> failures, results;
    for (std::size_t i = 0; i < runs.size(); ++i) {
      require_success(runs[i]); // to leave it out would bias the probability
      failures.push_back(fails(runs[i]) ? 1 : 0);
      rows[i].set("fails", failures.back());
      if (runs[i].has_number(result_name))
        results.push_back(load_unit(result_name, runs[i]).empty()
                              ? runs[i].number(result_name)
                              : std::abs(runs[i].number(result_name)));
    }
    report_probability(std::count(failures.begin(), failures.end(), 1.0));
    const auto [lowest, highest] = std::minmax_element(results.begin(), results.end());
    if (results.size() == runs.size() && *highest - *lowest > 1e-6 * std::abs(*highest)) {
      report_spread(results);
      rank_inputs(results, result_name, directory);
    } else {
      rank_inputs(failures, "failure", directory);
    }
  }

private:
  std::optional<double> service;
  bool is_about_start;
  std::vector<Variation> variations;

  Quantile read_law(const std::string &name, const std::string &text) const {
    Quantile quantile = read_distribution(text, [&](const std::string &argument) {
      return to_number(name, argument, "Study/Values");
    });
    if (!quantile)
      parameters.fail("Study/Values",
                      "cannot read '" + text +
                          "'. Write normal(mean, deviation), lognormal(mean, " +
                          "deviation), uniform(low, high), triangular(low, likeliest, high) or " +
                          "weibull(scale, shape), with a spread above zero.");
    return quantile;
  }

  bool counts_cycles() const { return boost::starts_with(result_name, "cycles_to_"); }
  bool counts_time() const { return boost::ends_with(result_name, "_time"); }

  /// As in "at a pressure of 10 MPa".
  std::string describe_service() const {
    if (!service)
      return "by the End time";
    if (counts_cycles() || counts_time())
      return "within " +
             (counts_time() ? describe_time(*service) : format_number(*service) + " cycles");
    return "at a " + load_name(result_name) + " of " +
           trim(format_number(*service, 4) + " " + load_unit(result_name, rows[0]));
  }

  bool fails(const Record &run) const {
    if (!service)
      return run.has_number("failure_time") ||
             (is_about_start && run.has_number("crack_start_time"));
    // A run that held beyond the service load has no load at failure, and needs none.
    const std::string borne = counts_cycles() ? "cycles"
                              : counts_time() ? "time"
                                              : "peak_" + load_key(result_name);
    if (!run.has_number(result_name) && run.has_number(borne) && run.number(borne) >= *service)
      return false;
    if (result_name == "peak_force" && run.text("peak_kind") == "still rising" &&
        run.number("peak_force") < *service)
      throw RunError("The force of " + run.text("run") + " was still rising below the Service " +
                     "load. Let the runs go on for longer.");
    return std::abs(result_of(run)) < *service;
  }

  void report_probability(const std::size_t n_failed) {
    const std::size_t n = rows.size();
    const auto [low, high] = probability_interval(n_failed, n);
    const auto percent = [](const double share) { return format_number(100 * share, 3) + "%"; };
    summary.set("result", static_cast<double>(n_failed) / n);
    summary.set("probability_low", low);
    summary.set("probability_high", high);
    summary.set("service_load", or_nothing(service));
    summary.set("load_unit", load_unit(result_name, rows[0]));
    const bool is_start = service ? is_of_crack_start(result_name) : is_about_start;
    summary.set("event", is_start ? "crack_start" : "failure");
    answer("The probability of " + std::string(is_start ? "a crack " : "failure ") +
           describe_service() + " is " + percent(summary.number("result")) + ": " +
           std::to_string(n_failed) + " of " + std::to_string(n) +
           " samples. With 95% confidence " + "it is between " + percent(low) + " and " +
           percent(high) + ".");
  }

  void report_spread(std::vector<double> results) {
    std::sort(results.begin(), results.end());
    const auto level = [&](const std::string &key, const double share) {
      const double position =
          std::clamp(share * results.size() - 0.5, 0.0, results.size() - 1.000001);
      const auto below = static_cast<std::size_t>(position);
      summary.set(key, results[below] + (position - below) * (results[below + 1] - results[below]));
      return trim(format_number(summary.number(key), 4) + " " + load_unit(result_name, rows[0]));
    };
    std::string line = "The median of " + result_name + " is " + level("median", 0.5);
    line += ", and 90% of the samples are between " + level("percentile_5", 0.05);
    answer(line + " and " + level("percentile_95", 0.95) + ".");
  }

  void rank_inputs(const std::vector<double> &outcomes, const std::string &outcome,
                   const OutputDirectory &directory) {
    std::vector<Record> table;
    for (std::size_t k = 0; k < names.size(); ++k) {
      std::vector<double> inputs;
      for (const Variation &variation : variations)
        inputs.push_back(std::stod(variation[k].second));
      const double correlation = rank_correlation(inputs, outcomes);
      // Fisher's interval, with the variance that Fieller, Hartley and Pearson found for ranks.
      const double margin = 1.96 * std::sqrt(1.06 / (inputs.size() - 3));
      const double middle = std::atanh(std::clamp(correlation, -0.999999, 0.999999));
      table.push_back({{{"parameter", names[k]},
                        {"rank_correlation", correlation},
                        {"low", std::min(std::tanh(middle - margin), correlation)},
                        {"high", std::max(std::tanh(middle + margin), correlation)}}});
    }
    const auto weight = [](const Record &row) { return std::abs(row.number("rank_correlation")); };
    std::stable_sort(table.begin(), table.end(),
                     [&](const Record &a, const Record &b) { return weight(a) > weight(b); });
    if (weight(table[0]) == 0)
      return;
    directory.write("ranking.csv", csv_table(table));
    summary.set("ranked_by", outcome);
    std::vector<std::string> parts;
    for (const Record &row : table)
      parts.push_back(
          row.text("parameter") + " (" +
          format_number(std::round(100 * row.number("rank_correlation")) / 100) +
          (row.number("low") * row.number("high") < 0 ? ", which may be chance)" : ")"));
    answer("By their rank correlation with " + outcome + ", the inputs are: " + join(parts) + ".");
  }
};

EMBRITTLE_REGISTER(
    Study, Sampling, "sampling",
    "the probability of failure, and which inputs matter, from Sobol's points in the "
    "distributions that Values gives.")
} // namespace
} // namespace Embrittle
