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

  std::string text(const std::string &name) const { return std::get<std::string>(get(name)); }

  static constexpr int usual_digits = 12, time_digits = 15, all_digits = 17;
  std::string csv_header() const;
  std::string csv_row() const;
  /// Numbers that are not finite become null.
  std::string json(int digits = usual_digits) const;
  /// Reads what json() wrote. Throws std::runtime_error for anything else.
  static Record from_json(const std::string &json);

  std::vector<std::pair<std::string, Value>> entries;
};

/// A header with every name that some row has, and the rows.
std::string csv_table(const std::vector<Record> &rows);

} // namespace Embrittle
