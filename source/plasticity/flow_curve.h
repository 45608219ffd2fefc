#pragma once

#include <vector>

namespace Embrittle {

/// The flow stress at one plastic strain. All are in MPa.
struct FlowStress {
  double value, slope;
  double work; ///< its integral over the plastic strain
};

/// Straight pieces of the stress against the plastic strain, and level beyond them.
class FlowCurve {
public:
  /// The strain must be beyond the last, and the first may be any from 0.
  void add(double plastic_strain, double stress);
  FlowStress at(double plastic_strain) const;

private:
  std::vector<double> strains, stresses, works;
};

/// The plastic strain of the proof stress, which stands for the yield strength of a test.
constexpr double proof_strain = 0.002;

} // namespace Embrittle
