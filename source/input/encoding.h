#pragma once

#include <filesystem>
#include <string>

namespace Embrittle {

/// The bytes as UTF-8 with Unix line ends. Reads UTF-8, UTF-16 and UTF-32, with or without a
/// byte-order mark, and takes what is none of these for Windows-1252.
std::string decode_text(const std::string &bytes);

/// Replaces the minus signs, blanks and quotes that word processors paste by their ASCII forms.
std::string plain_punctuation(std::string text);

/// The decoded content of a file. Throws InputError if it is unreadable or over `max_bytes` long.
std::string read_text_file(const std::filesystem::path &file, std::uintmax_t max_bytes);

} // namespace Embrittle
