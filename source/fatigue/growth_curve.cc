#include "growth_curve.h"

#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/householder.h>
#include <deal.II/lac/vector.h>

namespace Embrittle {
namespace {
/// The coefficients by least squares, the constant first.
dealii::Vector<double> fit_polynomial(const std::vector<double> &x, const std::vector<double> &y,
                                      const unsigned int degree) {
  dealii::FullMatrix<double> powers(x.size(), degree + 1);
  for (std::size_t i = 0; i < x.size(); ++i)
    for (unsigned int k = 0; k <= degree; ++k)
      powers(i, k) = std::pow(x[i], k);
  dealii::Vector<double> coefficients(degree + 1);
  dealii::Householder<double>(powers).least_squares(coefficients,
                                                    dealii::Vector<double>(y.begin(), y.end()));
  return coefficients;
}
} // namespace

std::vector<GrowthReading> readings_by_length(const std::vector<GrowthReading> &rows,
                                              const double spacing) {
  std::vector<GrowthReading> readings;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const GrowthReading &before = rows[i - 1], &after = rows[i];
    const auto next = [&] { return rows[0].length + spacing * (readings.size() + 1); };
    while (next() <= after.length) {
      const double share = (next() - before.length) / (after.length - before.length);
      const bool has_jumped = after.length - before.length > 4 * spacing;
      readings.push_back(
          {has_jumped ? after.cycles : before.cycles + share * (after.cycles - before.cycles),
           next(),
           before.intensity_range + share * (after.intensity_range - before.intensity_range)});
    }
  }
  return readings;
}

std::vector<GrowthReading> incremental_polynomial(const std::vector<GrowthReading> &readings) {
  constexpr std::size_t reach = 3;
  std::vector<GrowthReading> points;
  for (std::size_t i = reach; i + reach < readings.size(); ++i) {
    const double span = readings[i + reach].cycles - readings[i - reach].cycles;
    std::vector<double> cycles, lengths;
    for (std::size_t k = i - reach; k <= i + reach; ++k) {
      cycles.push_back((readings[k].cycles - readings[i].cycles) / span);
      lengths.push_back(readings[k].length);
    }
    if (!(span > 0) || std::adjacent_find(cycles.begin(), cycles.end()) != cycles.end())
      continue;
    const auto parabola = fit_polynomial(cycles, lengths, 2);
    if (parabola[1] > 0)
      points.push_back(
          {readings[i].cycles, parabola[0], readings[i].intensity_range, parabola[1] / span});
  }
  return points;
}

double GrowthDrift::add(const GrowthReading &before, const GrowthReading &after) {
  if (std::isinf(mark))
    mark = before.length;
  while (mark + stretch <= after.length) {
    mark += stretch;
    std::rotate(cycles.begin(), cycles.begin() + 1, cycles.end());
    cycles.back() = before.cycles + (after.cycles - before.cycles) * (mark - before.length) /
                                        (after.length - before.length);
  }
  const auto change = [&](const std::size_t k) {
    return std::abs(cycles[k + 1] - 2 * cycles[k] + cycles[k - 1]) /
           std::max(cycles[k + 1] - cycles[k], cycles[k] - cycles[k - 1]);
  };
  const bool is_known = cycles[0] > 0 && cycles[1] < cycles[2];
  return is_known ? std::max(change(1), change(2)) : 1;
}

void GrowthDrift::visit_numbers(const NumberVisitor &visit) {
  visit("drift mark", mark);
  for (std::size_t k = 0; k < cycles.size(); ++k)
    visit("drift cycles " + std::to_string(k), cycles[k]);
}

std::optional<ParisLaw> fit_paris_law(const std::vector<GrowthReading> &points) {
  std::vector<double> ranges, rates;
  for (const GrowthReading &point : points)
    if (point.intensity_range > 0) {
      ranges.push_back(std::log(point.intensity_range));
      rates.push_back(std::log(point.rate));
    }
  const auto [lowest, highest] = std::minmax_element(ranges.begin(), ranges.end());
  if (ranges.size() < 3 || *highest - *lowest < std::log(1.2))
    return std::nullopt;
  const auto line = fit_polynomial(ranges, rates, 1);
  return ParisLaw{std::exp(line[0]), line[1]};
}

} // namespace Embrittle
