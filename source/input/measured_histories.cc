#include "measured_histories.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/table.h>
#include <embrittle/input/units.h>

namespace Embrittle {

namespace {
/// "Gas pressure (bar)" is known to formulas as Gas_pressure.
std::string name_in_formulas(const std::string &heading) {
  std::string name = trim(heading.substr(0, heading.find_first_of("([")));
  std::replace_if(
      name.begin(), name.end(),
      [](const unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return name;
}

std::vector<double> in_bare_units(const Table &table, const std::size_t index,
                                  const std::string &file,
                                  const std::optional<std::string> &target) {
  const std::string &heading = table.names[index];
  std::vector<double> values = table.column(heading);
  const std::string label = heading + (index < table.units.size() ? table.units[index] : "");
  const std::size_t start = label.find_first_of("([");
  const std::string unit =
      start == label.npos ? ""
                          : trim(label.substr(start + 1, label.find_last_of(")]") - start - 1));
  if (unit.empty() || unit == "-")
    return values;

  const std::string place = file + ", the column '" + heading + "': ";
  std::optional<double> zero, one;
  try {
    zero = convert_quantity("0 " + unit, target);
    one = convert_quantity("1 " + unit, target);
  } catch (const InputError &error) {
    throw InputError(place + error.what());
  }
  if (!one)
    throw InputError(place + "'" + unit + "' is no known unit. Correct it, or leave it out.");
  for (double &value : values)
    value = *zero + value * (*one - *zero);
  return values;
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

void MeasuredHistories::read(const std::filesystem::path &path) {
  const std::string file = path.string();
  const Table table = Table::read(path);
  const auto is_time = [](const std::string &heading) {
    const std::string name = name_in_formulas(heading);
    return name == "t" || comparable(name) == "time";
  };
  if (std::count_if(table.names.begin(), table.names.end(), is_time) != 1)
    throw InputError(file + ": exactly one column must be named 'time' or 't'. The columns are: " +
                     join(table.names) + ".");
  const std::size_t clock =
      std::find_if(table.names.begin(), table.names.end(), is_time) - table.names.begin();
  const std::vector<double> times = in_bare_units(table, clock, file, "s");
  if (const auto back = std::is_sorted_until(times.begin(), times.end()); back != times.end())
    throw InputError(file + ": the time falls from " + format_number(back[-1]) + " to " +
                     format_number(*back) + " s in row " +
                     std::to_string(back - times.begin() + 1) + ". Sort the rows by time.");

  for (std::size_t index = 0; index < table.names.size(); ++index) {
    const std::string name = name_in_formulas(table.names[index]);
    if (index == clock || name.empty())
      continue;
    const auto [column, is_new] = columns.insert({name, {file, times, {}, ""}});
    try {
      if (!is_new)
        throw InputError("'" + name + "' names a column of " + column->second.file +
                         " and another of " + file + ". Rename one.");
      column->second.values = in_bare_units(table, index, file, std::nullopt);
    } catch (const InputError &error) {
      column->second.fault = error.what();
    }
  }
}

} // namespace Embrittle
