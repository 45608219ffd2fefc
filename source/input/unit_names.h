#pragma once

#include <embrittle/base/errors.h>
#include <embrittle/input/units.h>

namespace Embrittle {

inline bool is_unit(const std::string &text) {
  return convert_quantity("1 " + text, std::nullopt).has_value();
}

/// Whether `unit` is known, and of the same kind as `other`.
inline bool measures(const std::string &unit, const std::string &other) {
  try {
    return convert_quantity("1 " + unit, other).has_value();
  } catch (const InputError &) {
    return false;
  }
}

inline const std::string stress_intensity_unit = "MPa m^0.5";

} // namespace Embrittle
