#include "named_constants.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

#include "formula_tree.h"

namespace Embrittle {
namespace {
bool is_identifier(const std::string &name) {
  return !name.empty() && std::isdigit(static_cast<unsigned char>(name[0])) == 0 &&
         std::all_of(name.begin(), name.end(), [](const unsigned char letter) {
           return std::isalnum(letter) != 0 || letter == '_';
         });
}

std::vector<Definition> read_definitions(const std::string &origin, std::string line) {
  std::replace(line.begin(), line.end(), ';', ',');
  std::vector<Definition> definitions;
  for (const std::string &item : split(line, ',')) {
    const auto equals = item.find('=');
    const std::string name = trim(item.substr(0, equals));
    if (equals == std::string::npos || !is_identifier(name))
      throw InputError(origin + ": '" + item + "' is not of the form name = value. Separate " +
                       "constants with commas, and write decimals with a point.");
    if (is_reserved_name(name))
      throw InputError(origin + ": formulas already give '" + name +
                       "' a meaning. Choose another name.");
    definitions.push_back({name, trim(item.substr(equals + 1)), origin});
  }
  return definitions;
}

/// Moves each definition that is used before its place to just before its first use. Those of a
/// cycle stay, and are then refused as unknown.
std::vector<Definition> in_order_of_use(const std::vector<Definition> &definitions,
                                        const std::map<std::string, std::size_t> &places) {
  enum class Mark { waiting, opened, placed };
  std::vector<Mark> marks(definitions.size());
  std::vector<std::size_t> stack(definitions.size());
  std::iota(stack.rbegin(), stack.rend(), 0);
  std::vector<Definition> ordered;
  while (!stack.empty()) {
    const std::size_t i = stack.back();
    if (marks[i] != Mark::waiting) {
      stack.pop_back();
      if (std::exchange(marks[i], Mark::placed) == Mark::opened)
        ordered.push_back(definitions[i]);
      continue;
    }
    marks[i] = Mark::opened;
    if (!Quantity::read(definitions[i].value))
      for (const std::string &name : ScannedFormula(definitions[i].value).names)
        if (const auto used = places.find(name);
            used != places.end() && marks[used->second] == Mark::waiting)
          stack.push_back(used->second);
  }
  return ordered;
}
} // namespace

std::vector<Definition>
merge_definitions(const std::vector<std::pair<std::string, std::string>> &origins_and_lines,
                  std::vector<std::string> &warnings) {
  std::vector<Definition> merged;
  std::map<std::string, std::size_t> places; // of the first definition of each name
  for (const auto &[origin, line] : origins_and_lines) {
    std::set<std::string> of_line;
    for (const Definition &definition : read_definitions(origin, line)) {
      const bool is_repeated = !of_line.insert(definition.name).second;
      if (is_repeated)
        warnings.push_back("'" + definition.name + "' is set twice. The later value is used.");
      if (const auto [place, is_new] = places.emplace(definition.name, merged.size());
          is_new || is_repeated)
        merged.push_back(definition);
      else
        merged[place->second] = {
            definition.name, with_unit_of(merged[place->second], definition.value, origin), origin};
    }
  }
  return origins_and_lines.size() > 1 ? in_order_of_use(merged, places) : merged;
}

std::string with_unit_of(const Definition &original, const std::string &value,
                         const std::string &origin) {
  const auto number = read_plain_number(value);
  const auto written = Quantity::read(original.value);
  if (!written || !number)
    return value;
  const std::string unit = written->unit.bare_unit();
  const double converted = written->in(unit);
  // Nobody varies a value this far, while the number that they see in the case stays about the
  // same.
  constexpr double same_size = 4;
  const auto is_near = [&](const double other) {
    const double ratio = *number / other;
    return ratio > 1 / same_size && ratio < same_size;
  };
  if (written->unit.zero != 0 ? std::abs(*number - written->number) < std::abs(*number - converted)
                              : is_near(written->number) && !is_near(converted))
    throw InputError(origin + ": the bare number " + value + " would be " +
                     trim(value + " " + unit) + ", but the case has " + original.name + " = " +
                     original.value + ". Write the unit after the number.");
  return trim(value + " " + unit);
}

} // namespace Embrittle
