#include <embrittle/base/errors.h>
#include <embrittle/output/files.h>
#include <embrittle/output/statistics_file.h>

#include <boost/serialization/map.hpp>
#include <boost/serialization/vector.hpp>
#include <boost/tokenizer.hpp>

namespace Embrittle {

void append_statistics(const OutputDirectory &directory, const Record &row) {
  directory.append("statistics.csv",
                   (row.number("step") == 0 ? row.csv_header() : "") + row.csv_row());
}

std::map<std::string, std::vector<double>> read_statistics(const OutputDirectory &directory) {
  std::map<std::string, std::vector<double>> columns;
  on_first_rank(directory.communicator, [&] {
    std::ifstream stream(directory.path / "statistics.csv");
    std::vector<std::string> header;
    for (std::string line; std::getline(stream, line);) {
      const boost::tokenizer<boost::escaped_list_separator<char>> tokens(line, {"", ",", "\""});
      const std::vector<std::string> cells(tokens.begin(), tokens.end());
      for (std::size_t k = 0; k < header.size(); ++k)
        columns[header[k]].push_back(k < cells.size() ? std::strtod(cells[k].c_str(), nullptr) : 0);
      if (header.empty())
        header = cells;
    }
  });
  return dealii::Utilities::MPI::broadcast(directory.communicator, columns);
}

std::vector<std::vector<double>> read_statistics(const OutputDirectory &directory,
                                                 const std::vector<std::string> &names) {
  const auto all = read_statistics(directory);
  std::vector<std::vector<double>> columns;
  for (const std::string &name : names)
    columns.push_back(all.empty() ? std::vector<double>() : all.at(name));
  return columns;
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
