#pragma once

// What the name of a Study/Result says about it.

#include <embrittle/output/record.h>

#include <boost/algorithm/string.hpp>

namespace Embrittle {

/// Whether it is taken when a crack starts, and not at failure.
inline bool is_of_crack_start(const std::string &result) {
  return boost::contains(result, "crack_start");
}

/// "gas_pressure" for "failure_gas_pressure".
inline std::string load_key(const std::string &result) {
  std::string name = result;
  for (const char *event : {"failure_", "crack_start_", "peak_"})
    if (boost::starts_with(name, event))
      name.erase(0, std::string(event).size());
  return name;
}

inline std::string load_name(const std::string &result) {
  return boost::replace_all_copy(load_key(result), "_", " ");
}

/// Empty if the result is no load.
inline std::string load_unit(const std::string &result, const Record &run) {
  if (boost::contains(result, "force"))
    return run.has_key("force_unit") ? run.text("force_unit") : "N";
  if (boost::contains(result, "stress_intensity"))
    return "MPa sqrt(m)";
  if (boost::contains(result, "displacement"))
    return "mm";
  const bool is_stress = boost::contains(result, "pressure") ||
                         boost::contains(result, "traction") || result == "net_strength";
  return is_stress ? "MPa" : "";
}

} // namespace Embrittle
