#include <embrittle/studies/study.h>

#include "result_kind.h"
#include "study_values.h"

#include <numeric>

namespace Embrittle {
namespace {

class Sweep : public Study {
public:
  explicit Sweep(const StudyContext &context) : Study(context) {
    const std::string text = parameters.text("Study/Values");
    if (names.empty())
      parameters.fail_as_missing("Study/Parameter");
    const auto axes = names.size() == 1 ? std::vector{text} : split(text, '|');
    if (axes.size() == names.size())
      combine(axes);
    else
      for (const std::string &tuple : split(text, ';'))
        add_tuple(tuple);
    if (variations.empty())
      parameters.fail_as_missing("Study/Values");
    for (const Variation &variation : variations)
      for (const auto &[name, value] : variation)
        if (parameters.is_constant(name) || is_number_for(name, value))
          to_number(name, value, "Study/Values"); // to refuse units that are in doubt
  }

  std::vector<Variation> first_runs() const override { return variations; }

  void execute(const OutputDirectory & /*directory*/) override {
    const auto results = run_and_record(variations);
    for (std::size_t i = 0; i < results.size(); ++i) {
      const Record &run = results[i];
      std::string line = describe(variations[i]) + ": " + describe_status(run);
      if (run.has_number(result_name))
        line += ", " + result_name + " = " +
                format_quantity(run.number(result_name), run.unit(result_name));
      if (const auto ratio = area_reduction_ratio(results, i)) {
        rows[i].set("area_reduction_ratio", *ratio, "");
        line += "; its reduction of area is " + format_number(*ratio, 3) + " of that in air";
      }
      answer(line + remark_on(run));
    }
  }

private:
  static constexpr std::size_t max_runs = 100000;
  std::vector<Variation> variations;

  bool is_number_for(const std::string &path, const std::string &value) const {
    const std::string unit = unit_of(path).value_or("");
    return !unit.empty() && (parameters.bare_unit(value) == unit ||
                             value.find_first_not_of("0123456789.") == value.npos);
  }

  /// Of a bar that broke with hydrogen, over the run without that differs from it in one value.
  std::optional<double> area_reduction_ratio(const std::vector<Record> &results,
                                             const std::size_t i) const {
    const auto has_broken = [](const Record &run) {
      return run.has_number("area_reduction") && run.has_number("failure_time");
    };
    const auto is_in_air = [](const Record &run) {
      return !run.has_number("final_mean_hydrogen") || run.number("final_mean_hydrogen") == 0;
    };
    for (std::size_t k = 0; k < results.size() && has_broken(results[i]) && !is_in_air(results[i]);
         ++k)
      if (has_broken(results[k]) && is_in_air(results[k]) &&
          std::inner_product(variations[i].begin(), variations[i].end(), variations[k].begin(), 0,
                             std::plus<>(), std::not_equal_to<>()) == 1)
        return results[i].number("area_reduction") / results[k].number("area_reduction");
    return std::nullopt;
  }

  std::string remark_on(const Record &run) const {
    const Record::Value peak_kind = run.get("peak_kind");
    if (run.get("verdict") == Record::Value("open") && peak_kind != Record::Value("lower bound"))
      return " (stopped at its " + run.text("ended_by") + ", before the End time)";
    if (peak_kind == Record::Value("lower bound") && !result_kind->is_of_crack_start())
      return " (the peak is a lower bound)";
    if (peak_kind == Record::Value("still rising") && result_name == "peak_force")
      return " (still rising)";
    return "";
  }

  void combine(const std::vector<std::string> &axes) {
    variations = {{}};
    for (std::size_t k = 0; k < names.size(); ++k) {
      const auto values = split(axes[k], ';');
      if (values.size() * variations.size() > max_runs)
        parameters.fail("Study/Values", "a sweep may have " + std::to_string(max_runs) +
                                            " runs. Give fewer values.");
      std::vector<Variation> longer;
      for (const Variation &start : variations)
        for (const std::string &value : values)
          longer.emplace_back(start).emplace_back(names[k], value);
      variations = longer;
    }
  }

  void add_tuple(const std::string &tuple) {
    const auto values = split_tuple(tuple);
    if (values.size() != names.size())
      parameters.fail("Study/Values",
                      "'" + tuple + "' does not give a value to each of " + join(names) +
                          ". Write 'a; b | c; d' for all combinations, or '(a, c); (b, d)'.");
    variations.emplace_back();
    for (std::size_t k = 0; k < names.size(); ++k)
      variations.back().emplace_back(names[k], values[k]);
  }
};

EMBRITTLE_REGISTER(Study, Sweep, "sweep", "a run for each of the Values.")
} // namespace
} // namespace Embrittle
