#pragma once

#include <embrittle/input/parameters.h>

namespace Embrittle {

inline void declare_service_load(Parameters &parameters) {
  parameters.declare_text(
      "Study/Service load", "",
      "The load or the life that the part must bear, as a value of the Result. A critical "
      "flaw is found for it. A sample fails if its Result is below it.");
}

inline std::optional<double> service_load(const Parameters &parameters) {
  const std::string path = "Study/Service load", text = parameters.text(path);
  if (text.empty())
    return std::nullopt;
  return parameters.parse(path, text, std::nullopt, Range::positive()).at_time(0);
}

} // namespace Embrittle
