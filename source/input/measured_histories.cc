#include "measured_histories.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

#include "time_column.h"

namespace Embrittle {

namespace {
/// "Gas pressure (bar)" is known to formulas as Gas_pressure.
std::string name_in_formulas(std::string name) {
  std::replace_if(
      name.begin(), name.end(),
      [](const unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return name;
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

void MeasuredHistories::declare_parameters(Parameters &parameters) {
  parameters.declare_files(
      "Tables", "CSV files of measured histories, separated by ';', each with a column of "
                "times. A value that may use t may also use their other columns, by name.");
  parameters.declare_text("Time column", "",
                          "The column of the time in the Tables, if the names do not show it; or "
                          "one for each, separated by ';'.");
  declare_date_order(parameters);
}

double MeasuredHistories::put_on_common_clock(TableReader &reader, const double start,
                                              const double span) {
  if (start == 0)
    return 0;
  const Interval others = dated_span.value_or(Interval{start, start});
  if (start > others.upper || start + span < others.lower)
    reader.fail("its dates do not overlap those of the Tables before it. Give it their dates and "
                "their form, or the times from the start of the run.");
  dated_span = hull(others, {start, start + span});
  for (auto &[name, column] : columns)
    if (column.is_dated)
      for (double &time : column.times)
        time += others.lower - dated_span->lower;
  if (start != others.lower)
    reader.note("it starts " + format_number(std::abs(start - others.lower)) + " s " +
                (start > others.lower ? "after" : "before") + " the Tables before it");
  return start - dated_span->lower;
}

void MeasuredHistories::read(const Parameters &parameters, const std::filesystem::path &file,
                             const std::size_t number) {
  TableReader reader(parameters, "Tables", file, number);
  const auto times = read_times(reader, "Time column");
  if (!times)
    reader.fail("no column is named 'time' or 't'. Set Time column to one of " +
                join(reader.table.names) + ".");
  const std::vector<std::size_t> rows =
      in_order_of_time(reader, times->seconds, reader.complete_rows({&times->seconds}));
  const double delay = put_on_common_clock(reader, times->start, times->seconds[rows.back()]);

  for (std::size_t index = 0; index < reader.headings.size(); ++index) {
    const std::string name = name_in_formulas(reader.headings[index].name);
    if (reader.is_taken(index) || name.empty())
      continue;
    const auto [entry, is_new] = columns.insert({name, {file.string(), reader.bare_unit(index)}});
    MeasuredHistory &column = entry->second;
    column.is_dated = times->start != 0;

    try {
      if (!is_new)
        reader.fail("'" + name + "' names a column of it, and another of " + column.file +
                    ". Rename one.");
      // A logger leaves a channel empty in the rows of a faster one.
      const std::vector<double> values = reader.values(index, std::nullopt, Table::Gaps::empty);
      reader.refuse_unit_in_name(index);
      std::vector<std::size_t> gaps;
      for (const std::size_t row : rows)
        if (std::isnan(values[row])) {
          gaps.push_back(row);
        } else {
          column.times.push_back(delay + times->seconds[row]);
          column.values.push_back(values[row]);
        }
      if (column.values.empty())
        reader.fail("the column '" + name + "' has no number. Fill it in.");
      for (const std::size_t row : gaps)
        reader.leave_out(row, "has a gap in '" + name + "', which then runs straight");
    } catch (const InputError &error) {
      column.fault = error.what();
    }
  }
  reader.report();
}

} // namespace Embrittle
