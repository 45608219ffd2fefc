#include "encoding.h"

#include <embrittle/base/errors.h>

#include "input_files.h"

#include <boost/algorithm/string.hpp>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <cerrno>
#include <cstring>
#include <fstream>

namespace Embrittle {
namespace {
/// ICU also offers other code pages, but a few signs such as the degree cannot tell those apart.
const char *encoding_of(const std::string &bytes) {
  constexpr int no_evidence = 15; // ICU's confidence in UTF-8 for plain ASCII
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), bytes.data(), bytes.size(), &status);
  int n_matches = 0;
  const UCharsetMatch **matches = ucsdet_detectAll(detector.getAlias(), &n_matches, &status);
  for (int i = 0; i < n_matches && ucsdet_getConfidence(matches[i], &status) > no_evidence; ++i)
    if (const char *name = ucsdet_getName(matches[i], &status); boost::starts_with(name, "UTF"))
      return name;
  return "windows-1252";
}
} // namespace

std::string decode_text(const std::string &bytes) {
  std::string text;
  icu::UnicodeString(bytes.data(), bytes.size(), encoding_of(bytes)).toUTF8String(text);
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
