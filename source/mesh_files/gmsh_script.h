#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace Embrittle {

/// Lets .geo files call the shell, from now on. Only the command line may ask for this.
void allow_shell_in_scripts();

/// A .geo file and all that it includes as one script, which Gmsh can run within this program: it
/// does not exit, saves no mesh, and calls the shell only if that is allowed.
///
/// The script talks back through variables of Gmsh's ONELAB, whose names start as below.
class GmshScript {
public:
  /// The value is a request for learn(): a file whose name the script has computed.
  static constexpr const char *wants = "embrittle wants ";
  /// The value is a file that the script has read.
  static constexpr const char *reads = "embrittle reads ";
  /// The number of Ifs that were open at the Exit, which Gmsh would keep open for good.
  static constexpr const char *open_tests = "embrittle open tests";

  /// `scratch` is an empty folder. Throws InputError.
  GmshScript(std::filesystem::path file, std::filesystem::path scratch);

  /// Takes in the files, and returns false if all were known. Throws InputError if none is there.
  bool learn(const std::vector<std::string> &requests);
  /// Puts the user's files and lines into a message of Gmsh.
  std::string in_own_terms(std::string message) const;

  const std::filesystem::path file, scratch, written;

private:
  class Writer;
  struct Inclusion {
    std::string place;
    std::filesystem::path folder;
    std::set<std::string> names;
  };

  std::vector<std::string> places; ///< of the written lines
  std::map<std::string, std::size_t> inclusion_numbers;
  std::vector<Inclusion> inclusions;
  std::map<std::filesystem::path, std::filesystem::path> links;

  void write();
};

/// A link to the file in a new folder `folder`. Gmsh would run an option file beside the real one.
std::filesystem::path link_without_options(const std::filesystem::path &file,
                                           const std::filesystem::path &folder);

} // namespace Embrittle
