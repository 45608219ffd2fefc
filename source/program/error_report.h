#pragma once

#include <embrittle/output/log.h>

namespace Embrittle {

/// Prints an error once, whichever ranks have it. If the others do not join in, they are stuck in
/// some communication, and are aborted. `channel` is a communicator that nothing else uses.
/// Returns `status`.
int report_error(const std::string &message, int status, MPI_Comm channel, Log &log);

} // namespace Embrittle
