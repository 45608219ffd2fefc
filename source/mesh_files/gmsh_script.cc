#include "gmsh_script.h"

#include <embrittle/base/errors.h>

#include "geo_tokens.h"
#include "input/input_files.h"

#include <boost/algorithm/string.hpp>

#include <fstream>

namespace Embrittle {
namespace fs = std::filesystem;

namespace {
bool shell_is_allowed = false;

std::string geo_literal(const std::string &text) {
  const char quote = text.find('"') == text.npos ? '"' : '\'';
  return quote + text + quote;
}

/// An expression with the value of `text`, which it also leaves in ONELAB.
std::string told(const std::string &prefix, const std::string &text) {
  return "DefineString[" + text + ", Name StrCat(" + geo_literal(prefix) + ", " + text + ")]";
}

/// Gmsh runs as a script whatever it knows neither by its ending nor by its first line.
bool is_merged_as_data(const fs::path &file) {
  static const std::set<std::string> endings = {
      ".stl",  ".brep", ".rle",  ".iges", ".igs", ".step", ".stp", ".unv", ".vtk", ".wrl",
      ".vrml", ".iv",   ".mesh", ".diff", ".med", ".bdf",  ".nas", ".p3d", ".ply", ".cgns"};
  const std::string ending = file.extension();
  if (endings.count(boost::to_upper_copy(ending) == ending ? boost::to_lower_copy(ending)
                                                           : ending) > 0)
    return true;
  std::string start(12, ' ');
  std::ifstream(file).read(start.data(), static_cast<std::streamsize>(start.size()));
  const std::vector<std::string> marks = {"$MeshFormat", "$Comments", "$NOD", "$PostFormat",
                                          "$View"};
  return std::any_of(marks.begin(), marks.end(),
                     [&](const std::string &mark) { return boost::starts_with(start, mark); });
}
} // namespace

void allow_shell_in_scripts() {
  shell_is_allowed = true;
}

fs::path link_without_options(const fs::path &file, const fs::path &folder) {
  note_input_file(file);
  fs::create_directory(folder);
  fs::create_symlink(fs::absolute(file), folder / file.filename());
  return folder / file.filename();
}

class GmshScript::Writer {
public:
  explicit Writer(GmshScript &script) : script(script) {}

  /// With the option file beside it, as Gmsh merges a file.
  void merge(const fs::path &file, const std::string &place) {
    if (open_files.empty() || !is_merged_as_data(file)) {
      include(file, place);
      add_line("SyncModel;", place);
    } else {
      const fs::path folder = script.scratch / std::to_string(script.links.size());
      if (script.links.count(file) == 0)
        script.links[file] = link_without_options(file, folder);
      add_line("Merge " + geo_literal(script.links[file]) + ";", place);
    }
    const fs::path options = file.string() + ".opt";
    note_input_file(options);
    if (is_there(options))
      include(options, place);
  }

  std::string text;

private:
  GmshScript &script;
  std::vector<fs::path> open_files;
  unsigned int n_open_tests = 0;
  bool may_write_files = false;

  void add_line(const std::string &line, const std::string &place) {
    if (line.empty())
      return;
    text += line + '\n';
    script.places.insert(script.places.end(), 1 + std::count(line.begin(), line.end(), '\n'),
                         place);
  }

  void include(const fs::path &file, const std::string &place) {
    const fs::path identity = fs::weakly_canonical(file);
    if (std::count(open_files.begin(), open_files.end(), identity) > 0) {
      add_line("Error(\"the included files form a cycle\"); Abort;", place);
      return;
    }
    open_files.push_back(identity);
    const GeoTokens tokens(file);
    for (std::size_t i = 0; i < tokens.all.size(); ++i) {
      if (tokens.calls_shell(i) && !shell_is_allowed)
        throw InputError(tokens.place(i) + ": '" + tokens[i].text + "' can run any program. If " +
                         "you trust this file, add --allow-shell to the command line.");
      may_write_files = may_write_files || tokens.calls_shell(i) || starts_redirection(tokens, i);
    }
    std::string line;
    for (std::size_t i = 0, first = 0; i < tokens.all.size();) {
      first = line.empty() ? i : first;
      const bool is_own = is_taken_over(tokens, i);
      if (is_own || tokens[i].line != tokens[first].line)
        add_line(std::exchange(line, ""), tokens.place(std::exchange(first, i)));
      if (is_own)
        i = take_over(tokens, i);
      else
        line += rewrite(tokens, i);
      if (i >= tokens.all.size())
        add_line(line, tokens.place(first));
    }
    open_files.pop_back();
  }

