#pragma once

// What several studies do with the values that they vary.

#include <embrittle/base/text.h>
#include <embrittle/studies/run_pool.h>

namespace Embrittle {

/// The parts of "(a, b)" or of "a, b".
inline std::vector<std::string> split_tuple(const std::string &text) {
  const bool is_enclosed = text.front() == '(' && text.back() == ')';
  return split(is_enclosed ? text.substr(1, text.size() - 2) : text, ',');
}

/// The column of study.csv for entry `k` of a Variation.
inline std::string value_column(const std::size_t k) {
  return k == 0 ? "value" : "value" + std::to_string(k + 1);
}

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
