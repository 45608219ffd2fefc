#include "command_line.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

namespace Embrittle {
namespace {
Setting parse_override(const std::string &option, const std::string &text) {
  const auto equals = text.find('=');
  const std::string origin = option + " \"" + text + "\"";
  if (equals == std::string::npos)
    throw InputError(origin + ": an '=' is missing. Write " + option + " \"Name=value\".");
  return {trim(text.substr(0, equals)), text.substr(equals + 1), {origin, "", true}};
}
} // namespace

CommandLine::CommandLine(const std::vector<std::string> &arguments) {
  const std::map<std::string, Action> actions = {{"--check", Action::check},
                                                 {"--help", Action::help},
                                                 {"-h", Action::help},
                                                 {"--version", Action::version},
                                                 {"--print-parameters", Action::print_parameters},
                                                 {"--print-rates", Action::print_rates}};
  for (auto argument = arguments.begin(); argument != arguments.end(); ++argument) {
    const auto equals = argument->find('=');
    const std::string option = argument->substr(0, equals);
    const auto value = [&] {
      if (equals != std::string::npos)
        return argument->substr(equals + 1);
      if (++argument == arguments.end())
        throw InputError(option + " needs a value. See --help.");
      return *argument;
    };

    if (actions.count(*argument) > 0)
      action = actions.at(*argument);
    else if (*argument == "--resume")
      resumes = true;
    else if (*argument == "--allow-shell")
      allows_shell = true;
    else if (option == "--set")
      settings.push_back(parse_override(option, value()));
    else if (option == "--define")
      definitions.push_back(parse_override(option, value()));
    else if (option == "--output")
      settings.push_back({"Output directory", value(), {option, "", true}});
    else if (option.rfind('-', 0) == 0)
      throw InputError(
          "Unknown option '" + option + "'." +
          suggest(option, {"--set", "--define", "--output", "--resume", "--check", "--allow-shell",
                           "--help", "--version", "--print-parameters", "--print-rates"}));
    else if (!case_file.empty())
      throw InputError("Two case files are given, '" + case_file.string() + "' and '" + *argument +
                       "'. Give one, and put quotes around values that have blanks.");
    else
      case_file = *argument;
  }
  if (case_file.empty() &&
      (action == Action::run || action == Action::check || action == Action::print_rates))
    throw InputError("No case file is given. Usage: embrittle CASE.prm [options]. See --help.");
}

const char *CommandLine::usage() {
  return R"(Predicts when and where a metal part cracks under load and hydrogen.

Usage: [mpirun -np N] embrittle CASE.prm [options]
       embrittle --help | --version | --print-parameters | --print-rates FILE

  --set "Section/Name=value"  override a parameter; may repeat
  --define NAME=VALUE         override one of the Constants; may repeat
  --output DIR                override the output directory
  --resume                    go on from the newest checkpoint, or start if there is none
  --check                     validate the input and the mesh, say what would run, and stop
  --allow-shell               let a .geo file run shell commands; only if you trust it
  --print-parameters          print every parameter with its default and meaning
  --print-rates FILE          print a table of fatigue tests as it is read: dK and da/dN

Exit status: 0 the run ended as asked (a broken specimen is a result), 1 the solver gave up,
2 bad input, 3 stopped early with a checkpoint.
)";
}

} // namespace Embrittle
