#include "checkpoints.h"

#include <embrittle/base/errors.h>

#include "base/interruption.h"
#include "checkpoint_file.h"
#include "result_list.h"
#include "shared_file.h"

namespace Embrittle {

template <int dim>
void Checkpoints<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_integer("Checkpoint/Step interval", "0", Range::non_negative(),
                             "Write a checkpoint every this many steps; never for 0.");
  parameters.declare_number("Checkpoint/Wall time interval", "5 min", "s", Range::non_negative(),
                            "Write one when this much wall time has passed, also within a step.");
  parameters.declare_number("Checkpoint/Wall time limit", "", "s", Range::positive(),
                            "If given, write one and stop, with exit status 3, shortly before the "
                            "program has run this long.");
}

template <int dim>
Checkpoints<dim>::Checkpoints(Problems<dim> &problems)
    : problems(problems), step_interval(problems.parameters.integer("Checkpoint/Step interval")),
      time_interval(problems.parameters.number("Checkpoint/Wall time interval")),
      time_limit(problems.parameters.number_if_set("Checkpoint/Wall time limit")),
      last_written(seconds_since_start()), last_asked(last_written) {}

template <int dim>
bool Checkpoints<dim>::is_due(const unsigned int step) const {
  return (step_interval > 0 && step % step_interval == 0) ||
         dealii::Utilities::MPI::logical_or(seconds_since_start() >= last_written + time_interval,
                                            problems.specimen.communicator);
}

template <int dim>
auto Checkpoints<dim>::poll() -> Request {
  const double now = seconds_since_start();
  longest_gap = std::max(longest_gap, now - std::exchange(last_asked, now));
  // There must be time to get to the next question, and to write.
  const bool is_late = time_limit && now + 3 * longest_gap > 0.98 * *time_limit;
  // A write within a step must not crowd out the iterations.
  const bool is_time = now >= last_written + std::max(time_interval, 10 * writing_time);
  const Request own = is_late || stop_was_signalled() ? Request::stop
                      : is_time                       ? Request::checkpoint
                                                      : Request::none;
  return static_cast<Request>(
      dealii::Utilities::MPI::max(static_cast<int>(own), problems.specimen.communicator));
}

template <int dim>
std::vector<std::string> Checkpoints<dim>::list(const OutputDirectory &directory) const {
  std::vector<std::string> files;
  on_first_rank(problems.specimen.communicator, [&] {
    std::error_code no_folder;
    for (const auto &entry :
         std::filesystem::directory_iterator(directory.path / "checkpoints", no_folder))
      if (entry.path().extension() == ".checkpoint" && is_file_of_step(entry.path()))
        files.push_back(entry.path());
    std::sort(files.begin(), files.end());
  });
  return dealii::Utilities::MPI::broadcast(problems.specimen.communicator, files, 0);
}

template <int dim>
void Checkpoints<dim>::write(const OutputDirectory &directory, const unsigned int step,
                             const Record &header) {
  const double start = seconds_since_start();
  MPI_Comm communicator = problems.specimen.communicator;
  const std::filesystem::path folder = directory.path / "checkpoints";
  directory.claim("checkpoints");
  on_first_rank(communicator, [&] { std::filesystem::create_directories(folder); });
  CheckpointFile<dim>::write(
      folder / ("step-" + dealii::Utilities::int_to_string(step, 9) + ".checkpoint"), header,
      problems.discretization, problems.state);
  const auto files = list(directory);
  on_first_rank(communicator, [&] {
    sync_folder(folder);
    remove_drafts(folder);
    for (std::size_t i = 0; i + 2 < files.size(); ++i)
      std::filesystem::remove(files[i]);
  });
  last_written = seconds_since_start();
  writing_time = last_written - start;
}

template <int dim>
std::optional<Record> Checkpoints<dim>::resume(const OutputDirectory &directory, Log &log) {
  const auto files = list(directory);
  std::vector<std::string> faults;
  for (auto file = files.rbegin(); file != files.rend(); ++file)
    try {
      const CheckpointFile<dim> checkpoint(*file, problems.discretization, problems.state);
      problems.change_mesh([&] { return checkpoint.flag_differences(); });
      checkpoint.load(problems.state);
      for (const std::string &fault : faults)
        log.print("Warning: " + fault + ". Using the one before.");
      // Left in place, a damaged one would count as the newest, and push out a good one.
      on_first_rank(problems.specimen.communicator, [&] {
        for (auto damaged = files.rbegin(); damaged != file; ++damaged)
          std::filesystem::rename(*damaged, *damaged + ".damaged");
      });
      return checkpoint.header;
    } catch (const typename CheckpointFile<dim>::Damaged &error) {
      faults.push_back(*file + " is damaged: " + error.what());
    }
  if (!faults.empty())
    throw InputError("--resume: " + join(faults, "; ") + ". Start anew without --resume.");
  return std::nullopt;
}

template class Checkpoints<2>;
template class Checkpoints<3>;
} // namespace Embrittle
