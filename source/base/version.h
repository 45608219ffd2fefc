#pragma once

namespace Embrittle {
const char *version();
} // namespace Embrittle
