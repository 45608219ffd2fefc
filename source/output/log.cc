#include <embrittle/output/log.h>

#include <iostream>

namespace Embrittle {

Log::Log(MPI_Comm communicator, const bool use_screen)
    : is_first_rank(dealii::Utilities::MPI::this_mpi_process(communicator) == 0),
      use_screen(use_screen) {}

void Log::attach(const std::filesystem::path &file) {
  if (!is_first_rank)
    return;
  stream.open(file, std::ios::app);
  stream << std::exchange(backlog, "") << std::flush;
}

void Log::print(const std::string &line) {
  if (is_first_rank && use_screen)
    std::cout << line << std::endl;
  record(line);
}

void Log::record(const std::string &line) {
  if (stream.is_open())
    stream << line << std::endl;
  else if (is_first_rank)
    backlog += line + '\n';
}

} // namespace Embrittle
