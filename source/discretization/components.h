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

} // namespace Embrittle
