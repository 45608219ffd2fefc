#pragma once

#include <functional>

namespace Embrittle {

/// While it lives, its action answers call() on this rank. Each `Tag` is a hook of its own.
template <typename Tag, typename... Arguments>
class ScopedHook {
public:
  explicit ScopedHook(std::function<void(Arguments...)> action) { current = std::move(action); }
  ScopedHook(const ScopedHook &) = delete;
  ScopedHook &operator=(const ScopedHook &) = delete;
  ~ScopedHook() { current = nullptr; }

  static void call(Arguments... arguments) {
    if (current)
      current(arguments...);
  }

private:
  static inline std::function<void(Arguments...)> current;
};

} // namespace Embrittle
