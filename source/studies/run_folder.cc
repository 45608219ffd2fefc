#include "run_folder.h"

#include <embrittle/base/text.h>

#include "../input/csv.h"

#include <fstream>
#include <iomanip>
#include <map>
#include <sstream>

namespace Embrittle {
namespace fs = std::filesystem;

std::string content_of(const fs::path &file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

std::uint32_t checksum_of_file(const fs::path &file) {
  // All runs of a study tend to read the same large mesh.
  static std::map<std::tuple<fs::path, fs::file_time_type, std::uintmax_t>, std::uint32_t> known;
  std::error_code absent;
  const auto [entry, is_new] =
      known.try_emplace({file, fs::last_write_time(file, absent), fs::file_size(file, absent)}, 0);
  if (is_new)
    entry->second = checksum(content_of(file));
  return entry->second;
}

Record read_result(const fs::path &folder) {
  Record result = Record::from_json(content_of(folder / "summary.json"));
  result.set("run", "runs/" + folder.filename().string());
  std::ifstream stream(folder / "statistics.csv");
  std::string header, last;
  std::getline(stream, header);
  for (std::string line; std::getline(stream, line);)
    last = line;
  const auto rows = split_records(header + '\n' + last, ',');
  if (rows.size() == 2 && rows[0].cells.size() >= rows[1].cells.size())
    for (std::size_t i = 0; i < rows[1].cells.size(); ++i)
      if (result.get(rows[0].cells[i]).index() == 0)
        result.set(rows[0].cells[i], std::strtod(rows[1].cells[i].c_str(), nullptr));
  return result;
}

InputList::InputList(const fs::path &folder, const fs::path &origin)
    : watch([this, folder, origin](const fs::path &file) {
        if (listed.insert(file).second)
          std::ofstream(folder / name, std::ios::app)
              << checksum_of_file(file) << ' '
              << fs::proximate(file.parent_path() / ".", origin / ".") / file.filename() << '\n';
      }) {}

bool InputList::is_unchanged(const fs::path &folder, const fs::path &origin) {
  std::ifstream list(folder / name);
  fs::path file;
  for (std::uint32_t sum = 0; list >> sum >> file;)
    if (checksum_of_file(origin / file) != sum)
      return false;
  return true;
}

} // namespace Embrittle
