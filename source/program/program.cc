#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/program.h>
#include <embrittle/studies/study.h>

#include "base/interruption.h"
#include "base/lone_errors.h"
#include "base/version.h"
#include "driver/earlier_defaults.h"
#include "fatigue/measured_rates.h"
#include "input/command_line.h"
#include "mesh_files/gmsh_script.h"

#include <iostream>

namespace Embrittle {
namespace MPI = dealii::Utilities::MPI;

namespace {
enum ExitStatus { success = 0, gave_up = 1, bad_input = 2, stopped_early = 3 };

/// Throws CaseError.
ExitStatus execute(const CommandLine &command, Log &log) {
  using Action = CommandLine::Action;
  if (command.action == Action::help || command.action == Action::version) {
    log.print(command.action == Action::help ? trim(CommandLine::usage())
                                             : std::string("embrittle ") + version() +
                                                   " (deal.II " DEAL_II_PACKAGE_VERSION ")");
    return success;
  }

  if (command.action == Action::print_rates) {
    const MeasuredRates rates(command.case_file, command.settings);
    log.print(trim(rates.csv));
    std::cerr << join(rates.remarks, "\n") << '\n';
    return success;
  }

  if (command.allows_shell)
    allow_shell_in_scripts();
  Case input{{}, command.definitions, declare_study_parameters};
  if (!command.case_file.empty())
    share_errors(MPI_COMM_WORLD, [&] { input.settings = read_parameter_file(command.case_file); });
  input.settings.insert(input.settings.end(), command.settings.begin(), command.settings.end());
  if (command.action == Action::print_parameters) {
    std::ostringstream text;
    write_documented_defaults(input.defaults(), text);
    log.print(trim(text.str()));
    return success;
  }

  if (command.resumes)
    input.set_of_defaults =
        set_of_defaults_in(output_directory(input.parameters()), MPI_COMM_WORLD);
  if (input.set_of_defaults < Parameters::newest_set_of_defaults)
    log.print(
        "An earlier release began this run, so it goes on with the defaults of that release.");
  const Parameters parameters = input.parameters();
  const bool only_checks = command.action == Action::check;
  const Record summary = parameters.choice("Study/Type") != "none"
                             ? run_study(input, MPI_COMM_WORLD, log, only_checks, command.resumes)
                         : only_checks ? check_case(parameters, MPI_COMM_WORLD, log, true)
                                       : run_case(parameters, MPI_COMM_WORLD, log, command.resumes);
  if (only_checks)
    log.print("The case is valid.");
  return !only_checks && summary.text("status") == "stopped" ? stopped_early : success;
}

/// Prints an error once, whichever ranks have it. If the others do not join in, they are stuck in
/// some communication, and are aborted. `channel` is a communicator that nothing else uses.
/// Returns `status`.
int report_error(const std::string &message, const int status, MPI_Comm channel, Log &log) {
  const int rank = static_cast<int>(MPI::this_mpi_process(channel));
  const auto print = [&] {
    log.record("Error: " + message);
    std::cerr << "Error: " << message << std::endl;
  };
  if (all_ranks_arrive(channel, 5)) {
    if (rank == 0)
      print();
    return status;
  }
  // Each rank with an error silences those above it.
  for (int other = rank + 1; other < static_cast<int>(MPI::n_mpi_processes(channel)); ++other) {
    MPI_Request sent = MPI_REQUEST_NULL;
    MPI_Isend(nullptr, 0, MPI_INT, other, 0, channel, &sent);
    MPI_Request_free(&sent);
  }
  MPI_Request silenced = MPI_REQUEST_NULL;
  MPI_Irecv(nullptr, 0, MPI_INT, MPI_ANY_SOURCE, 0, channel, &silenced);
  if (completes_within(silenced, 1))
    std::this_thread::sleep_for(std::chrono::seconds(10));
  else
    print();
  MPI_Abort(MPI_COMM_WORLD, status);
  return status;
}
} // namespace

int run_program(int argc, char **argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  // The libraries that deal.II starts would act on options of their own, such as -h.
  int n_arguments = 1;
  watch_for_stop_signals();
  const MPI::MPI_InitFinalize mpi(n_arguments, argv, 1);
  watch_for_stop_signals(); // again, as PETSc resets them when deal.II starts it
  MPI_Comm channel = MPI::duplicate_communicator(MPI_COMM_WORLD);
  Log log(MPI_COMM_WORLD);
  int status = success;
  try {
    status = execute(CommandLine(arguments), log);
  } catch (const InputError &error) {
    status = report_error(error.what(), bad_input, channel, log);
  } catch (const std::bad_alloc &) {
    status =
        report_error("Out of memory. Use more nodes or a coarser mesh.", gave_up, channel, log);
  } catch (const std::exception &error) {
    status = report_error(error.what(), gave_up, channel, log);
  }
  MPI_Comm_free(&channel);
  return status;
}

} // namespace Embrittle
