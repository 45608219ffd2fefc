#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace Embrittle {

/// A .geo file, as Gmsh's scanner sees it.
struct GeoTokens {
  struct Token {
    enum class Kind { word, string, other };
    Kind kind = Kind::other;
    std::string text;
    unsigned int line = 0;
    bool follows_blank = false;
  };

  /// Throws InputError.
  explicit GeoTokens(std::filesystem::path file);

  /// An empty token beyond either end.
  const Token &operator[](std::size_t index) const;
  std::string place(std::size_t index) const;
  /// The first `mark` from `index` on that is outside brackets, or else the end.
  std::size_t find(std::size_t index, const std::string &mark) const;
  /// Whether a word is used as a command with a text, as in `Merge "a.step"`, and not as a name.
  bool is_command(std::size_t index) const;
  bool calls_shell(std::size_t index) const;

  std::filesystem::path file;
  std::vector<Token> all;
};

} // namespace Embrittle
