#pragma once

#include <string>

namespace Embrittle {

/// The length of the part in single or double quotes that starts the text; 0 if none does.
inline std::size_t quoted_length(const std::string &text) {
  return text.find_first_of("\"'") == 0 ? text.find(text[0], 1) + 1 : 0;
}

inline std::string unquoted(const std::string &text) {
  return !text.empty() && quoted_length(text) == text.size() ? text.substr(1, text.size() - 2)
                                                             : text;
}

} // namespace Embrittle
