#pragma once

#include <string>
#include <variant>
#include <vector>

namespace Embrittle {

/// Named values in order: a row of a CSV file, or a flat JSON object.
class Record {
public:
  /// Nothing, a number or a text.
  using Value = std::variant<std::monostate, double, std::string>;

  /// Replaces the value of that name, or appends it.
  void set(const std::string &name, Value value);
  /// Nothing if there is no value of that name.
  Value get(const std::string &name) const;
  double number(const std::string &name) const { return std::get<double>(get(name)); }

  std::string csv_header() const;
  std::string csv_row() const;
  std::string json() const;

  std::vector<std::pair<std::string, Value>> entries;
};

} // namespace Embrittle
