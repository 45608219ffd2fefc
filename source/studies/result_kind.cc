#include "result_kind.h"

#include <embrittle/base/text.h>

#include "input/unit.h"

#include <boost/algorithm/string/replace.hpp>

namespace Embrittle {

ResultKind::ResultKind(std::string key, const Record &run)
    : name(std::move(key)), unit(run.unit(name)) {
  std::vector<std::string> loads = split(run.text("loads"), ';');
  loads.insert(loads.end(), {"force", "displacement", "stress_intensity", "net_strength"});
  for (const std::string &each : loads)
    for (const std::string event :
         {"", "crack_start_", "failure_", "last_held_", "final_", "peak_"})
      load = name == event + each ? each : load;
}

std::string ResultKind::words() const {
  return boost::replace_all_copy(load.empty() ? name : load, "_", " ");
}

std::string ResultKind::describe(const double value) const {
  return unit == "s" ? describe_time(value) : format_quantity(value, unit, 4);
}

std::string ResultKind::describe_at(const double value, const std::string &preposition) const {
  return (is_life() ? preposition + " " : "at a " + words() + " of ") + describe(value);
}

std::string ResultKind::unit_for(const std::string &written) const {
  return !load.empty() && unit == "N/mm" && measures(written, "N") ? "N" : unit;
}

void declare_service_load(Parameters &parameters) {
  parameters.declare_text(
      "Study/Service load", "",
      "The load or the life that the part must withstand, as a value of the Result. A critical "
      "flaw is found for it. A sample fails if its Result is below it.");
}

std::optional<double> service_load(const Parameters &parameters, const ResultKind &result) {
  const std::string path = "Study/Service load", text = parameters.text(path);
  if (text.empty())
    return std::nullopt;
  const std::string unit = result.unit_for(parameters.bare_unit(text).value_or(""));
  // A plugin's result may have no unit on record.
  return parameters
      .parse(path, text, unit.empty() ? parameters.bare_unit(text) : unit, Range::positive())
      .at_time(0);
}

} // namespace Embrittle
