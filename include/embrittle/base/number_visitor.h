#pragma once

#include <functional>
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

} // namespace Embrittle
