#pragma once

// What the studies share that search along one value.

#include <embrittle/base/text.h>
#include <embrittle/studies/run_pool.h>

namespace Embrittle {

inline std::vector<Variation> variations_at(const std::string &name,
                                            const std::vector<double> &values) {
  std::vector<Variation> variations;
  for (const double value : values)
    variations.push_back({{name, format_number(value, 9)}});
  return variations;
}

inline void sort_by_value(std::vector<Record> &rows) {
  std::sort(rows.begin(), rows.end(),
            [](const Record &a, const Record &b) { return a.number("value") < b.number("value"); });
}

} // namespace Embrittle
