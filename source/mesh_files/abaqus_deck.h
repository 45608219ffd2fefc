#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace Embrittle {

/// A keyword of an Abaqus input file, with its data lines.
struct AbaqusBlock {
  struct Line {
    std::shared_ptr<const std::string> file;
    unsigned int number;
    std::string text;

    std::string place() const { return *file + ", line " + std::to_string(number); }
    [[noreturn]] void fail(const std::string &message) const;
    /// The entries between commas, without quotes. Empty ones at the end are dropped.
    std::vector<std::string> fields() const;
    double real(std::string field) const;
    long integer(const std::string &field) const;
  };

  Line head;
  std::string keyword;                        ///< in comparable form
  std::map<std::string, std::string> options; ///< by comparable name
  std::vector<Line> lines;

  bool has(const std::string &option) const { return options.count(option) > 0; }
  const std::string &require(const std::string &option) const;
};

/// The blocks of a file, with those of the files that it includes.
std::vector<AbaqusBlock> read_abaqus_deck(const std::filesystem::path &file);

} // namespace Embrittle
