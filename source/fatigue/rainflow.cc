#include "rainflow.h"

#include <algorithm>
#include <cmath>

namespace Embrittle {

std::vector<Loop> count_rainflow(const std::vector<double> &values) {
  const std::size_t n = values.size();
  const std::size_t highest = std::max_element(values.begin(), values.end()) - values.begin();
  std::vector<std::size_t> turns = {highest};
  for (std::size_t k = 1; k <= n; ++k) {
    const std::size_t i = (highest + k) % n;
    const double sense = turns.size() % 2 == 0 ? -1 : 1; // of the way to the last turn
    if (sense * (values[i] - values[turns.back()]) >= 0)
      turns.back() = i;
    else
      turns.push_back(i);
  }

  std::vector<Loop> loops;
  std::vector<std::size_t> open;
  for (const std::size_t turn : turns) {
    while (open.size() >= 2) {
      const std::size_t first = open[open.size() - 2], second = open.back();
      if (std::abs(values[turn] - values[second]) < std::abs(values[second] - values[first]))
        break;
      loops.push_back(values[first] > values[second] ? Loop{first, second} : Loop{second, first});
      open.resize(open.size() - 2);
    }
    open.push_back(turn);
  }
  return loops;
}

} // namespace Embrittle
