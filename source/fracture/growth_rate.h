#pragma once

#include <embrittle/base/constants.h>
#include <embrittle/base/number_visitor.h>

#include <array>

namespace Embrittle {

/// The speed of a crack, over its last length scale of growth. A crack crosses each cell unevenly,
/// so the difference of two rows would show the mesh.
class GrowthRate {
public:
  struct Reading {
    double time = 0, length = infinity; ///< infinite for no reading
  };

  explicit GrowthRate(const double length_scale) : window(length_scale) {}

  /// The rate at `now`, which is the next row after `last`.
  double add(const Reading &last, const Reading &now);
  void visit_numbers(const NumberVisitor &visit);

private:
  double window;
  /// When the crack passed evenly spaced lengths, the latest last.
  std::array<Reading, 16> marks;
};

} // namespace Embrittle
