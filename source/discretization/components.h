#pragma once

#include <cstddef>
#include <type_traits>

namespace Embrittle {

/// Calls `work` with the number of components, as a constant if it is small, so that loops unroll.
template <typename Work>
void with_components(const std::size_t n_components, const Work &work) {
  if (n_components == 1)
    work(std::integral_constant<std::size_t, 1>());
  else if (n_components == 2)
    work(std::integral_constant<std::size_t, 2>());
  else if (n_components == 3)
    work(std::integral_constant<std::size_t, 3>());
  else
    work(n_components);
}

/// Calls `work(first, n, stride)` for groups of components, whose size `n` is always a constant.
template <typename Work>
void in_groups_of_components(const std::size_t n_components, const Work &work) {
  with_components(n_components, [&](const auto stride) {
    if constexpr (std::is_integral_v<std::decay_t<decltype(stride)>>)
      for (std::size_t first = 0; first < stride; ++first)
        work(first, std::integral_constant<std::size_t, 1>(), stride);
    else
      work(0, stride, stride);
  });
}

} // namespace Embrittle
