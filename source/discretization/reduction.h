#pragma once

// Sums and maxima over the entries of one rank, for callers that reduce several at once.

#include <array>
#include <functional>
#include <numeric>
#include <vector>

namespace Embrittle {

/// Combines zero and `n` terms, in separate strands that fill the vector registers.
template <typename Term, typename Combine>
double reduce(const std::size_t n, const Term &term, const Combine &combine) {
  std::array<double, 32> strands{};
  std::size_t i = 0;
  for (; i + strands.size() <= n; i += strands.size())
    for (std::size_t s = 0; s < strands.size(); ++s)
      strands[s] = combine(strands[s], term(i + s));
  double result = std::accumulate(strands.begin(), strands.end(), 0.0, combine);
  for (; i < n; ++i)
    result = combine(result, term(i));
  return result;
}

/// Of the first `n` entries.
inline double local_dot(const std::vector<double> &a, const std::vector<double> &b,
                        const std::size_t n) {
  const double *x = a.data(), *y = b.data();
  return reduce(
      n, [=](const std::size_t i) { return x[i] * y[i]; }, std::plus<>());
}

} // namespace Embrittle
