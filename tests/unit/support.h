#pragma once

#include <embrittle/base/errors.h>
#include <embrittle/driver/case.h>

#include <gtest/gtest.h>

namespace Embrittle::Testing {

using Values = std::map<std::string, std::string>;

/// A steel, with the given values on top.
inline Parameters make_parameters(Values values) {
  values.insert({{"Material/Young modulus", "210000"},
                 {"Material/Poisson ratio", "0.3"},
                 {"Material/Fracture energy", "2.7"},
                 {"Material/Length scale", "0.2"}});
  Case input;
  for (const auto &[path, value] : values)
    input.settings.push_back({path, value, {"test", "", true}});
  return input.parameters();
}

/// The message of the InputError that `action` throws; empty if it throws none.
inline std::string input_error_of(const std::function<void()> &action) {
  try {
    action();
  } catch (const InputError &error) {
    return error.what();
  }
  return "";
}

inline bool contains(const std::string &text, const std::string &part) {
  return text.find(part) != std::string::npos;
}

} // namespace Embrittle::Testing
