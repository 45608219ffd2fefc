#pragma once

#include <embrittle/base/errors.h>

#include "interruption.h"

namespace Embrittle {

/// A signal came, and the current solve is given up. All ranks throw it together.
struct Interrupted : RunError {
  Interrupted() : RunError("the run was asked to stop") {}
};

/// While it lives, a signal ends a long linear solve, at no cost: each rank adds its vote to a sum
/// that is due anyway.
class StopVote {
public:
  StopVote() { is_open = true; }
  StopVote(const StopVote &) = delete;
  StopVote &operator=(const StopVote &) = delete;
  ~StopVote() { is_open = false; }

  static double cast() { return is_open && stop_was_signalled() ? 1 : 0; }
  static void count(const double sum_of_votes) {
    if (sum_of_votes > 0)
      throw Interrupted();
  }

private:
  static inline bool is_open = false;
};

} // namespace Embrittle
