#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/parameter_file.h>

#include "continued_lines.h"
#include "encoding.h"
#include "typed_paths.h"

#include <deal.II/base/utilities.h>

#include <boost/algorithm/string.hpp>

namespace Embrittle {
namespace {
class ParameterFileReader {
public:
  std::vector<Setting> settings;

  void read(const std::filesystem::path &file, const std::string &text) {
    open_files.push_back(std::filesystem::weakly_canonical(file));
    const std::size_t outer_sections = sections.size();
    std::istringstream lines(text);
    std::vector<std::string> statement;
    Origin origin{"", file.parent_path()};
    unsigned int number = 0;
    for (std::string line; std::getline(lines, line);) {
      ++number;
      if (statement.empty())
        origin.description = file.string() + ", line " + std::to_string(number);
      line = without_comment(line);
      if (!statement.empty() && is_value_cut_by(statement.back(), line))
        throw InputError(origin.description +
                         ": the backslash at the end joins the next 'set' to " +
                         "this value. If it ends a path, remove it.");
      const bool goes_on = boost::ends_with(line, "\\") && lines.peek() != EOF;
      statement.push_back(line.substr(0, line.size() - (goes_on ? 1 : 0)));
      if (!goes_on)
        interpret(trim(join_continued_lines(std::exchange(statement, {}), origin.directory)),
                  origin, outer_sections);
    }
    if (sections.size() > outer_sections)
      throw InputError(sections.back().second + ": subsection '" + sections.back().first +
                       "' is never closed. Add a line 'end'.");
    open_files.pop_back();
  }

private:
  static constexpr unsigned int max_includes = 100;
  std::vector<std::pair<std::string, std::string>> sections; ///< name and place
  std::vector<std::filesystem::path> open_files;
  unsigned int n_includes = 0;
  std::size_t depth_of_output_directory = 0; ///< how many files were open when it was last set

  static std::string without_comment(std::string line) {
    std::size_t at = 0;
    while ((at = line.find('#', at)) != std::string::npos && at > 0 && line[at - 1] == '\\')
      line.erase(at - 1, 1);
    return trim(boost::replace_all_copy(line.substr(0, at), "\u00A0", " "));
  }

  static bool is_value_cut_by(const std::string &last, const std::string &next) {
    const std::size_t mark = next.find_first_of("=:");
    return !last.empty() && boost::istarts_with(next, "set ") && mark != next.npos &&
           next[mark] == '=' && comparable(next.substr(0, mark)) != "set";
  }

  void interpret(const std::string &statement, const Origin &origin,
                 const std::size_t outer_sections) {
    if (statement.empty())
      return;
    const auto blank = std::min(statement.find_first_of(" \t"), statement.size());
    const std::string keyword = comparable(statement.substr(0, blank));
    const std::string rest = trim(statement.substr(blank));
    const auto equals = rest.find('=');
    if (keyword == "set" && equals != std::string::npos) {
      std::string path;
      for (const auto &section : sections)
        path += section.first + "/";
      settings.push_back({plain_punctuation(path + trim(rest.substr(0, equals))),
                          trim(rest.substr(equals + 1)), origin});
      // A case that builds on another needs a directory of its own.
      if (comparable(settings.back().path) == comparable("Output directory"))
        settings.back().origin.is_override =
            std::exchange(depth_of_output_directory, open_files.size()) > open_files.size();
    } else if (keyword == "subsection" && !rest.empty()) {
      sections.emplace_back(rest, origin.description);
    } else if (keyword == "end" && rest.empty()) {
      if (sections.size() == outer_sections)
        throw InputError(origin.description + ": this 'end' closes no subsection. Remove it.");
      sections.pop_back();
    } else if (keyword == "include" && !rest.empty()) {
      include(boost::trim_copy_if(rest, boost::is_any_of("\"")), origin);
    } else {
      throw InputError(origin.description + ": cannot read '" + statement.substr(0, 80) +
                       "'. Write 'set Name = value', 'subsection Name', 'end' or 'include file'." +
                       " Comments start with #.");
    }
  }

  void include(const std::string &name, const Origin &origin) {
    const auto file = typed_path(name, origin.directory);
    std::string text;
    try {
      text = read_text_file(file, max_parameter_file_bytes);
    } catch (const InputError &error) {
      throw InputError(origin.description + ": " + error.what());
    }
    if (std::count(open_files.begin(), open_files.end(), std::filesystem::weakly_canonical(file)) >
        0)
      throw InputError(origin.description + ": '" + name +
                       "' is already being read, so the includes form a cycle. Remove this line.");
    if (++n_includes > max_includes)
      throw InputError(origin.description + ": a case may have at most " +
                       std::to_string(max_includes) + " includes. Merge some of the files.");
    read(file, text);
  }
};

using EntryWriter = std::function<std::vector<std::string>(const Parameters::Declaration &,
                                                           const std::string &name)>;

/// The lines of the entries directly under `prefix`, then of its subsections.
std::vector<std::string> section_lines(const std::vector<Parameters::Declaration> &declarations,
                                       const std::string &prefix, const EntryWriter &entry_lines) {
  std::vector<std::string> lines, subsections;
  for (const auto &declaration : declarations) {
    if (!boost::starts_with(declaration.path, prefix))
      continue;
    const std::string rest = declaration.path.substr(prefix.size());
    const std::string name = rest.substr(0, rest.find('/'));
    if (name == rest)
      for (const std::string &line : entry_lines(declaration, name))
        lines.push_back(line);
    else if (!is_among(name, subsections))
      subsections.push_back(name);
  }
  for (const std::string &name : subsections) {
    const auto inner = section_lines(declarations, prefix + name + "/", entry_lines);
    if (inner.empty())
      continue;
    lines.insert(lines.end(), {"", "subsection " + name});
    for (const std::string &line : inner)
      lines.push_back(line.empty() ? line : "  " + line);
    lines.emplace_back("end");
  }
  return lines;
}

std::string set_line(const std::string &name, const std::string &value) {
  return trim("set " + name + " = " + boost::replace_all_copy(value, "#", "\\#"));
}
} // namespace

std::vector<Setting> read_parameter_file(const std::filesystem::path &file) {
  ParameterFileReader reader;
  reader.read(file, read_text_file(file, max_parameter_file_bytes));
  return reader.settings;
}

void write_values_in_use(const Parameters &parameters, std::ostream &out) {
  const auto entry_lines = [&](const Parameters::Declaration &declaration,
                               const std::string &name) {
    const auto value = parameters.value_in_use(declaration.path);
    return value ? std::vector{set_line(name, *value)} : std::vector<std::string>();
  };
  out << join(section_lines(parameters.declarations(), "", entry_lines), "\n") << '\n';
}

void write_documented_defaults(const Parameters &parameters, std::ostream &out) {
  const auto entry_lines = [](const Parameters::Declaration &declaration, const std::string &name) {
    std::string text = declaration.description;
    for (const FieldVariable &field : declaration.fields)
      text += " May use " + field.symbol + ".";
    if (!declaration.unit.empty())
      text += " Unit: " + declaration.unit + ".";
    if (!declaration.choices.empty())
      text += " Choices: " + join(declaration.choices) + ".";
    std::vector<std::string> lines;
    for (const std::string &line : dealii::Utilities::break_text_into_lines(text, 90))
      lines.push_back("# " + line);
    lines.push_back(set_line(name, declaration.default_value));
    return lines;
  };
  out << join(section_lines(parameters.declarations(), "", entry_lines), "\n") << '\n';
}

} // namespace Embrittle
