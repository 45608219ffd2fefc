#include <embrittle/base/errors.h>
#include <embrittle/output/files.h>
#include <embrittle/output/statistics_file.h>

namespace Embrittle {

void append_statistics(const OutputDirectory &directory, const Record &row) {
  directory.append("statistics.csv",
                   (row.number("step") == 0 ? row.csv_header() : "") + row.csv_row());
}

void rewind_statistics(const OutputDirectory &directory, const Record &last_row, Log &log) {
  on_first_rank(directory.communicator, [&] {
    if (last_row.entries.empty()) {
      std::filesystem::remove(directory.path / "statistics.csv");
      return;
    }
    std::ifstream stream(directory.path / "statistics.csv");
    std::string kept = last_row.csv_header(), line;
    std::getline(stream, line);
    double last_kept = -1;
    while (std::getline(stream, line) && !stream.eof() &&
           std::atof(line.c_str()) < last_row.number("step")) {
      kept += line + '\n';
      last_kept = std::atof(line.c_str());
    }
    if (last_kept + 1 < last_row.number("step"))
      log.print("Warning: statistics.csv lacks rows from before the checkpoint.");
    write_file(directory.path / "statistics.csv", kept + last_row.csv_row());
  });
}

} // namespace Embrittle
