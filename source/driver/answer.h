#pragma once

#include <embrittle/output/record.h>

namespace Embrittle {

/// What a run found, in words, with a line for each statement.
std::string describe_answer(const Record &summary, double last_time, const std::string &force_unit);

} // namespace Embrittle
