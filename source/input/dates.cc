#include "dates.h"

#include <boost/algorithm/string.hpp>

#include <cstdio>
#include <ctime>
#include <vector>

namespace Embrittle {
namespace {
/// Takes a date from the start of `rest`.
std::optional<double> take_date(const char *&rest, const DateOrder order) {
  static const std::vector<const char *> clear = {"%Y-%m-%d", "%Y/%m/%d",  "%Y.%m.%d", "%d.%m.%Y",
                                                  "%d.%m.%y", "%d-%b-%Y",  "%d-%b-%y", "%d %b %Y",
                                                  "%d %b %y", "%b %d, %Y", "%b %d %Y"},
                                         day_first = {"%d/%m/%Y", "%d/%m/%y", "%d-%m-%Y"},
                                         month_first = {"%m/%d/%Y", "%m/%d/%y", "%m-%d-%Y"};
  for (const auto *formats : {&clear, order == DateOrder::day_first ? &day_first : &month_first})
    for (const char *format : *formats) {
      std::tm date{};
      const char *end = strptime(rest, format, &date);
      // %Y would take the 21 of 01/03/21 for the year 21.
      if (end != nullptr && date.tm_year >= 0 &&
          std::isdigit(static_cast<unsigned char>(*end)) == 0) {
        rest = end;
        return timegm(&date);
      }
    }
  return std::nullopt;
}

/// As "6:30", "30:15.5", "06:30:15,25", "6:30 PM" or "06:30:00+01:00".
std::optional<double> read_clock(std::string text) {
  std::replace(text.begin(), text.end(), ',', '.');
  int hours = 0, minutes = 0, length = 0;
  if (std::sscanf(text.c_str(), "%6d:%2d%n", &hours, &minutes, &length) < 2 || hours < 0 ||
      minutes < 0 || minutes > 59)
    return std::nullopt;
  char *rest = &text[length];
  if (*rest == '.') // a spreadsheet's minutes and seconds
    return 60. * hours + minutes + std::strtod(rest, nullptr);
  const double seconds = *rest == ':' ? std::strtod(rest + 1, &rest) : 0;
  const std::string ending = boost::to_lower_copy(boost::erase_all_copy(std::string(rest), " "));
  std::tm zone{};
  if (ending == "am" || ending == "pm")
    hours = hours % 12 + (ending == "pm" ? 12 : 0);
  else if (const char *end = strptime(boost::to_upper_copy(ending).c_str(), "%z", &zone);
           end == nullptr && !ending.empty() && ending != "utc" && ending != "gmt")
    return std::nullopt;
  return 3600. * hours + 60 * minutes + seconds - zone.tm_gmtoff;
}
} // namespace

std::optional<double> read_moment(const std::string &text, const DateOrder order) {
  const char *rest = text.c_str();
  const std::optional<double> date = take_date(rest, order);
  if (date && *rest == '\0')
    return date;
  const auto clock = read_clock(rest + (date && (*rest == 'T' || *rest == ',') ? 1 : 0));
  return clock ? std::optional(date.value_or(0) + *clock) : std::nullopt;
}

bool is_moment(const std::string &text) {
  return read_moment(text, DateOrder::day_first) || read_moment(text, DateOrder::month_first);
}

} // namespace Embrittle
