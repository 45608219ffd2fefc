#include <embrittle/coupling/load_history.h>

namespace Embrittle {
namespace {
/// A prime, so that the samples do not fall in step with a periodic load.
constexpr int n_samples = 251;
} // namespace

double LoadHistory::Signal::operator()(const double time) const {
  const double value = formula.evaluate_unchecked({point[0], point[1], point[2], time});
  return std::isfinite(value) ? value : 0; // the point may be one where the formula is never used
}

LoadHistory::LoadHistory(const std::vector<Expression> &formulas,
                         const std::vector<std::array<double, 3>> &points, const double end_time) {
  for (const Expression &formula : formulas)
    for (const auto &point : points) {
      Signal &signal = signals.emplace_back(Signal{formula, point, 0});
      for (int i = 0; i <= n_samples; ++i)
        signal.largest = std::max(signal.largest, std::abs(signal(end_time * i / n_samples)));
      if (!formula.depends_on("x") && !formula.depends_on("y") && !formula.depends_on("z"))
        break;
    }
}

bool LoadHistory::is_straight(const double start, const double end) const {
  for (const Signal &signal : signals) {
    const double first = signal(start), last = signal(end);
    const double scale = std::max({std::abs(first), std::abs(last), 0.1 * signal.largest});
    for (int i = 1; i < n_samples; ++i) {
      const double share = static_cast<double>(i) / n_samples;
      if (std::abs(signal(start + share * (end - start)) - first - share * (last - first)) >
          0.0025 * scale)
        return false;
    }
  }
  return true;
}

double LoadHistory::change(const double start, const double end) const {
  double most = 0;
  for (const Signal &signal : signals) {
    const double first = signal(start), last = signal(end);
    if (first != last)
      most = std::max(most, std::abs(last - first) /
                                std::max({std::abs(first), std::abs(last), 1e-3 * signal.largest}));
  }
  return most;
}

} // namespace Embrittle
