#pragma once

#include <functional>

namespace Embrittle {

/// While it lives, `chore` is done between the iterations of any run on this rank.
class Heartbeat {
public:
  explicit Heartbeat(std::function<void()> chore) { current() = std::move(chore); }
  Heartbeat(const Heartbeat &) = delete;
  Heartbeat &operator=(const Heartbeat &) = delete;
  ~Heartbeat() { current() = nullptr; }

  static void beat() {
    if (current())
      current()();
  }

private:
  static std::function<void()> &current() {
    static std::function<void()> chore;
    return chore;
  }
};

} // namespace Embrittle
