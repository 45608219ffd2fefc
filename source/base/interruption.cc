#include "interruption.h"

#include <chrono>
#include <csignal>

namespace Embrittle {
namespace {
volatile std::sig_atomic_t stop_signal = 0;
const auto program_start = std::chrono::steady_clock::now();
} // namespace

void watch_for_stop_signals() {
  struct sigaction action {};
  action.sa_handler = [](int) { stop_signal = 1; };
  action.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &action, nullptr);
  sigaction(SIGUSR1, &action, nullptr);
  // A limit on file sizes then shows as a failed write, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
}

bool stop_was_signalled() {
  return stop_signal != 0;
}

double seconds_since_start() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - program_start).count();
}

} // namespace Embrittle
