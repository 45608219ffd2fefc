// The part of Parameters that knows the Constants, and their units.

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/parameters.h>

#include "encoding.h"
#include "formula_tree.h"
#include "measured_histories.h"
#include "named_constants.h"

#include <boost/algorithm/string/predicate.hpp>

#include <regex>

namespace Embrittle {
namespace {
/// As it is written in `part`, or in the constant that `part` names.
std::optional<Quantity> quantity_in(const std::string &part, const NamedConstants *constants) {
  if (constants != nullptr && constants->written.count(part) > 0)
    return constants->written.at(part);
  return Quantity::read(ScannedFormula(part).text);
}

FormulaUnit unit_of_name(const std::string &name, const NamedConstants &constants,
                         const Expression::Rules &rules) {
  if (std::count(rules.variables.begin(), rules.variables.end(), name) > 0)
    return FormulaUnit::variable(Unit::of(name == "t" ? "s" : is_reserved_name(name) ? "mm" : ""));
  if (const auto constant = constants.units.find(name); constant != constants.units.end())
    return constant->second;
  if (rules.tables && rules.tables->columns.count(name) > 0)
    return FormulaUnit::variable(Unit::of(rules.tables->columns.at(name).unit));
  for (const FieldVariable &field : rules.fields)
    if (field.symbol == name)
      return FormulaUnit::variable(Unit::of(field.unit));
  return {};
}

/// Of a formula without units, such as "pi / 6" or "atan(1)".
bool is_angle_in_radians(const std::string &formula) {
  const std::set<std::string> names = ScannedFormula(formula).names;
  return names.count("pi") + names.count("asin") + names.count("acos") + names.count("atan") +
             names.count("atan2") >
         0;
}

/// A column of a table may be named in any letter case, if only one fits and nothing else has that
/// name.
std::string with_columns_as_spelt(std::string text, const NamedConstants &constants,
                                  const Expression::Rules &rules) {
  if (!rules.tables || rules.variables[3] != "t" || Quantity::read(text))
    return text;
  for (const std::string &name : ScannedFormula(text).names) {
    const auto is_field = [&](const FieldVariable &field) { return field.symbol == name; };
    std::vector<std::string> alike;
    for (const auto &column : rules.tables->columns)
      if (boost::iequals(column.first, name))
        alike.push_back(column.first);
    if (alike.size() == 1 && !is_reserved_name(name) && constants.values.count(name) == 0 &&
        std::none_of(rules.fields.begin(), rules.fields.end(), is_field))
      text = std::regex_replace(text, std::regex("\\b" + name + "\\b"), alike[0]);
  }
  return text;
}
} // namespace

bool Parameters::is_constant(const std::string &name) const {
  return constants && constants->values.count(name) > 0;
}

std::vector<std::string> Parameters::constant_names() const {
  std::vector<std::string> names;
  if (constants)
    for (const auto &constant : constants->values)
      names.push_back(constant.first);
  return names;
}

std::optional<std::string> Parameters::bare_unit(const std::string &part) const {
  const auto quantity = quantity_in(part, constants.get());
  return quantity ? std::optional(quantity->unit.bare_unit()) : std::nullopt;
}

void Parameters::check_value_for_constant(const std::string &path, const std::string &name,
                                          const std::string &value) const {
  if (const auto written = quantity_in(name, constants.get()))
    with_unit_of({name, format_number(written->number, 12) + " " + written->unit_name, ""}, value,
                 where(path));
}

double Parameters::difference(const std::string &path, const std::string &part,
                              const std::optional<std::string> &unit) const {
  const auto quantity = quantity_in(part, constants.get());
  return parse(path, part, unit).at_time(0) - (quantity ? quantity->unit.zero : 0);
}

void Parameters::define(const std::string &name, const std::string &value, const Origin &origin) {
  overridden_constants.push_back({trim(name), trim(plain_punctuation(value)), origin});
}

std::string Parameters::convert_units(const std::string &path, const std::string &written,
                                      const Expression::Rules &rules, FormulaUnit &result) const {
  if (!constants)
    return written;
  std::string part = with_columns_as_spelt(trim(written), *constants, rules);
  const ScannedFormula scanned(part);
  const auto unit_of = [&](const std::string &name) {
    return unit_of_name(name, *constants, rules);
  };
  const auto has_a_unit = [&](const std::string &name) {
    const bool is_given =
        is_constant(name) || (rules.tables && rules.tables->columns.count(name) > 0);
    return is_given && !unit_of(name).unit.is_pure();
  };
  if (std::none_of(scanned.names.begin(), scanned.names.end(), has_a_unit) ||
      Quantity::read(scanned.text) || (rules.unit && !Unit::read(*rules.unit)))
    return part;
  Expression::Rules of_syntax = rules;
  of_syntax.range = {};
  const Expression checked(part, constants->values, of_syntax);
  try {
    // A pure number may be a factor, which may well hold the unit of what it multiplies.
    if (const auto alone = constants->written.find(scanned.text);
        alone != constants->written.end() && !rules.unit.value_or("").empty())
      alone->second.in(*rules.unit);
    const ConvertedFormula converted(scanned.text, unit_of, rules.unit);
    for (const std::string &message : converted.notes)
      note(path, message);
    for (const std::string &message : converted.warnings)
      warn(path, message);
    result = converted.result;
    const bool is_accounted_for = rules.unit && result.unit.measures_like(Unit::of(*rules.unit));
    for (const std::string &name : scanned.names)
      if (!is_accounted_for && converted.text == scanned.text &&
          bare_unit(name) == stress_intensity_unit)
        note(path, "'" + name + "' is " + format_number(constants->values.at(name)) +
                       " MPa sqrt(mm) in '" + part + "'.");
    return converted.text;
  } catch (const InputError &error) {
    throw InputError(rules.origin + ": in '" + part + "', " + error.what());
  }
}

void Parameters::evaluate_constants() {
  std::vector<std::string> repeats, lines;
  const std::vector<Definition> definitions = merge_definitions(lines_of_constants, repeats);
  for (const std::string &message : repeats)
    warn("Constants", message);
  constants = std::make_shared<NamedConstants>();
  for (const Definition &original : definitions) {
    auto [name, value, origin] = original;
    for (const Override &given : overridden_constants)
      if (given.name == name) {
        origin = given.origin.description;
        value = with_unit_of(original, given.value, origin);
      }
    const Expression::Rules rules = {origin, std::nullopt, {}, {}};
    FormulaUnit unit;
    const std::string text = convert_units("Constants", value, rules, unit);
    const double number = Expression(text, constants->values, rules).at_time(0);
    if (const auto written = quantity_in(value, constants.get())) {
      constants->written.insert_or_assign(name, *written);
      unit = FormulaUnit::constant(name, written->unit);
    } else {
      constants->written.erase(name);
    }
    constants->values[name] = number;
    FormulaUnit &known = constants->units[name] =
        unit.unit.is_pure() ? FormulaUnit::plain(number) : unit;
    known.number = number;
    known.has_pi = known.has_pi || unit.has_pi || is_angle_in_radians(value);
    lines.push_back(name + " = " + value);
  }
  for (const Override &given : overridden_constants)
    if (!is_constant(given.name))
      throw InputError(given.origin.description + ": '" + given.name +
                       "' is not one of the Constants." + suggest(given.name, constant_names()));
  Entry &all = entries[find("Constants").value()];
  all.value = join(lines);
  all.was_read = true;
}

} // namespace Embrittle
