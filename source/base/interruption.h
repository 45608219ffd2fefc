#pragma once

namespace Embrittle {

/// From now on SIGTERM and SIGUSR1 only ask the program to stop, and its clock runs.
void watch_for_stop_signals();

/// On this rank.
bool stop_was_signalled();

double seconds_since_start();

} // namespace Embrittle
