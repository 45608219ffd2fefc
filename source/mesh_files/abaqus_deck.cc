#include "abaqus_deck.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

#include "abaqus_keywords.h"
#include "input/encoding.h"
#include "input/input_files.h"

#include <boost/algorithm/string.hpp>

namespace Embrittle {
namespace {
constexpr std::uintmax_t max_deck_bytes = 4000000000;
constexpr unsigned int max_include_depth = 20;

AbaqusBlock parse_keyword(const AbaqusBlock::Line &line) {
  const auto fields = line.fields();
  AbaqusBlock block{line, comparable(fields.at(0).substr(1)), {}, {}};
  for (std::size_t i = 1; i < fields.size(); ++i) {
    const auto equals = fields[i].find('=');
    block.options[comparable(fields[i].substr(0, equals))] =
        equals == std::string::npos ? "" : trim(fields[i].substr(equals + 1));
  }
  complete_names(block);
  return block;
}

/// Abaqus starts paths from the folder of the job, but people expect that of the including file.
std::filesystem::path find_included(const AbaqusBlock &block, const std::string &as_typed,
                                    const std::vector<std::filesystem::path> &open_files) {
  std::filesystem::path file;
  for (const std::string &name : {block.require("input"), as_typed})
    for (const auto &start : {open_files.front(), open_files.back()}) {
      file = start.parent_path() / boost::replace_all_copy(name, "\\", "/");
      if (is_there(file) && std::count(open_files.begin(), open_files.end(), file) == 0)
        return file;
    }
  if (!is_there(file))
    block.head.fail("the file '" + file.string() + "' does not exist. Check the path.");
  return file;
}

/// Reads the last of the `open_files`, which the others include.
void append_blocks(std::vector<std::filesystem::path> open_files,
                   std::vector<AbaqusBlock> &blocks) {
  const std::filesystem::path file = open_files.back();
  std::istringstream stream(read_text_file(file, max_deck_bytes));
  std::string typed; // a path keeps its dashes
  AbaqusBlock::Line line{std::make_shared<std::string>(file.string()), 0, ""};
  const auto next_line = [&](std::string &text) {
    while (std::getline(stream, typed)) {
      ++line.number;
      text = trim(plain_punctuation(typed));
      if (!text.empty() && !boost::starts_with(text, "**"))
        return true;
    }
    return false;
  };

  for (bool has_line = next_line(line.text); has_line;) {
    if (line.text[0] != '*') {
      if (!blocks.empty())
        blocks.back().lines.push_back(line);
      has_line = next_line(line.text);
      continue;
    }
    AbaqusBlock::Line head = line, typed_head = {line.file, line.number, trim(typed)};
    while ((has_line = next_line(line.text)) && continues_keyword(head, line)) {
      head.text += line.text;
      typed_head.text += typed;
    }
    const AbaqusBlock block = parse_keyword(head);
    if (block.keyword != "include")
      blocks.push_back(block);
    if (block.keyword != "include" && !(block.has("input") && bears_on_mesh(block)))
      continue;
    if (open_files.size() > max_include_depth)
      head.fail("the included files form a cycle. Remove this line.");
    open_files.push_back(
        find_included(block, parse_keyword(typed_head).options["input"], open_files));
    append_blocks(open_files, blocks);
    open_files.pop_back();
  }
}
} // namespace

void AbaqusBlock::Line::fail(const std::string &message) const {
  throw InputError(place() + ": " + message);
}

std::vector<std::string> AbaqusBlock::Line::fields() const {
  std::vector<std::string> result(1);
  bool is_quoted = false;
  for (const char letter : text)
    if (letter == '"')
      is_quoted = !is_quoted;
    else if (letter == ',' && !is_quoted)
      result.emplace_back();
    else
      result.back() += letter;
  std::transform(result.begin(), result.end(), result.begin(), trim);
  while (!result.empty() && result.back().empty())
    result.pop_back();
  return result;
}

double AbaqusBlock::Line::real(std::string field) const {
  const std::string written = field;
  std::replace_if(
      field.begin(), field.end(), [](const char c) { return c == 'd' || c == 'D'; }, 'e');
  const double value = field.empty() ? 0 : read_plain_number(field).value_or(NAN);
  if (!std::isfinite(value))
    fail("'" + written +
         "' is not a number. Separate entries with commas, and use decimal points.");
  return value;
}

long AbaqusBlock::Line::integer(const std::string &field) const {
  const double value = real(field);
  if (field.empty() || value != std::round(value) || std::abs(value) > 1e15)
    fail("'" + field + "' is not a whole number, as labels must be.");
  return std::lround(value);
}

const std::string &AbaqusBlock::require(const std::string &option) const {
  if (!has(option) || options.at(option).empty())
    head.fail("this keyword needs '" + option + "=...'. Add it.");
  return options.at(option);
}

std::vector<AbaqusBlock> read_abaqus_deck(const std::filesystem::path &file) {
  std::vector<AbaqusBlock> blocks;
  append_blocks({file}, blocks);
  return blocks;
}

} // namespace Embrittle
