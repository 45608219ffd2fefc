#pragma once

namespace Embrittle {

/// The departure of a step from its extrapolation overstates the error of BDF2, so it may be this
/// many times Time/Precision.
constexpr double extrapolation_allowance = 4;

/// The backward formula of a step, whose rate is (u - accepted - extrapolation (accepted - older))
/// / effective_step. It is of second order, unless `last_step` is zero or much shorter.
struct BackwardFormula {
  BackwardFormula(const double step, const double last_step) {
    constexpr double fastest_growth = 3; // beyond it, the extrapolation magnifies errors
    const double ratio = last_step > 0 && step <= fastest_growth * last_step ? step / last_step : 0;
    extrapolation = ratio * ratio / (1 + 2 * ratio);
    effective_step = step * (1 + ratio) / (1 + 2 * ratio);
  }

  double extrapolation, effective_step;
};

} // namespace Embrittle
