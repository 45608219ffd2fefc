#pragma once

namespace Embrittle {

/// The backward formula of a step, whose rate is (u - accepted - trend (accepted - older)) /
/// effective_step. It is of second order, unless `last_step` is zero or much shorter.
struct BackwardFormula {
  BackwardFormula(const double step, const double last_step) {
    const double ratio = last_step > 0 && step <= 3 * last_step ? step / last_step : 0;
    trend = ratio * ratio / (1 + 2 * ratio);
    effective_step = step * (1 + ratio) / (1 + 2 * ratio);
  }

  double trend, effective_step;
};

} // namespace Embrittle
