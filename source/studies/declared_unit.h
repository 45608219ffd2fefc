#pragma once

#include <embrittle/input/parameters.h>

namespace Embrittle {

/// That of a parameter's bare numbers. A constant has none.
inline std::optional<std::string> declared_unit(const Parameters &parameters,
                                                const std::string &name) {
  if (!parameters.is_constant(name))
    for (const auto &declaration : parameters.declarations())
      if (declaration.path == name)
        return declaration.unit;
  return std::nullopt;
}

} // namespace Embrittle
