#include <embrittle/base/errors.h>
#include <embrittle/input/encoding.h>
#include <embrittle/studies/study.h>

#include "declared_unit.h"

namespace Embrittle {

void Study::declare_shared_parameters(Parameters &parameters) {
  parameters.declare_text("Study/Parameter", "",
                          "What the study varies: the name of a constant or the path of a "
                          "parameter. A sweep or a calibration takes several, separated by ';'.");
  parameters.declare_verbatim(
      "Study/Values", "",
      "'a; b; ...' for a sweep or a convergence study; the two ends of a "
      "search; where a calibration starts. A sweep of several parameters takes "
      "'a; b | c; d' for all combinations, or '(a, c); (b, d)' for some.");
  parameters.declare_text("Study/Result", "peak_force",
                          "The key of summary.json, or else the column of statistics.csv at the "
                          "last step, that is drawn, extrapolated or fitted.");
  parameters.declare_number("Study/Ranks per run", "automatic", "", Range::closed(1, infinity),
                            "The fewest ranks that a run gets. Automatic is 1, which runs as many "
                            "side by side as there are ranks.");
}

Study::Study(const StudyContext &context)
    : parameters(context.parameters), pool(context.pool), log(context.log),
      result_name(parameters.text("Study/Result")) {
  for (const std::string &name : parameters.list("Study/Parameter"))
    names.push_back(resolve_name("Study/Parameter", name));
}

std::string Study::resolve_name(const std::string &path, const std::string &name) const {
  std::vector<std::string> known = parameters.constant_names();
  if (parameters.is_constant(name))
    return name;
  for (const auto &declaration : parameters.declarations())
    known.push_back(declaration.path);
  std::string best = nearest(name, known);
  if (comparable(best) != comparable(name))
    parameters.fail(path, "'" + name + "' is neither a constant nor a parameter. Did you mean '" +
                              best + "'?");
  return best;
}

void Study::require_one_name() const {
  if (names.size() != 1)
    parameters.fail("Study/Parameter", "this study varies one constant or parameter. Name one.");
}

std::optional<std::string> Study::unit_of(const std::string &name) const {
  return declared_unit(parameters, name);
}

double Study::to_number(const std::string &name, const std::string &text,
                        const std::string &path) const {
  return parameters.parse(path, plain_punctuation(text), unit_of(name)).at_time(0);
}

void Study::check_result_name(const Record &available) {
  std::vector<std::string> keys;
  for (const auto &[key, value] : available.entries)
    if (!std::holds_alternative<std::string>(value))
      keys.push_back(key);
  const std::string best = nearest(result_name, keys);
  if (comparable(best) != comparable(result_name))
    parameters.fail("Study/Result",
                    "runs have no result '" + result_name + "'." + suggest(result_name, keys));
  result_name = best;
  summary.set("parameter", join(names, "; "));
  summary.set("result_name", result_name);
}

std::vector<Record> Study::run_and_record(const std::vector<Variation> &variations) {
  std::vector<Record> results = pool.run(variations);
  for (std::size_t i = 0; i < variations.size(); ++i) {
    Record &row = rows.emplace_back();
    for (std::size_t k = 0; k < variations[i].size(); ++k) {
      const auto &[name, text] = variations[i][k];
      Record::Value value = text;
      try {
        value = to_number(name, text, "Study/Values");
      } catch (const InputError &) { // a keyword or a formula stays text
      }
      row.set(k == 0 ? "value" : "value" + std::to_string(k + 1), value);
    }
    for (const auto &[name, value] : results[i].entries)
      row.set(name, value);
  }
  return results;
}

void Study::require_success(const Record &run) {
  if (run.text("status") == "error")
    throw RunError("The study needs " + run.text("run") + ", which failed: " + run.text("message"));
}

double Study::result_of(const Record &run) const {
  require_success(run);
  if (!std::holds_alternative<double>(run.get(result_name)))
    throw RunError("The study needs the " + result_name + " of " + run.text("run") +
                   ", which has none. Let the runs go on for longer, or narrow the values.");
  return run.number(result_name);
}

} // namespace Embrittle
