#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <string>

namespace Embrittle {

/// Reads or overwrites a named number, so that one list serves to save and to restore.
using NumberVisitor = std::function<void(const std::string &name, double &value)>;

/// Hands a count or a flag to `visit` as a double, and takes back what it leaves. Not collective.
template <typename Number>
void visit_as_double(const NumberVisitor &visit, const std::string &name, Number &number) {
  auto value = static_cast<double>(number);
  visit(name, value);
  number = static_cast<Number>(value);
}

/// Likewise for a number that may be missing, which a checkpoint holds as infinity.
inline void visit_optional(const NumberVisitor &visit, const std::string &name,
                           std::optional<double> &number) {
  double value = number.value_or(HUGE_VAL);
  visit(name, value);
  number = std::isinf(value) ? std::nullopt : std::optional(value);
}

} // namespace Embrittle