  static bool starts_redirection(const GeoTokens &tokens, const std::size_t i) {
    return tokens[i].text == "Printf" && tokens[tokens.find(i + 2, ")") + 1].text == ">";
  }

  static bool is_taken_over(const GeoTokens &tokens, const std::size_t i) {
    static const std::set<std::string> commands = {"Include", "Merge", "MergeWithBoundingBox",
                                                   "Save", "Print"};
    const std::string &word = tokens[i].text;
    return word == "Exit" || word == "Abort" || (commands.count(word) > 0 && tokens.is_command(i));
  }

  /// Writes what stands for the statement at `i`, and returns where the next one starts.
  std::size_t take_over(const GeoTokens &tokens, const std::size_t i) {
    const std::string &word = tokens[i].text;
    const std::size_t end = tokens.find(i, ";");
    if (end == tokens.all.size() && word != "Exit")
      throw InputError(tokens.place(i) + ": this '" + word + "' does not end. Add a ';'.");
    if (word == "Abort" && open_files.size() > 1)
      add_line("Error(\"Abort in an included file is not supported; use If\");", tokens.place(i));
    if (word == "Exit" || word == "Abort")
      add_line("SetNumber(" + geo_literal(open_tests) + ", " + std::to_string(n_open_tests) +
                   "); Abort;",
               tokens.place(i));
    else if (word != "Save" && word != "Print")
      insert_file(tokens, i, end);
    return end + 1;
  }

  void insert_file(const GeoTokens &tokens, const std::size_t i, const std::size_t end) {
    const std::string place = tokens.place(i);
    const fs::path folder = tokens.file.parent_path();
    const auto insert = [&](const std::string &name) {
      if (tokens[i].text == "Include")
        include(folder / name, place);
      else
        merge(folder / name, place);
    };
    if (const auto &name = tokens[i + 1];
        end == i + 2 && name.kind == GeoTokens::Token::Kind::string && !may_write_files)
      if (const std::string plain = name.text.substr(1, name.text.size() - 2);
          is_there(folder / plain))
        return insert(plain);

    // Only a run of the script shows which file is meant.
    const auto [entry, is_new] = script.inclusion_numbers.emplace(
        tokens.file.string() + " " + std::to_string(i), script.inclusions.size());
    if (is_new)
      script.inclusions.push_back({place, folder, {}});
    const std::string number = std::to_string(entry->second), variable = "embrittle_file" + number;
    add_line(variable + " = Str(" + rewrite_all(tokens, i + 1, end) + ");", place);
    for (const std::string &name : std::set(script.inclusions[entry->second].names)) {
      add_line("If (!StrCmp(" + variable + ", " + geo_literal(name) + "))", place);
      ++n_open_tests;
      insert(name);
      --n_open_tests;
      add_line(variable + " = \"\";\nEndIf", place);
    }
    const std::string request = "StrCat(\"" + number + " \", " + variable + ")";
    add_line("If (StrCmp(" + variable + ", \"\"))\n" + variable + " = " + told(wants, request) +
                 ";\nEndIf",
             place);
  }

  std::string rewrite_all(const GeoTokens &tokens, std::size_t i, const std::size_t end) {
    std::string result;
    while (i < end)
      result += rewrite(tokens, i);
    return result;
  }

