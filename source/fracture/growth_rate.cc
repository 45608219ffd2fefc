#include "growth_rate.h"

#include <algorithm>
#include <vector>

namespace Embrittle {

double GrowthRate::add(const Reading &last, const Reading &now) {
  const double advance = now.length - last.length;
  const double secant = std::max(advance, 0.0) / (now.time - last.time);
  // A jump is no part of a steady growth, nor is the rest before one.
  if (advance > window / 2 || !std::isfinite(window)) {
    marks.fill({});
    return secant;
  }
  if (advance <= 0)
    return 0;

  if (std::isinf(marks.back().length))
    marks.back() = last;
  const double spacing = window / marks.size();
  while (marks.back().length + spacing <= now.length) {
    const double length = marks.back().length + spacing;
    std::rotate(marks.begin(), marks.begin() + 1, marks.end());
    marks.back() = {last.time + std::max(length - last.length, 0.0) / secant, length};
  }

  std::vector<Reading> readings = {now};
  std::copy_if(marks.begin(), marks.end(), std::back_inserter(readings),
               [](const Reading &mark) { return std::isfinite(mark.length); });
  Reading mean = {0, 0};
  for (const Reading &reading : readings)
    mean = {mean.time + (reading.time - now.time) / readings.size(),
            mean.length + reading.length / readings.size()};
  double covariance = 0, variance = 0;
  for (const Reading &reading : readings) {
    const double delay = reading.time - now.time - mean.time;
    covariance += delay * (reading.length - mean.length);
    variance += delay * delay;
  }
  return variance > 0 ? covariance / variance : secant;
}

void GrowthRate::visit_numbers(const NumberVisitor &visit) {
  for (std::size_t i = 0; i < marks.size(); ++i) {
    visit("growth mark " + std::to_string(i) + " time", marks[i].time);
    visit("growth mark " + std::to_string(i) + " length", marks[i].length);
  }
}

} // namespace Embrittle
