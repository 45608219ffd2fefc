#include "geo_tokens.h"

#include "input/encoding.h"

#include <algorithm>
#include <set>

namespace Embrittle {

GeoTokens::GeoTokens(std::filesystem::path path) : file(std::move(path)) {
  const std::string text = read_text_file(file, 1000000000);
  const auto past = [&](const std::string &mark, const std::size_t from) {
    const std::size_t found = text.find(mark, from);
    return found == text.npos ? text.size() : found + mark.size();
  };
  const auto is_in_word = [](const unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_';
  };
  Token next{Token::Kind::other, "", 1, false};
  for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
    const char letter = text[at];
    const bool is_comment = text.compare(at, 2, "//") == 0 || text.compare(at, 2, "/*") == 0;
    next.kind = Token::Kind::other;
    end = at + 1;
    if (is_comment) {
      end = past(text[at + 1] == '/' ? "\n" : "*/", at + 2);
    } else if (letter == '"' || letter == '\'') {
      next.kind = Token::Kind::string;
      end = past({letter}, at + 1);
    } else if (is_in_word(letter)) {
      next.kind = letter > '9' ? Token::Kind::word : Token::Kind::other;
      while (end < text.size() && is_in_word(text[end]))
        ++end;
    }
    next.text = text.substr(at, end - at);
    const bool is_blank = is_comment || std::isspace(static_cast<unsigned char>(letter)) != 0;
    if (!is_blank)
      all.push_back(next);
    next.follows_blank = is_blank;
    next.line += std::count(next.text.begin(), next.text.end(), '\n');
  }
}

const GeoTokens::Token &GeoTokens::operator[](const std::size_t index) const {
  static const Token none;
  return index < all.size() ? all[index] : none;
}

std::string GeoTokens::place(const std::size_t index) const {
  return file.string() + ", line " + std::to_string((*this)[index].line);
}

std::size_t GeoTokens::find(std::size_t index, const std::string &mark) const {
  for (int depth = 0; index < all.size() && (depth > 0 || all[index].text != mark); ++index)
    depth += static_cast<int>(all[index].text.find_first_of("([{") == 0) -
             static_cast<int>(all[index].text.find_first_of(")]}") == 0);
  return std::min(index, all.size());
}

bool GeoTokens::is_command(const std::size_t index) const {
  static const std::set<std::string> before_names = {"Macro", "Function", "For", "."};
  return (*this)[index + 1].kind != Token::Kind::other &&
         before_names.count((*this)[index - 1].text) == 0;
}

bool GeoTokens::calls_shell(const std::size_t index) const {
  const std::string &word = (*this)[index].text;
  if (word == "System" || word == "SystemCall" || word == "NonBlockingSystemCall")
    return is_command(index);
  // A command whose name is computed may be any.
  if (word == "S2N" || word == "StringToName")
    return (*this)[find(index + 2, "]") + 1].kind != Token::Kind::other &&
           (*this)[find(index + 2, "]") + 1].text != "In";
  return word == "OnelabRun" || word == "ExternalProcess";
}

} // namespace Embrittle
