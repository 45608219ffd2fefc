#pragma once

#include <embrittle/base/errors.h>
#include <embrittle/input/units.h>

namespace Embrittle {

/// Whether `unit` is known, and of the same kind as `other`.
inline bool measures(const std::string &unit, const std::string &other) {
  try {
    return convert_quantity("1 " + unit, other).has_value();
  } catch (const InputError &) {
    return false;
  }
}

/// For a text that may as well be a name. A power alone is none, as W is the width in "a/W".
inline bool is_unit(const std::string &text) {
  return convert_quantity("1 " + text, std::nullopt).has_value() && !measures(text, "W");
}

inline const std::string stress_intensity_unit = "MPa m^0.5";

} // namespace Embrittle
