#pragma once

#include <embrittle/control/step.h>

#include "problems/backward_formula.h"

namespace Embrittle {

/// The step whose error of second order would have met Time/Precision, but at least `shortest`.
inline double step_for_transport_error(const Step &step, const double error, const double precision,
                                       const double shortest) {
  return error > 0
             ? std::max(step.duration * std::sqrt(extrapolation_allowance * precision / error),
                        shortest)
             : infinity;
}

} // namespace Embrittle
