#pragma once

#include <embrittle/base/constants.h>
#include <embrittle/base/number_visitor.h>

#include <array>
#include <optional>
#include <vector>

namespace Embrittle {

/// A point of a fatigue crack's growth, in mm and MPa sqrt(m).
struct GrowthReading {
  double cycles, length, intensity_range, rate = 0;
};

/// The readings that a test would take each time the crack has grown by `spacing`.
std::vector<GrowthReading> readings_by_length(const std::vector<GrowthReading> &rows,
                                              double spacing);

/// ASTM E647's incremental polynomial: a parabola through each seven readings gives the length and
/// the rate at the middle one. Where the crack has jumped there is none.
std::vector<GrowthReading> incremental_polynomial(const std::vector<GrowthReading> &readings);

/// Tells how steadily a crack grows, from the cycles that it takes for equal stretches.
class GrowthDrift {
public:
  explicit GrowthDrift(const double stretch) : stretch(stretch) {}

  /// Takes in the next row. Returns the largest relative change among the last three stretches; 1
  /// until there are three.
  double add(const GrowthReading &before, const GrowthReading &after);

  void visit_numbers(const NumberVisitor &visit);

private:
  double stretch, mark = infinity;
  std::array<double, 4> cycles{}; ///< at the last marks, the latest last
};

struct ParisLaw {
  double coefficient, exponent;
};

/// The least squares line of the logarithms. None unless the ranges of K span a fifth.
std::optional<ParisLaw> fit_paris_law(const std::vector<GrowthReading> &points);

} // namespace Embrittle
