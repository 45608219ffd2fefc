#include <embrittle/base/errors.h>
#include <embrittle/input/encoding.h>

#include "input_files.h"

#include <boost/algorithm/string.hpp>

#include <iconv.h>

#include <cerrno>
#include <cstring>
#include <fstream>

namespace Embrittle {
namespace {
std::optional<std::string> to_utf8(std::string bytes, const char *encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char *in = bytes.data();
  char *out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0)
    return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

/// Wide encodings show in their byte-order mark, or in the zero bytes of an ASCII first letter.
const char *likely_encoding(const std::string &bytes) {
  if (bytes.size() < 4)
    return "UTF-8";
  if (bytes[2] == 0 && bytes[3] == 0)
    return "UTF-32LE";
  if (bytes[0] == 0 && bytes[1] == 0)
    return "UTF-32BE";
  if (boost::starts_with(bytes, "\xFF\xFE") || bytes[1] == 0)
    return "UTF-16LE";
  if (boost::starts_with(bytes, "\xFE\xFF") || bytes[0] == 0)
    return "UTF-16BE";
  return "UTF-8";
}
} // namespace

std::string decode_text(const std::string &bytes) {
  std::string text = bytes;
  for (const char *encoding : {likely_encoding(bytes), "WINDOWS-1252", "ISO-8859-1"})
    if (auto converted = to_utf8(bytes, encoding)) {
      text = std::move(*converted);
      break;
    }
  boost::erase_all(text, "\uFEFF");
  boost::replace_all(text, "\r\r\n", "\n");
  boost::replace_all(text, "\r\n", "\n");
  std::replace(text.begin(), text.end(), '\r', '\n');
  if (!text.empty() && text.back() == '\x1A') // the end-of-file mark of DOS
    text.pop_back();
  return text;
}

std::string plain_punctuation(std::string text) {
  static const std::vector<std::pair<std::string, std::string>> replacements = {
      {"\u2212", "-"},  {"\u2013", "-"},  {"\u2010", "-"}, {"\u2011", "-"}, {"\u00A0", " "},
      {"\u202F", " "},  {"\u2009", " "},  {"\u2007", " "}, {"\u3000", " "}, {"\u200B", ""},
      {"\u201C", "\""}, {"\u201D", "\""}, {"\u00D7", "*"}, {"\u00B7", "*"}, {"\u00B2", "^2"},
      {"\u00B3", "^3"}, {"\uFF08", "("},  {"\uFF09", ")"}, {"\t", " "}};
  if (std::none_of(text.begin(), text.end(),
                   [](const unsigned char letter) { return letter > 127 || letter == '\t'; }))
    return text;
  for (const auto &[pasted, plain] : replacements)
    boost::replace_all(text, pasted, plain);
  return text;
}

std::string read_text_file(const std::filesystem::path &file, const std::uintmax_t max_bytes) {
  note_input_file(file);
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored))
    throw InputError("'" + file.string() + "' is a directory. Give the name of a file.");
  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    throw InputError("Cannot read '" + file.string() + "': " + std::strerror(errno) +
                     ". Check the path.");
  std::string bytes;
  std::vector<char> block(65536);
  while (stream.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
    bytes.append(block.data(), stream.gcount());
    if (bytes.size() > max_bytes)
      throw InputError("'" + file.string() + "' is larger than the limit of " +
                       std::to_string(max_bytes) + " bytes. Check that it is the right file.");
  }
  std::string text = decode_text(bytes);
  if (text.find('\0') != std::string::npos)
    throw InputError("'" + file.string() + "' is not a text file. Save it as plain text.");
  return text;
}

} // namespace Embrittle
