#pragma once

#include <optional>
#include <string>

namespace Embrittle {

/// If `text` is a plain number with a unit, such as "210 GPa", its value in `target_unit`.
/// Without a target, the value in the unit in which formulas see a constant of that kind.
/// Throws InputError for a unit of another kind.
std::optional<double> convert_quantity(const std::string &text,
                                       const std::optional<std::string> &target_unit);

} // namespace Embrittle
