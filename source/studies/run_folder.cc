#include "run_folder.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/driver/case.h>

#include "output/files.h"
#include "output/record_json.h"
#include "output/result_list.h"
#include "output/statistics_file.h"

#include <fstream>
#include <map>

namespace Embrittle {
namespace fs = std::filesystem;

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

void start_run_folder(const OutputDirectory &folder, const std::string &fingerprint) {
  folder.set_earlier_results_aside();
  on_first_rank(folder.communicator, [&] {
    write_file(folder.path / input_list_file, "");
    write_file(folder.path / fingerprint_file, fingerprint);
  });
}

std::optional<Record> read_result(const fs::path &folder) {
  try {
    Record summary = Record::from_json(content_of(folder / "summary.json")),
           row = read_last_row(folder);
    UnitsByFile units = units_from_json(content_of(folder / "units.json"));
    summary.units = units["summary.json"];
    row.units = units["statistics.csv"];
    // A part that breaks under its first load has no row.
    const bool is_whole = summary.get("max_dofs") == Record::Value(0.0) ||
                          (row.has_number("step") && row.get("step") == summary.get("steps"));
    return is_whole || summary.get("status") == Record::Value("error")
               ? std::optional(with_row(summary, row))
               : std::nullopt;
  } catch (const std::runtime_error &) {
    return std::nullopt;
  }
}

Record result_of_failed_run(const fs::path &folder, const std::string &message) {
  Record result = read_result(folder).value_or(Record());
  result.set("status", "error");
  result.set("message", message);
  try {
    if (!is_there(folder / "summary.json")) {
      ResultList(folder).add_changing("summary.json");
      write_file(folder / "summary.json", result.json());
    }
  } catch (const RunError &) { // the disk may be full, and the study goes on to say so
  }
  return result;
}

InputList::InputList(const fs::path &folder, const fs::path &origin)
    : watch([this, folder, origin](const fs::path &file) {
        if (listed.insert(file).second)
          std::ofstream(folder / input_list_file, std::ios::app)
              << checksum_of_file(file) << ' '
              << fs::proximate(file.parent_path() / ".", origin / ".") / file.filename() << '\n';
      }) {}

bool InputList::is_unchanged(const fs::path &folder, const fs::path &origin) {
  std::ifstream list(folder / input_list_file);
  fs::path file;
  for (std::uint32_t sum = 0; list >> sum >> file;)
    if (checksum_of_file(origin / file) != sum)
      return false;
  return true;
}

} // namespace Embrittle
