#include "time_column.h"

#include <embrittle/base/text.h>

#include "dates.h"
#include "unit.h"

namespace Embrittle {
namespace {
const std::string date_order_path = "Date order";

/// Its cells are dates or times of day.
bool holds_moments(const TableReader &reader, const std::size_t column) {
  return is_moment(reader.table.cell(0, column));
}

bool has_clock(const TableReader &reader, const std::size_t column) {
  for (std::size_t row = 0; row < reader.table.n_rows(); ++row)
    if (reader.table.cell(row, column).find(':') != std::string::npos)
      return true;
  return false;
}

bool has_date(const TableReader &reader, const std::size_t column) {
  constexpr double longest_clock = 1e8; // s, which is three years on a clock, or a date in 1973
  const std::string &cell = reader.table.cell(0, column);
  return read_moment(cell, DateOrder::day_first).value_or(infinity) > longest_clock;
}

/// The column that holds the other half of a moment: the time of day for a date, or the reverse.
std::optional<std::size_t> other_half(const TableReader &reader, const std::size_t column) {
  const bool is_date = has_date(reader, column);
  for (const std::size_t other : {column + 1, column - 1})
    if (other < reader.headings.size() && holds_moments(reader, other) &&
        has_date(reader, other) != is_date && !has_clock(reader, is_date ? column : other))
      return other;
  return std::nullopt;
}

/// A clock without a date starts anew at midnight. With two numbers, it may show minutes and
/// seconds.
void unwind_clock(const TableReader &reader, const std::size_t column, std::vector<double> &times) {
  constexpr double day = 86400;
  for (std::size_t i = 1; i < times.size(); ++i)
    times[i] += day * std::max(std::round((times[i - 1] - times[i]) / day), 0.0);
  const Heading &heading = reader.headings[column];
  const bool is_in_minutes =
      heading.has_word({"mm", "min", "minutes"}) && !heading.has_word({"hh", "h"});
  for (std::size_t i = 0; i < times.size(); ++i)
    if (const std::string &cell = reader.table.cell(i, column);
        is_in_minutes && std::count(cell.begin(), cell.end(), ':') == 1 &&
        cell.find('.') == cell.npos)
      times[i] /= 60;
}

/// As 20210301. Empty unless all are such.
std::vector<double> compact_dates(const std::vector<double> &numbers) {
  std::vector<double> times;
  for (const double number : numbers) {
    const std::string digits = format_number(number, 12);
    const auto date =
        digits.size() == 8 && number > 19e6 && number < 21e6
            ? read_moment(digits.substr(0, 4) + "-" + digits.substr(4, 2) + "-" + digits.substr(6),
                          DateOrder::day_first)
            : std::nullopt;
    if (!date)
      return {};
    times.push_back(*date);
  }
  return times;
}

/// As far as they can be read in that order.
std::vector<double> moments_in(const TableReader &reader, const std::vector<std::size_t> &columns,
                               const DateOrder order) {
  std::vector<double> times;
  for (std::size_t row = 0; row < reader.table.n_rows(); ++row) {
    double time = 0;
    for (const std::size_t column : columns) {
      const auto moment = read_moment(reader.table.cell(row, column), order);
      if (!moment)
        return times;
      time += *moment;
    }
    times.push_back(time);
  }
  if (columns.size() == 1 && !has_date(reader, columns[0]))
    unwind_clock(reader, columns[0], times);
  return times;
}

LogTimes from_earliest(TableReader &reader, std::vector<double> moments) {
  const double start = *std::min_element(moments.begin(), moments.end());
  for (double &moment : moments)
    moment -= start;
  reader.note("its times count from the earliest, and span " +
              format_number(*std::max_element(moments.begin(), moments.end())) + " s");
  return {std::move(moments), start};
}

LogTimes read_moments(TableReader &reader, const std::size_t column) {
  std::vector<std::size_t> columns = {column};
  if (const auto other = other_half(reader, column))
    columns.push_back(reader.take(*other, "the rest of it"));
  const std::string order = reader.parameters.choice(date_order_path);
  std::vector<std::vector<double>> readings;
  if (order != "month first")
    readings.push_back(moments_in(reader, columns, DateOrder::day_first));
  if (order != "day first")
    readings.push_back(moments_in(reader, columns, DateOrder::month_first));
  const auto merit = [](const std::vector<double> &times) {
    return std::pair(times.size(), std::is_sorted(times.begin(), times.end()) ||
                                       std::is_sorted(times.rbegin(), times.rend()));
  };
  const std::vector<double> &best =
      merit(readings.back()) > merit(readings[0]) ? readings.back() : readings[0];
  if (best.size() < reader.table.n_rows())
    reader.fail_at(best.size(), "'" + reader.table.cell(best.size(), column) +
                                    "' is no date or time like those above. " +
                                    "Write it as in 2021-03-01 06:00:00.");
  const auto have_same_steps = [&] {
    const double shift = readings[0][0] - readings.back()[0];
    return std::equal(readings[0].begin(), readings[0].end(), readings.back().begin(),
                      [&](const double a, const double b) { return a - b == shift; });
  };
  if (merit(readings[0]) == merit(readings.back()) && !have_same_steps())
    reader.fail("dates such as '" + reader.table.cell(0, column) +
                "' may start with the day or with the month. Set " + date_order_path +
                " to 'day first' or 'month first'.");
  return from_earliest(reader, best);
}

int fit_of_time(const TableReader &reader, const Heading &heading) {
  const std::size_t column = reader.column_of(heading);
  // Of a date and its time of day, the date stands for both.
  if (holds_moments(reader, column))
    return has_date(reader, column) || !other_half(reader, column) ? 1 : 0;
  if (heading.name == "t" || comparable(heading.name) == "time")
    return 2;
  const bool is_named =
      heading.has_word({"time", "timestamp", "elapsed", "date", "datetime", "zeit", "temps"}) ||
      (measures(heading.name, "s") && comparable(heading.name) != "min" &&
       heading.name.size() > 1) ||
      (heading.name.rfind("t_", 0) == 0 && !heading.unit_like("s").empty());
  return (is_named && (heading.unit.empty() || !is_unit(heading.unit))) ||
                 measures(heading.unit, "s")
             ? 1
             : 0;
}
} // namespace

void declare_date_order(Parameters &parameters) {
  parameters.declare_choice(
      date_order_path, {"automatic", "day first", "month first"},
      "Of dates such as 01/03/2021 in a log. Automatic is the only order in which they rise.");
}

std::optional<LogTimes> read_times(TableReader &reader, const std::string &parameter) {
  const auto column = reader.find({"the time", parameter, [&](const Heading &heading) {
                                     return fit_of_time(reader, heading);
                                   }});
  if (!column)
    return std::nullopt;
  if (holds_moments(reader, *column))
    return read_moments(reader, *column);
  Heading &heading = reader.headings[*column];
  if (heading.unit.empty() && measures(heading.name, "s") && heading.name.size() > 1)
    heading.unit = heading.name; // as in "hours"
  std::vector<double> times = reader.values(*column, "s");
  const bool is_bare = heading.unit_like("s").empty();
  if (std::vector<double> dates = is_bare ? compact_dates(times) : std::vector<double>();
      !dates.empty())
    times = std::move(dates);
  // A spreadsheet counts its dates in days from 1900, and Unix in seconds or milliseconds from
  // 1970.
  constexpr double day_in_1980 = 29221, day_in_2060 = 58441, second_in_1990 = 6.3e8;
  const double start = *std::min_element(times.begin(), times.end());
  const bool may_be_days = start > day_in_1980 && start < day_in_2060;
  if (is_bare && (may_be_days || start > 1000 * second_in_1990))
    reader.fail("the column " + reader.list({*column}) + " starts at " + format_number(start) +
                (may_be_days ? ", as a spreadsheet's dates do" : ", as dates in milliseconds do") +
                ". Set " + parameter + " = " + heading.name + (may_be_days ? " (days)" : " (ms)") +
                ", or (s).");
  if (heading.mentions({"date", "stamp"}) || start > second_in_1990)
    return from_earliest(reader, std::move(times));
  return LogTimes{std::move(times)};
}

std::vector<std::size_t> in_order_of_time(TableReader &reader, const std::vector<double> &times,
                                          std::vector<std::size_t> rows) {
  const auto is_earlier = [&](const std::size_t a, const std::size_t b) {
    return times[a] < times[b];
  };
  const auto back = std::is_sorted_until(rows.begin(), rows.end(), is_earlier);
  if (back == rows.end())
    return rows;
  if (!std::is_sorted(rows.rbegin(), rows.rend(), is_earlier))
    reader.fail_at(*back, "the time falls from " + format_number(times[back[-1]]) + " to " +
                              format_number(times[*back]) + " s. Sort the rows by time.");
  reader.note("its rows are read from the last to the first");
  std::reverse(rows.begin(), rows.end());
  return rows;
}

} // namespace Embrittle