  /// The text for the token at `i` and those that go with it, past which it moves `i`. The script
  /// is run from another folder, so paths must say where they start.
  std::string rewrite(const GeoTokens &tokens, std::size_t &i) {
    const std::size_t first = i++;
    const std::string &word = tokens[first].text;
    const std::string blank = tokens[first].follows_blank ? " " : "";
    if (tokens[first].kind != GeoTokens::Token::Kind::word)
      return blank + word;
    n_open_tests += word == "If" ? 1 : 0;
    n_open_tests -= word == "EndIf" && n_open_tests > 0 ? 1 : 0;

    const auto folder = [&] { return geo_literal(fs::absolute(tokens.file).parent_path() / ""); };
    const auto up_to = [&](const std::string &mark, const std::size_t from) {
      i = tokens.find(from, mark);
      return rewrite_all(tokens, from, i);
    };
    const auto absolute = [&](const std::string &path) {
      return "StrChoice(StrCmp(StrSub(" + path + ", 0, 1), \"/\"), StrCat(" + folder() + ", " +
             path + "), " + path + ")";
    };

    if (word == "CurrentDirectory" || word == "CurrentDir")
      return blank + folder();
    if (word == "CurrentFileName")
      return blank + geo_literal(tokens.file.filename());
    if (word == "General" && tokens[i + 1].text == "FileName" && tokens[i + 2].text != "=") {
      i += 2;
      return blank + geo_literal(fs::absolute(script.file));
    }
    if (word == "FileName" && tokens[first - 2].text == "]" && tokens[i].text == "=")
      return word + " = " + told(reads, up_to(";", i + 1));
    if (starts_redirection(tokens, first)) {
      const std::size_t close = tokens.find(i + 1, ")");
      const std::size_t target = close + (tokens[close + 2].text == ">" ? 3 : 2);
      const std::string call = blank + word + rewrite_all(tokens, i, target);
      return call + " " + absolute(up_to(";", target));
    }
    const bool reads_file =
        word == "ShapeFromFile" || word == "ListFromFile" || word == "FileExists";
    if (const std::string bracket = tokens[i].text;
        (reads_file || word == "FixRelativePath") && (bracket == "(" || bracket == "[")) {
      const std::string path = absolute(up_to(bracket == "(" ? ")" : "]", i + 1));
      return blank + word + bracket + (reads_file ? told(reads, path) : path);
    }
    return blank + word;
  }
};

GmshScript::GmshScript(fs::path file, fs::path scratch)
    : file(std::move(file)), scratch(std::move(scratch)), written(this->scratch / "script.geo") {
  write();
}

void GmshScript::write() {
  places.clear();
  Writer writer(*this);
  writer.merge(file, file.string());
  if (!(std::ofstream(written) << writer.text << std::flush))
    throw RunError("Cannot write '" + written.string() + "'. Set TMPDIR to a folder with space.");
}

bool GmshScript::learn(const std::vector<std::string> &requests) {
  std::string fault;
  bool has_learnt = false;
  for (const std::string &request : requests) {
    Inclusion &inclusion = inclusions.at(std::stoul(request));
    const std::string name = request.substr(request.find(' ') + 1);
    if (inclusion.names.size() == 1000)
      throw InputError(inclusion.place + ": this reads over 1000 files. Join them.");
    if (is_there(inclusion.folder / name))
      has_learnt = inclusion.names.insert(name).second || has_learnt;
    else if (fault.empty())
      fault = inclusion.place + ": there is no file '" + (inclusion.folder / name).string() +
              "'. Check the path.";
  }
  // A name may be wrong only because an earlier file was left out.
  if (has_learnt)
    write();
  else if (!fault.empty())
    throw InputError(fault);
  return has_learnt;
}

std::string GmshScript::in_own_terms(std::string message) const {
  for (const auto &[real, link] : links)
    boost::replace_all(message, link.string(), real.string());
  const std::string mark = "'" + written.string() + "', line ";
  if (const std::size_t at = message.find(mark); at != message.npos && !places.empty()) {
    std::size_t n_digits = 0;
    const std::size_t line = std::stoul(message.substr(at + mark.size()), &n_digits);
    message.replace(at, mark.size() + n_digits,
                    places[std::clamp<std::size_t>(line, 1, places.size()) - 1]);
  }
  return boost::replace_all_copy(message, written.string(), file.string());
}

} // namespace Embrittle
