#include "table_columns.h"

#include <embrittle/base/text.h>

#include "unit_names.h"

#include <boost/algorithm/string/predicate.hpp>

namespace Embrittle {
namespace {
/// Where the brackets open that end the text; npos if none do.
std::size_t start_of_last_brackets(const std::string &text) {
  int depth = 0;
  for (std::size_t at = text.size(); at-- > 0;) {
    depth += static_cast<int>(text[at] == ')' || text[at] == ']') -
             static_cast<int>(text[at] == '(' || text[at] == '[');
    if (depth <= 0)
      return at + 1 < text.size() ? at : text.npos;
  }
  return text.npos;
}

std::pair<std::string, std::string> split_off_unit(const std::string &text) {
  if (const std::size_t start = start_of_last_brackets(text); start != text.npos) {
    const std::string name = trim(text.substr(0, start));
    if (!boost::ends_with(name, "sqrt") && !boost::ends_with(name, "^") &&
        !boost::ends_with(name, "/"))
      return {name, trim(text.substr(start + 1, text.size() - start - 2))};
  }
  for (const std::string mark : {" / ", ",", " in ", "/"})
    if (const std::size_t at = text.find(mark); at != text.npos && at > 0) {
      const std::string name = trim(text.substr(0, at)), unit = trim(text.substr(at + mark.size()));
      // The stroke of "energy kJ/m2" is a part of the unit.
      if (is_unit(unit) && (mark != "/" || !is_unit(name.substr(name.find_last_of(" _([") + 1))))
        return {name, unit};
    }
  return {text, ""};
}

/// The values of 0 and 1 in a unit.
std::array<double, 2> scale_of(const std::string &unit, std::optional<std::string> target) {
  if (!target && measures(unit, stress_intensity_unit))
    target = stress_intensity_unit;
  return {convert_quantity("0 " + unit, target).value(),
          convert_quantity("1 " + unit, target).value()};
}

bool changes_values(const std::array<double, 2> &scale) {
  return scale[0] != 0 || std::abs(scale[1] - 1) > 1e-12;
}
} // namespace

Heading::Heading(const Table &table, const std::size_t index) {
  std::tie(name, unit) = split_off_unit(table.names[index]);
  std::string below = index < table.units.size() ? table.units[index] : "";
  if (start_of_last_brackets(below) == 0)
    below = trim(below.substr(1, below.size() - 2));
  // A dash may only fill the row.
  if (!below.empty() && !(below == "-" && is_unit(unit)))
    unit = below;
  if (unit == "-" || unit == "1")
    unit.clear();
}

std::optional<std::size_t> find_column(const Table &table, const std::string &name) {
  const std::vector<std::function<bool(std::size_t)>> tests = {
      [&](const std::size_t i) { return table.names[i] == name; },
      [&](const std::size_t i) { return comparable(table.names[i]) == comparable(name); },
      [&](const std::size_t i) { return comparable(Heading(table, i).name) == comparable(name); }};
  for (const auto &matches : tests) {
    std::optional<std::size_t> found;
    for (std::size_t index = 0; index < table.names.size(); ++index)
      if (matches(index) && std::exchange(found, index))
        throw InputError(table.source + ": two columns are named '" + name + "'. Rename one.");
    if (found)
      return found;
  }
  return std::nullopt;
}

std::vector<double> converted_column(Table &table, const std::size_t index,
                                     const std::optional<std::string> &target) {
  std::vector<double> values = table.column_at(index);
  const std::string unit = Heading(table, index).unit;
  const std::string place = "the column '" + table.names[index] + "'";
  if (unit.empty())
    return values;
  if (!is_unit(unit)) {
    table.warnings.push_back(place + " is read as bare numbers, since '" + unit +
                             "' is no known unit. If that is wrong, convert it.");
    return values;
  }
  std::array<double, 2> scale{};
  try {
    scale = scale_of(unit, target);
  } catch (const InputError &error) {
    throw InputError(table.source + ", " + place + ": " + error.what());
  }
  if (!changes_values(scale))
    return values;
  for (double &value : values)
    value = scale[0] + value * (scale[1] - scale[0]);
  table.notes.push_back(place + " is converted from " + unit + ", of which 1 is " +
                        format_number(scale[1]));
  return values;
}

void check_for_unit_in_name(Table &table, const std::size_t index) {
  const auto [name, unit] = Heading(table, index);
  for (std::size_t at = 0; unit.empty() && (at = name.find_first_of(" _", at + 1)) != name.npos;)
    if (const std::string ending = name.substr(at + 1); is_unit(ending)) {
      const std::string start = name.substr(0, at);
      const bool is_part = boost::ends_with(start, "per") || boost::ends_with(start, "sqrt");
      if (!is_part && changes_values(scale_of(ending, std::nullopt)))
        table.warnings.push_back("the column '" + name + "' is read as bare numbers. If '" +
                                 ending + "' is its unit, put that in brackets.");
      return;
    }
}

void report_table(const Table &table, const Parameters &parameters, const std::string &path) {
  constexpr std::size_t most = 8;
  std::vector<std::string> parts = {"read " + std::to_string(table.n_rows()) +
                                    (table.n_rows() == 1 ? " row of " : " rows of ") +
                                    table.source};
  for (std::size_t i = 0; i < table.notes.size() && i <= most; ++i)
    parts.push_back(i < most ? table.notes[i]
                             : "and " + std::to_string(table.notes.size() - most) + " more");
  parameters.note(path, join(parts, "; ") + ".");
  for (std::size_t i = 0; i < table.warnings.size() && i < most; ++i)
    parameters.warn(path, table.source + ", " + table.warnings[i]);
}

} // namespace Embrittle
