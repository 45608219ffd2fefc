#include "materials/tension_split.h"

namespace Embrittle {
namespace {
EMBRITTLE_REGISTER_TEMPLATE(EnergySplit, TensionSplit, "tension",
                            "all of it under a tensile mean stress, and none in compression.")
} // namespace
} // namespace Embrittle
