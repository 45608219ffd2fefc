#include "measured_histories.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

#include "table_columns.h"
#include "unit_names.h"

namespace Embrittle {

namespace {
/// "Gas pressure (bar)" is known to formulas as Gas_pressure.
std::string name_in_formulas(const Table &table, const std::size_t index) {
  std::string name = Heading(table, index).name;
  std::replace_if(
      name.begin(), name.end(),
      [](const unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return name;
}

std::vector<double> in_known_unit(Table &table, const std::size_t index,
                                  const std::optional<std::string> &target) {
  if (const std::string unit = Heading(table, index).unit; !unit.empty() && !is_unit(unit))
    throw InputError(table.source + ", the column '" + table.names[index] + "': '" + unit +
                     "' is no known unit. Correct it, or leave it out.");
  return converted_column(table, index, target);
}
} // namespace

double MeasuredHistory::at(const double time) const {
  const std::size_t i = std::lower_bound(times.begin(), times.end(), time) - times.begin();
  if (i == 0 || i == times.size())
    return i == 0 ? values.front() : values.back();
  return values[i] + (values[i - 1] - values[i]) * (times[i] - time) / (times[i] - times[i - 1]);
}

Enclosure MeasuredHistory::enclose(const Interval &time) const {
  Enclosure result = {Interval::hull({at(time.lower), at(time.upper)})};
  if (time.is_point())
    return result;
  const auto slope_before = [&](const std::size_t i) {
    const double rise = i == 0 || i == times.size() ? 0 : values[i] - values[i - 1];
    return Interval::hull({rise == 0 ? 0 : rise / (times[i] - times[i - 1])});
  };
  std::size_t i = std::lower_bound(times.begin(), times.end(), time.lower) - times.begin();
  result.rate = slope_before(i);
  for (; i < times.size() && times[i] <= time.upper; ++i) {
    result.value = hull(result.value, {values[i], values[i]});
    result.rate = hull(result.rate, slope_before(i + 1));
    result.traits |= Enclosure::switches | Enclosure::bends_in_time;
  }
  result.traits |= result.rate.is(0) ? 0U : Enclosure::varies_in_time;
  result.traits |= std::isinf(result.rate.magnitude()) ? Enclosure::jumps_in_time : 0U;
  return result;
}

Table MeasuredHistories::read(const std::filesystem::path &path) {
  const std::string file = path.string();
  Table table = Table::read(path);
  std::vector<std::size_t> clocks;
  for (std::size_t index = 0; index < table.names.size(); ++index)
    if (const std::string name = name_in_formulas(table, index);
        name == "t" || comparable(name) == "time")
      clocks.push_back(index);
  if (clocks.size() != 1)
    throw InputError(file + ": exactly one column must be named 'time' or 't'. The columns are: " +
                     join(table.names) + ".");
  const std::vector<double> times = in_known_unit(table, clocks[0], "s");
  if (const auto back = std::is_sorted_until(times.begin(), times.end()); back != times.end())
    throw InputError(table.place_of(back - times.begin()) + ": the time falls from " +
                     format_number(back[-1]) + " to " + format_number(*back) +
                     " s. Sort the rows by time.");

  for (std::size_t index = 0; index < table.names.size(); ++index) {
    const std::string name = name_in_formulas(table, index);
    if (index == clocks[0] || name.empty())
      continue;
    const auto [column, is_new] = columns.insert({name, {file, times, {}, ""}});
    try {
      if (!is_new)
        throw InputError("'" + name + "' names a column of " + column->second.file +
                         " and another of " + file + ". Rename one.");
      column->second.values = in_known_unit(table, index, std::nullopt);
    } catch (const InputError &error) {
      column->second.fault = error.what();
    }
  }
  return table;
}

} // namespace Embrittle
