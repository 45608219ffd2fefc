#pragma once

#include <embrittle/base/constants.h>

#include <algorithm>
#include <array>
#include <initializer_list>

namespace Embrittle {

/// Bounds on a number. Unlike boost::numeric::interval it takes a pole or a point outside a
/// function's domain as "anything", since a formula is also bounded where it is never used.
struct Interval {
  double lower = 0, upper = 0;

  static Interval anything() { return {-infinity, infinity}; }
  static Interval hull(const std::initializer_list<double> values) {
    const bool has_nan =
        std::any_of(values.begin(), values.end(), [](const double x) { return std::isnan(x); });
    return has_nan ? anything() : Interval{std::min(values), std::max(values)};
  }

  double width() const { return upper - lower; }
  double middle() const { return lower + (upper - lower) / 2; }
  double magnitude() const { return std::max(-lower, upper); }
  bool contains(const double x) const { return lower <= x && x <= upper; }
  bool is(const double x) const { return lower == x && upper == x; }
  bool is_point() const { return lower == upper; }
};

inline Interval hull(const Interval &a, const Interval &b) {
  return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)};
}

inline Interval operator-(const Interval &a) {
  return {-a.upper, -a.lower};
}

inline Interval operator+(const Interval &a, const Interval &b) {
  return Interval::hull({a.lower + b.lower, a.upper + b.upper});
}

inline Interval operator-(const Interval &a, const Interval &b) {
  return a + -b;
}

inline Interval operator*(const Interval &a, const Interval &b) {
  const auto times = [](const double x, const double y) { return x == 0 || y == 0 ? 0 : x * y; };
  return Interval::hull({times(a.lower, b.lower), times(a.lower, b.upper), times(a.upper, b.lower),
                         times(a.upper, b.upper)});
}

inline Interval operator/(const Interval &a, const Interval &b) {
  if (b.contains(0))
    return a.is(0) ? a : Interval::anything();
  return Interval::hull(
      {a.lower / b.lower, a.lower / b.upper, a.upper / b.lower, a.upper / b.upper});
}

/// Bounds on x, y, z and t.
using SpaceTimeBox = std::array<Interval, 4>;

} // namespace Embrittle
