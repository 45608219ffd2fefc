#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/parameters.h>

#include "encoding.h"
#include "measured_histories.h"
#include "named_constants.h"
#include "quotes.h"
#include "typed_paths.h"

namespace Embrittle {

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
  const bool adds = target.declaration.path == "Constants";
  if (earlier && !origin.is_override && !adds)
    warn(path, "set twice, before at " + earlier->description + ". The later value is used.");
  // Quotes from a word processor belong to no path.
  const bool is_kept = target.declaration.is_verbatim && trim(value).rfind("\u201C", 0) != 0;
  target.value = unquoted(trim(is_kept ? value : plain_punctuation(value)));
  if (adds)
    lines_of_constants.emplace_back(where(path), target.value);
}

void Parameters::derive(const std::string &path, const std::string &value,
                        const std::string &source) {
  Entry &target = entries[find(path).value()];
  target.value = value;
  target.origin = {where(source), ""};
  target.is_derived = true;
}

void Parameters::read_tables() {
  const auto histories = std::make_shared<MeasuredHistories>();
  const auto tabulated = files("Tables");
  for (std::size_t number = 0; number < tabulated.size(); ++number)
    histories->read(*this, tabulated[number], number);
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
    const bool was_read = checked.was_read; // as the Constants and the Tables were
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
    checked.was_read = was_read;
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
  static const std::map<std::string, double> none;
  const std::map<std::string, double> &known = constants ? constants->values : none;
  FormulaUnit result;
  const std::string text = convert_units(path, part, rules, result);
  Expression value(text, known, rules);
  if (!value.depends_on("t"))
    return value;
  time_dependent.emplace(part, value);
  rules.fields = value.fields();
  for (FieldVariable &field : rules.fields)
    for (std::size_t i = 1; i < field.typical_values.size(); ++i) {
      std::swap(field.typical_values[0], field.typical_values[i]);
      time_dependent.try_emplace(part + " at " + field.symbol + std::to_string(i), text, known,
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
