#pragma once

#include <optional>
#include <string>

namespace Embrittle {

/// Of a date such as 01/03/2021. One that starts with its year, or names its month, reads alike in
/// both.
enum class DateOrder { day_first, month_first };

/// A date, a time of day, or both, in seconds since 1970 or since midnight. Hours without a date
/// may go beyond 24.
std::optional<double> read_moment(const std::string &text, DateOrder order);

/// Whether it is one in either order.
bool is_moment(const std::string &text);

} // namespace Embrittle
