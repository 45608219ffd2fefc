#include "result_list.h"

#include <embrittle/base/text.h>

#include "files.h"
#include "input/input_files.h"

#include <boost/algorithm/string/predicate.hpp>

#include <regex>

namespace Embrittle {
namespace fs = std::filesystem;

namespace {
const std::string list_file = ".results", any_content = "-";

bool is_folder_of_steps(const std::string &name) {
  return name == "solution" || name == "checkpoints";
}

std::vector<fs::path> entries_in(const fs::path &folder,
                                 const std::function<bool(const fs::path &)> &is_wanted) {
  std::vector<fs::path> found;
  std::error_code no_folder;
  for (const auto &entry : fs::directory_iterator(folder, no_folder))
    if (is_wanted(entry.path()))
      found.push_back(entry.path());
  return found;
}

bool is_folder_of_run(const fs::path &folder) {
  return is_there(folder / fingerprint_file);
}

std::string first_line_of(const fs::path &file) {
  std::array<char, 4096> line{};
  std::ifstream(file, std::ios::binary).getline(line.data(), line.size());
  return line.data();
}

bool is_input(const fs::path &file) {
  std::error_code absent;
  const fs::path real = fs::canonical(file, absent);
  return !absent && input_files().count(real) > 0;
}

void move_file(const fs::path &file, const fs::path &target) {
  std::error_code error;
  fs::create_directories(target.parent_path(), error);
  fs::rename(file, target, error);
  if (error)
    fail_to_write(target, error.message());
}

void remove_if_empty(const fs::path &folder) {
  std::error_code not_empty;
  if (fs::is_directory(fs::symlink_status(folder, not_empty)))
    fs::remove(folder, not_empty);
}

void move_run(const fs::path &run, const fs::path &target) {
  ResultList(run).move_to(target);
  for (const std::string &name : {input_list_file, fingerprint_file})
    if (is_there(run / name))
      move_file(run / name, target / name);
  fs::remove(run / ".lock");
  remove_if_empty(run);
}
} // namespace

bool is_file_of_step(const fs::path &file) {
  static const std::regex form(
      R"(step-\d{5,}(\.pvtu|\.\d+\.vtu|\.checkpoint|\.checkpoint\.damaged))");
  return std::regex_match(file.filename().string(), form);
}

ResultList::ResultList(fs::path folder) : directory(std::move(folder)) {
  std::ifstream list(directory / list_file);
  // A full disk may have cut a line short, which then names nothing.
  for (std::string line; std::getline(list, line);)
    if (const std::size_t blank = line.find(' '); blank != line.npos) {
      const fs::path name = fs::path(line.substr(blank + 1)).lexically_normal();
      if (name.is_relative() && !name.empty() && *name.begin() != ".." && name != ".")
        checksums[name].insert(line.substr(0, blank));
    }
  if (checksums.count("log.txt") == 0)
    adopt_first_release();
}

/// That release kept no list, so its files are known by how they start. So are those of a copy that
/// lacks the hidden files.
void ResultList::adopt_first_release() {
  const std::map<std::string, std::string> headers = {
      {"statistics.csv", "step,time,displacement,force,"},
      {"crack_growth.csv", "cycles,crack_length,growth_per_cycle"},
      {"fit.csv", "parameter,value,standard_error"},
      {"ranking.csv", "parameter,rank_correlation,low,high"},
      {"critical_flaw.csv", "flaw_size,failure_load,start_load"},
      {"assessment_curve.csv", "lr,kr"}};
  const auto has_text = [&](const std::string &name, const char *text) {
    return boost::contains(content_of(directory / name), text);
  };
  const auto is_checkpoint = [](const fs::path &file) {
    return boost::starts_with(first_line_of(file), "embrittle checkpoint");
  };
  const bool is_study = !entries_in(directory / "runs", is_folder_of_run).empty();
  const bool has_summary =
      has_text("summary.json", "\"status\": ") && has_text("summary.json", "\"wall_seconds\": ");
  if (!is_study && !has_summary && !is_folder_of_run(directory) &&
      entries_in(directory / "checkpoints", is_checkpoint).empty() &&
      !(has_text("log.txt", "\nTime:       up to ") && is_there(directory / "parameters.prm")))
    return;

  std::vector<std::string> names = {"summary.json", "log.txt", "units.json"};
  if (is_study)
    names.insert(names.end(), {"runs", "study.csv"});
  else
    names.insert(names.end(), {"solution.pvd", "solution", "checkpoints"});
  for (const auto &[name, header] : headers)
    if (boost::starts_with(first_line_of(directory / name), header))
      names.push_back(name);
  if (is_study && boost::ends_with(first_line_of(directory / "data.csv"), ",measured"))
    names.emplace_back("data.csv");
  if (checksums.count("report.html") == 0 && has_text("report.html", "\u00B7 embrittle ")) {
    names.emplace_back("report.html");
    const auto is_picture = [](const fs::path &file) {
      return file.filename() == "animation.gif" ||
             boost::contains(content_of(file), "Matplotlib version");
    };
    for (const fs::path &picture : entries_in(directory / "pictures", is_picture))
      names.push_back("pictures" / picture.filename());
  }
  add("parameters.prm", content_of(directory / "parameters.prm"));
  for (const std::string &name : names)
    if (is_there(directory / name))
      add_changing(name);
}

void ResultList::add_line(const std::string &name, const std::string &sum) {
  if (const auto known = checksums.find(name);
      known != checksums.end() && known->second.count(any_content) + known->second.count(sum) > 0)
    return;
  append_to_file(directory / list_file, sum + " " + name + "\n");
  checksums[name].insert(sum);
}

void ResultList::add(const std::string &name, const std::string &content) {
  add_line(name, std::to_string(checksum(content)));
}

void ResultList::add_changing(const std::string &name) {
  add_line(name, any_content);
}

bool ResultList::has(const std::string &name) const {
  const auto listed = checksums.find(name);
  // To run parameters.prm again is to repeat the case, and writes the same file.
  if (listed == checksums.end() || (name != "parameters.prm" && is_input(directory / name)))
    return false;
  if (listed->second.count(any_content) > 0)
    return true;
  const std::string content = content_of(directory / name);
  return content.empty() || listed->second.count(std::to_string(checksum(content))) > 0;
}

fs::path ResultList::obstacle_to(const std::string &name) const {
  fs::path file = directory / name;
  std::error_code absent;
  if (!fs::exists(fs::symlink_status(file, absent)) || has(name))
    return {};
  if (!fs::is_directory(file, absent) || !(is_folder_of_steps(name) || name == "runs"))
    return file;
  const std::vector<fs::path> alike = entries_in(file, is_file_of_step);
  return alike.empty() ? fs::path() : alike[0];
}

bool ResultList::move_entry(const std::string &name, const fs::path &folder) const {
  std::vector<fs::path> parts;
  if (name == "runs" || is_folder_of_steps(name))
    parts = entries_in(directory / name, name == "runs" ? is_folder_of_run : is_file_of_step);
  else if (fs::is_regular_file(directory / name) && has(name))
    parts = {directory / name};
  for (const fs::path &part : parts)
    (name == "runs" ? move_run : move_file)(part, folder / part.lexically_relative(directory));
  if (!parts.empty())
    remove_if_empty(directory / *fs::path(name).begin());
  return !parts.empty();
}

bool ResultList::move_to(const fs::path &folder, const std::set<std::string> &kept) {
  std::string moved, staying;
  for (const auto &[name, sums] : decltype(checksums)(checksums)) {
    std::string lines;
    for (const std::string &sum : sums)
      lines += sum + " " + name + "\n";
    if (kept.count(name) > 0) {
      staying += lines;
      continue;
    }
    moved += move_entry(name, folder) ? lines : "";
    checksums.erase(name);
  }
  if (!moved.empty())
    write_file(folder / list_file, moved);
  if (staying.empty())
    fs::remove(directory / list_file);
  else
    write_file(directory / list_file, staying);
  return !moved.empty();
}

} // namespace Embrittle
