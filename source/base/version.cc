#include "version.h"

namespace Embrittle {
const char *version() {
  return EMBRITTLE_VERSION;
}
} // namespace Embrittle
