#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/encoding.h>
#include <embrittle/input/parameters.h>

#include "measured_histories.h"
#include "quotes.h"
#include "table_columns.h"
#include "typed_paths.h"
#include "unit_names.h"

#include <boost/algorithm/string/predicate.hpp>

#include <regex>

namespace Embrittle {
namespace {
bool is_identifier(const std::string &name) {
  return !name.empty() && std::isdigit(static_cast<unsigned char>(name[0])) == 0 &&
         std::all_of(name.begin(), name.end(), [](const unsigned char letter) {
           return std::isalnum(letter) != 0 || letter == '_';
         });
}

/// The unit that follows the number; empty if there is none.
std::string unit_after_number(const std::string &value) {
  char *rest = nullptr;
  std::strtod(value.c_str(), &rest);
  return is_unit(trim(rest)) ? trim(rest) : "";
}

/// Constants lose their units, and these would then go wrong in silence.
void warn_of_lost_units(const Parameters &parameters,
                        const std::map<std::string, std::string> &units) {
  std::string energy, gas_constant;
  for (const auto &[name, unit] : units) {
    if (unit.empty())
      continue;
    energy = measures(unit, "kJ/mol") ? name : energy;
    gas_constant = measures(unit, "J/(mol K)") ? name : gas_constant;
    const bool is_difference = boost::starts_with(name, "dT") || boost::istarts_with(name, "delta");
    if (is_difference && measures(unit, "K") && convert_quantity("0 " + unit, "K") != 0.0)
      parameters.warn("Constants", "'" + name +
                                       "' is taken for a temperature, in K from absolute " +
                                       "zero. Write a difference in K.");
  }
  if (!energy.empty() && !gas_constant.empty())
    parameters.warn("Constants", "'" + energy + "' is held in kJ/mol, and '" + gas_constant +
                                     "' in N mm/(mol K), so their ratio is 1e6 times too small. " +
                                     "For that ratio, write " + gas_constant + " = 8.314e-3.");
}

/// As in sin(a), where 'a = 45 deg'.
void warn_of_degrees(const Parameters &parameters, const std::string &path,
                     const std::string &formula, const std::map<std::string, std::string> &units) {
  for (const auto &[name, unit] : units)
    if (!unit.empty() && formula.find(name) != formula.npos && measures(unit, "deg") &&
        std::regex_search(
            formula, std::regex(R"(\b(sin|cos|tan|cot|sec|csc) *\(([^()]*[-+] *| *|\d+ *\* *))" +
                                name + R"( *([-+][^()]*|/ *\d *)?\))")))
      parameters.warn(path, "'" + name +
                                "' is held in degrees, but sin, cos and tan take radians. Write " +
                                name + " * pi / 180 in them.");
}
} // namespace

std::pair<std::string, std::string> split_assignment(const std::string &entry) {
  const std::size_t start = quoted_length(entry), colon = entry.find(':', start);
  if (colon == std::string::npos || entry.find('?', start) < colon)
    return {"", trim(entry)};
  return {unquoted(trim(entry.substr(0, colon))), trim(entry.substr(colon + 1))};
}

std::optional<std::size_t> Parameters::find(const std::string &path) const {
  const auto found = entry_numbers.find(comparable(path));
  return found == entry_numbers.end() ? std::nullopt : std::optional(found->second);
}

bool Parameters::is_declared(const std::string &path) const {
  return find(path).has_value();
}

void Parameters::set(const std::string &path, const std::string &value, const Origin &origin) {
  const auto index = find(path);
  if (!index) {
    const auto leaf = [](const std::string &p) { return comparable(p.substr(p.rfind('/') + 1)); };
    std::vector<std::string> all, misplaced;
    for (const Entry &known : entries) {
      all.push_back(known.declaration.path);
      if (leaf(all.back()) == leaf(path))
        misplaced.push_back(all.back());
    }
    throw InputError(origin.description + ": unknown parameter '" + path + "'." +
                     (misplaced.empty() ? did_you_mean(path, all)
                                        : " Did you mean '" + nearest(path, misplaced) + "'?") +
                     " --print-parameters lists them all.");
  }
  Entry &target = entries[*index];
  const auto earlier = std::exchange(target.origin, origin);
  if (earlier && !origin.is_override)
    warn(path, "set twice, before at " + earlier->description + ". The later value is used.");
  // Quotes from a word processor belong to no path.
  const bool is_kept = target.declaration.is_verbatim && trim(value).rfind("\u201C", 0) != 0;
  target.value = unquoted(trim(is_kept ? value : plain_punctuation(value)));
}

void Parameters::derive(const std::string &path, const std::string &value,
                        const std::string &source) {
  Entry &target = entries[find(path).value()];
  target.value = value;
  target.origin = {where(source), ""};
  target.is_derived = true;
}

bool Parameters::has_unit(const std::string &part) const {
  return is_constant(part) ? !constant_units.at(part).empty() : !unit_after_number(part).empty();
}

void Parameters::define(const std::string &name, const std::string &value, const Origin &origin) {
  overridden_constants.push_back({trim(name), trim(plain_punctuation(value)), origin});
}

void Parameters::evaluate_constants() {
  constants.clear();
  std::string all = text("Constants");
  std::replace(all.begin(), all.end(), ';', ',');
  std::vector<std::string> names, definitions;
  for (const std::string &definition : split(all, ',')) {
    const auto equals = definition.find('=');
    const std::string name = trim(definition.substr(0, equals));
    if (equals == std::string::npos || !is_identifier(name))
      fail("Constants", "'" + definition + "' is not of the form name = value. Separate " +
                            "constants with commas, and write decimals with a point.");
    if (is_reserved_name(name))
      fail("Constants", "formulas already give '" + name + "' a meaning. Choose another name.");
    if (is_constant(name))
      warn("Constants", "'" + name + "' is set twice. The later value is used.");
    std::string value = trim(definition.substr(equals + 1));
    std::string origin = where("Constants");
    for (const Definition &given : overridden_constants)
      if (given.name == name) {
        value = given.value;
        origin = given.origin.description;
      }
    constants[name] = Expression(value, constants, {origin, std::nullopt, {}, {}}).at_time(0);
    names.push_back(name);
    warn_of_degrees(*this, "Constants", value, constant_units);
    constant_units[name] = unit_after_number(value);
    definitions.push_back(join({name, value}, " = "));
  }
  for (const Definition &given : overridden_constants)
    if (!is_constant(given.name))
      throw InputError(given.origin.description + ": '" + given.name +
                       "' is not one of the Constants." + suggest(given.name, names));
  warn_of_lost_units(*this, constant_units);
  entries[find("Constants").value()].value = join(definitions);
}

void Parameters::read_tables() {
  const auto histories = std::make_shared<MeasuredHistories>();
  try {
    for (const auto &file : files("Tables"))
      report_table(histories->read(file), *this, "Tables");
  } catch (const InputError &error) {
    fail("Tables", error.what());
  }
  // Such a name keeps its meaning. A table may well have further columns, such as x.
  for (auto column = histories->columns.begin(); column != histories->columns.end();) {
    const std::string &name = column->first;
    if (is_constant(name))
      fail("Tables", "'" + name + "' is both a column and one of the Constants. Rename one.");
    column = is_reserved_name(name) ? histories->columns.erase(column) : std::next(column);
  }
  tables = histories;
}

void Parameters::validate() {
  evaluate_constants();
  if (is_declared("Tables"))
    read_tables();
  for (const Entry &checked : entries) {
    const std::string &path = checked.declaration.path;
    const Type type = checked.declaration.type;
    if (!checked.origin || (checked.value.empty() && type != Type::choice))
      continue;
    if (type == Type::choice)
      choice(path);
    else if (type == Type::integer)
      integer(path);
    else if (type == Type::number)
      number_unless_automatic(path);
    else if (type == Type::formula)
      formula(path);
    else if (type == Type::assignments)
      assignments(path);
    checked.was_read = path == "Constants" || path == "Tables";
  }
  time_dependent.clear();
}

const Parameters::Entry &Parameters::entry(const std::string &path) const {
  const auto index = find(path);
  if (!index)
    throw std::logic_error("The parameter '" + path + "' is read but was never declared.");
  return entries[*index];
}

const Parameters::Entry &Parameters::read(const std::string &path) const {
  const Entry &found = entry(path);
  found.was_read = true;
  return found;
}

void Parameters::fail_as_missing(const std::string &path) const {
  fail(path, "this case needs a value. Set it. " + entry(path).declaration.description);
}

std::string Parameters::where(const std::string &path) const {
  const Entry &found = entry(path);
  return (found.origin ? found.origin->description + ": " : "") + found.declaration.path;
}

void Parameters::fail(const std::string &path, const std::string &message) const {
  throw InputError(where(path) + ": " + message);
}

void Parameters::warn(const std::string &path, const std::string &message) const {
  const std::string warning = where(path) + ": " + message;
  if (said.insert(warning).second)
    collected_warnings.push_back(warning);
}

void Parameters::note(const std::string &path, const std::string &message) const {
  if (const std::string text = where(path) + ": " + message; said.insert(text).second)
    collected_notes.push_back(text);
}

std::vector<std::string> Parameters::warnings(const bool with_unread) const {
  std::vector<std::string> all = collected_warnings;
  for (const Entry &unread : entries)
    if (with_unread && !unread.was_read && unread.value != unread.declaration.default_value)
      all.push_back(where(unread.declaration.path) + ": has no effect in this case.");
  return all;
}

std::optional<double> Parameters::number_if_set(const std::string &path) const {
  return text(path).empty() ? std::nullopt : std::optional(number(path));
}

std::string Parameters::text(const std::string &path) const {
  return read(path).value;
}

std::vector<std::string> Parameters::list(const std::string &path) const {
  return split(text(path), ';');
}

std::vector<std::filesystem::path> Parameters::files(const std::string &path) const {
  return typed_paths(text(path), directory_of(path));
}

std::string Parameters::choice(const std::string &path) const {
  const Entry &found = read(path);
  for (const std::string &candidate : found.declaration.choices)
    if (comparable(candidate) == comparable(found.value))
      return candidate;
  fail(path, "'" + found.value + "' is unknown." + suggest(found.value, found.declaration.choices));
}

unsigned int Parameters::integer(const std::string &path) const {
  const double value = number(path);
  if (value != std::round(value) || value > std::numeric_limits<unsigned int>::max())
    fail(path, "the value " + format_number(value) + " must be a whole number below 4e9.");
  return static_cast<unsigned int>(value);
}

double Parameters::number(const std::string &path) const {
  return formula(path).at_time(0);
}

std::optional<double> Parameters::number_unless_automatic(const std::string &path) const {
  const Entry &found = read(path);
  if (found.declaration.default_value == "automatic" && comparable(found.value) == "automatic")
    return std::nullopt;
  return number(path);
}

Expression Parameters::formula(const std::string &path) const {
  const Entry &found = read(path);
  if (found.value.empty())
    fail_as_missing(path);
  return parse_declared(found.declaration, found.value);
}

std::vector<Assignment> Parameters::assignments(const std::string &path) const {
  std::vector<Assignment> result;
  for (const std::string &item : list(path)) {
    const auto [key, value] = split_assignment(item);
    result.push_back({key, parse_declared(entry(path).declaration, value)});
  }
  return result;
}

Expression Parameters::parse_declared(const Declaration &declaration,
                                      const std::string &part) const {
  Expression value =
      parse(declaration.path, part, declaration.unit, declaration.range, declaration.variables);
  if (value.is_constant() && !value.is_zero() && !declaration.usual.contains(value.at_time(0)))
    warn(declaration.path, format_number(value.at_time(0)) + " " + declaration.unit +
                               " looks like a value in another unit. A bare number is in " +
                               declaration.unit + "; write any other unit after the number.");
  return value;
}

Expression Parameters::parse(const std::string &path, const std::string &part,
                             const std::optional<std::string> &unit, const Range range,
                             const Variables &variables) const {
  Expression::Rules rules = {where(path), unit, range, variables, tables};
  // A part that may use neither space nor time is read once, as a number.
  if (variables != no_variables)
    rules.fields = entry(path).declaration.fields;
  // Constants hold a stress intensity in MPa sqrt(mm), so that K^2 / E is an energy per area.
  std::map<std::string, double> known = constants;
  if (unit == "MPa sqrt(m)")
    for (const auto &[name, written] : constant_units)
      if (!written.empty() && measures(written, stress_intensity_unit))
        known[name] /= std::sqrt(1000.);
  Expression value(part, known, rules);
  warn_of_degrees(*this, path, part, constant_units);
  if (!value.depends_on("t"))
    return value;
  time_dependent.emplace(part, value);
  rules.fields = value.fields();
  for (FieldVariable &field : rules.fields)
    for (std::size_t i = 1; i < field.typical_values.size(); ++i) {
      std::swap(field.typical_values[0], field.typical_values[i]);
      time_dependent.try_emplace(part + " at " + field.symbol + std::to_string(i), part, known,
                                 rules);
    }
  if (tables && is_declared("Time/End time") && !entry("Time/End time").value.empty())
    for (const auto &[name, column] : tables->columns)
      if (value.depends_on(name) && column.times.back() < (1 - 1e-9) * number("Time/End time"))
        warn("Tables", column.file + " ends at t = " + format_number(column.times.back()) +
                           " s, before the End time. Its last values hold from then on.");
  return value;
}

std::vector<Expression> Parameters::formulas_of_time() const {
  std::vector<Expression> formulas;
  for (const auto &known : time_dependent)
    formulas.push_back(known.second);
  return formulas;
}

std::vector<Parameters::Declaration> Parameters::declarations() const {
  std::vector<Declaration> all;
  for (const Entry &known : entries)
    all.push_back(known.declaration);
  return all;
}

std::vector<std::string> Parameters::constant_names() const {
  std::vector<std::string> names;
  for (const auto &constant : constants)
    names.push_back(constant.first);
  return names;
}

std::filesystem::path Parameters::directory_of(const std::string &path) const {
  return entry(path).origin.value_or(Origin()).directory;
}

std::optional<std::string> Parameters::value_in_use(const std::string &path) const {
  const Entry &found = entry(path);
  if (found.is_derived || (!found.was_read && !found.origin))
    return std::nullopt;
  if (found.declaration.type != Type::files)
    return found.value;
  std::vector<std::string> absolute;
  for (const auto &file : files(path)) {
    const std::string name = simplified(std::filesystem::absolute(file));
    absolute.push_back(name.find_first_of(";()") == name.npos ? name : '"' + name + '"');
  }
  return join(absolute, "; ");
}

} // namespace Embrittle
