#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace Embrittle {

/// Named values in order, with their units: a row of a CSV file, or a flat JSON object. Nothing
/// here communicates.
class Record {
public:
  /// Nothing, a number or a text.
  using Value = std::variant<std::monostate, double, std::string>;

  /// Replaces the value of that name, or appends it. It keeps any unit that it has.
  void set(const std::string &name, Value value);
  /// Likewise, with a unit that is spelt as in a case file, such as "MPa sqrt(m)". It goes to
  /// units.json, and studies convert their values to it. Give it with an empty value too.
  void set(const std::string &name, Value value, const std::string &unit);
  /// Sets all values of another, with their units.
  void set_all(const Record &other);
  /// Empty for a pure number, a text, or a name that it lacks.
  std::string unit(const std::string &name) const;
  /// Nothing if there is no value of that name.
  Value get(const std::string &name) const;
  /// Whether a number has that name.
  bool has_number(const std::string &name) const { return get(name).index() == 1; }
  /// Whether anything has that name, even if its value is nothing.
  bool has_key(const std::string &name) const;
  /// Throws std::bad_variant_access unless a number has that name.
  double number(const std::string &name) const { return std::get<double>(get(name)); }

  /// Throws std::bad_variant_access unless a text has that name.
  std::string text(const std::string &name) const { return std::get<std::string>(get(name)); }

  static constexpr int usual_digits = 12; ///< significant, in the files
  static constexpr int time_digits = 15;  ///< for values in s
  static constexpr int all_digits = 17;   ///< enough to read a double back exactly
  /// A short pulse late in a long run needs more than the `usual` digits of any other value.
  int digits_of(const std::string &name, int usual = usual_digits) const;
  /// The names, as one line with its end.
  std::string csv_header() const;
  /// The values, as one line with its end. Nothing, or a number that is not finite, leaves its cell
  /// empty.
  std::string csv_row() const;
  /// Without the units. Numbers that are not finite become null.
  std::string json(int digits = usual_digits) const;
  /// Reads what json() wrote. Throws std::runtime_error for anything else.
  static Record from_json(const std::string &json);

  std::vector<std::pair<std::string, Value>> entries; ///< in the order of their first set()
  std::map<std::string, std::string> units = {};      ///< of those that have one
};

/// The number, if there is one.
inline Record::Value or_nothing(const std::optional<double> &value) {
  return value ? Record::Value(*value) : Record::Value();
}

/// Every name that some row has, with its unit and no value. There must be a row at least.
Record columns_of(const std::vector<Record> &rows);

/// A header with those, and the rows. There must be one at least. Not
/// collective.
std::string csv_table(const std::vector<Record> &rows);

} // namespace Embrittle
