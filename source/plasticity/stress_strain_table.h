#pragma once

#include <embrittle/input/parameters.h>

#include "flow_curve.h"

#include <functional>

namespace Embrittle {

/// The measured curves of one file, by temperature.
class StressStrainTable {
public:
  static inline const std::string path = "Material/Stress strain table";
  static void declare_parameters(Parameters &parameters);

  /// The file of that `number`. `young` gives the modulus at a temperature, or without one at that
  /// of the case. Throws InputError.
  StressStrainTable(const Parameters &parameters, std::size_t number,
                    const std::function<double(std::optional<double>)> &young);

  /// Straight between the temperatures, and level beyond them.
  FlowStress at(double plastic_strain, double temperature) const;
  bool depends_on_temperature() const { return curves.size() > 1; }

private:
  std::map<double, FlowCurve> curves;
};

} // namespace Embrittle
