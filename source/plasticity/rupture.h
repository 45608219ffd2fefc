#pragma once

namespace Embrittle {

/// The share of its peak force at which a test piece counts as broken, by ASTM E8.
constexpr double force_share_at_rupture = 0.1;

} // namespace Embrittle
