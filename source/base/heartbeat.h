#pragma once

#include "scoped_hook.h"

namespace Embrittle {

/// Is called between the iterations of any run on this rank.
using Heartbeat = ScopedHook<struct BetweenIterations>;

} // namespace Embrittle
