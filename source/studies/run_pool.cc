#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/studies/run_pool.h>

#include "base/interruption.h"
#include "base/version.h"
#include "output/files.h"
#include "output/record_json.h"
#include "output/result_list.h"
#include "run_folder.h"
#include "run_queue.h"

#include <boost/algorithm/string.hpp>

namespace Embrittle {
namespace fs = std::filesystem;
namespace MPI = dealii::Utilities::MPI;

namespace {
bool is_in_section(const Setting &setting, const std::string &section) {
  return boost::starts_with(comparable(setting.path), comparable(section));
}

bool has_ended_well(const Record &result) {
  return result.text("status") == "finished" || result.text("status") == "broke";
}

/// Its folder, from that of the study.
std::string run_name(const Variation &variation) {
  std::string label = boost::erase_all_copy(describe(variation), " "), name;
  for (const char letter : label.substr(0, 80))
    name +=
        std::isalnum(static_cast<unsigned char>(letter)) != 0 || boost::is_any_of("=,.+-_")(letter)
            ? letter
            : '_';
  // A name that has lost something could be that of another run.
  if (name != label)
    name += "-" + std::to_string(checksum(label));
  return "runs/" + name;
}
} // namespace

std::string describe(const Variation &variation) {
  std::vector<std::string> parts;
  for (const auto &[name, value] : variation)
    parts.push_back(name.substr(name.rfind('/') + 1) + " = " + value);
  return join(parts);
}

std::string describe_status(const Record &run) {
  return run.get("failure_mode") == Record::Value("leak") ? "leaked" : run.text("status");
}

std::optional<std::string> declared_unit(const Parameters &parameters, const std::string &name) {
  if (parameters.is_constant(name))
    return parameters.bare_unit(name);
  return parameters.is_declared(name) ? std::optional(parameters.declaration(name).unit)
                                      : std::nullopt;
}

RunPool::RunPool(Case base, const Parameters &parameters, MPI_Comm communicator, Log &log)
    : defaults({{"Output/Field interval", "0", {"the study", "", true}}}),
      communicator(communicator), base(std::move(base)), parameters(parameters), log(log),
      ranks_per_run(parameters.number_unless_automatic("Study/Ranks per run")),
      declared(this->base.defaults()) {}

unsigned int RunPool::width() const {
  return std::max(1U, MPI::n_mpi_processes(communicator) /
                          static_cast<unsigned int>(ranks_per_run.value_or(1)));
}

std::optional<std::string> RunPool::unit_of(const std::string &name) const {
  const auto found = units_of_constants.find(name);
  return found != units_of_constants.end() ? found->second : declared_unit(parameters, name);
}

Variation RunPool::with_units(Variation variation) const {
  for (auto &[name, value] : variation)
    if (parameters.is_constant(name) && (value.empty() || read_plain_number(value)))
      value = trim(value + " " + unit_of(name).value_or(""));
  return variation;
}

Case RunPool::varied(const Variation &variation) const {
  Case result{{}, base.definitions, base.declare_more, base.set_of_defaults};
  for (const Setting &setting : defaults)
    if (std::none_of(base.settings.begin(), base.settings.end(), [&](const Setting &own) {
          return comparable(own.path) == comparable(setting.path);
        }))
      result.settings.push_back(setting);
  // The diagram judges other runs afterwards, and may change without their being done again.
  const bool assesses = is_assessed_in_run(parameters);
  for (const Setting &setting : base.settings)
    if (!is_in_section(setting, "Study/") ||
        (assesses && is_in_section(setting, "Study/Assessment/")))
      result.settings.push_back(setting);
  for (const auto &[name, value] : variation)
    (parameters.is_constant(name) ? result.definitions : result.settings)
        .push_back(
            {name,
             value,
             {"the run with " + describe(variation), parameters.directory_of("Study/Type"), true}});
  return result;
}

Record RunPool::check(const Variation &variation, Log &check_log) const {
  return check_case(varied(with_units(variation)).parameters(declared), communicator, check_log,
                    false);
}

fs::path RunPool::folder_of(const Variation &variation) const {
  return directory->path / run_name(variation);
}

std::string RunPool::fingerprint(const Variation &variation) const {
  const Case input = varied(variation);
  std::string text = std::string("# embrittle ") + version() + "\n";
  Parameters values = parameters;
  for (const Setting &setting : input.settings)
    values.set(setting.path, setting.value, setting.origin);
  for (const auto *list : {&input.settings, &input.definitions})
    for (const Setting &setting : *list)
      if (!is_in_section(setting, "Checkpoint/") && !is_in_section(setting, "Output directory"))
        text += setting.path + " = " + setting.value + "\n";
  for (const auto &declaration : parameters.declarations())
    if (declaration.type == Parameters::Type::files &&
        !boost::starts_with(declaration.path, "Study/"))
      for (const fs::path &file : values.files(declaration.path))
        text +=
            "# " + file.filename().string() + ": " + std::to_string(checksum_of_file(file)) + "\n";
  return text;
}

bool RunPool::has_same_input(const Variation &variation) const {
  return content_of(folder_of(variation) / fingerprint_file) == fingerprint(variation) &&
         InputList::is_unchanged(folder_of(variation), parameters.directory_of("Study/Type"));
}

std::optional<Record> RunPool::stored_result(const Variation &variation) const {
  std::optional<Record> result = read_result(folder_of(variation));
  // A run of the first release does not say why it ended. Its last checkpoint will.
  if (!result || !result->has_key("verdict") || !has_same_input(variation))
    return std::nullopt;
  result->set("run", run_name(variation));
  return result;
}

Record RunPool::run_one(const Variation &variation, MPI_Comm group) const {
  const fs::path folder = folder_of(variation);
  const bool is_first = MPI::this_mpi_process(group) == 0;
  Log run_log(group, false);
  Record result;
  try {
    bool resumes = false;
    on_first_rank(group, [&] { resumes = has_same_input(variation); });
    resumes = MPI::logical_or(resumes, group);
    if (resumes)
      on_first_rank(group, [&] { fs::remove(folder / "summary.json"); });
    else
      start_run_folder(OutputDirectory(folder, group, run_log), fingerprint(variation));
    std::optional<InputList> inputs;
    if (is_first)
      inputs.emplace(folder, parameters.directory_of("Study/Type"));
    Case input = varied(with_units(variation));
    input.settings.push_back({"Output directory", folder, {"the study", "", true}});
    result = run_case(input.parameters(declared), group, run_log, resumes);
  } catch (const CaseError &error) {
    run_log.record(std::string("Error: ") + error.what());
    result = is_first ? result_of_failed_run(folder, error.what()) : Record();
  }
  result.set("run", run_name(variation));
  return result;
}

std::vector<Record> RunPool::run_without_files(const std::vector<Variation> &variations) const {
  const unsigned int n_ranks = MPI::n_mpi_processes(communicator);
  std::vector<Record> own;
  for (std::size_t i = MPI::this_mpi_process(communicator);
       i < variations.size() && !stop_was_signalled(); i += n_ranks) {
    Record &result = own.emplace_back();
    try {
      const Record whole = result_of_case(varied(with_units(variations[i])).parameters(declared));
      for (const auto &[name, value] : whole.entries)
        if (needed_results.empty() || needed_results.count(name) > 0)
          result.set(name, value, whole.unit(name));
    } catch (const CaseError &error) {
      result = {{{"status", "error"}, {"message", error.what()}}};
    }
    result.set("run", describe(variations[i]));
  }
  if (MPI::logical_or(stop_was_signalled(), communicator))
    throw StudyStopped();
  std::vector<std::vector<Record>> by_rank = gather_records(std::move(own), communicator);
  std::vector<Record> results;
  std::set<std::string> warnings;
  for (std::size_t i = 0; i < variations.size(); ++i) {
    const Record &result = results.emplace_back(std::move(by_rank[i % n_ranks][i / n_ranks]));
    // No log of a run has them.
    if (result.has_key("warnings") && !result.text("warnings").empty() && warnings.size() < 4 &&
        warnings.insert(result.text("warnings")).second)
      log.print("Warning, first with " + result.text("run") + ": " + result.text("warnings"));
  }
  return results;
}

void RunPool::report_progress(const Variation &variation, const Record &result,
                              const std::size_t n_left) {
  ++n_done;
  ++n_timed;
  std::string line = "Run " + std::to_string(n_done) + " of " + (n_further > 0 ? "about " : "") +
                     std::to_string(n_done + n_left + n_further) + ", " + describe(variation) +
                     ": ";
  if (result.text("status") == "error")
    line += "failed. " + result.text("message");
  else if (result.has_number("cycles"))
    line += describe_status(result) + " after " + format_number(result.number("cycles"), 4) +
            " cycles.";
  else if (result.has_number(shown_result) && result.number(shown_result) != 0)
    line += describe_status(result) + ", " + boost::replace_all_copy(shown_result, "_", " ") + " " +
            format_number(result.number(shown_result), 5) + ".";
  else
    line += describe_status(result) + ".";
  if (const double share =
          static_cast<double>(n_left + n_further) / std::max<double>(width(), n_timed);
      share > 0)
    line += " About " + std::to_string(std::lround((seconds_since_start() - *start_time) * share)) +
            " s left.";
  log.print(line);
}

std::vector<Record> RunPool::run(const std::vector<Variation> &variations) {
  start_time = start_time.value_or(seconds_since_start());
  constexpr std::size_t most_folders = 256; // more would cost far longer than their runs
  const auto varies_method = [](const auto &entry) { return entry.first == "Solver/Method"; };
  if (variations.size() > most_folders && is_instant(parameters) &&
      std::none_of(variations[0].begin(), variations[0].end(), varies_method))
    return run_without_files(variations);
  // Files tell only of earlier jobs: a network file system may show another node's late.
  std::vector<std::size_t> open;
  on_first_rank(communicator, [&] {
    std::set<Variation> batch;
    for (std::size_t i = 0; i < variations.size(); ++i) {
      const Variation &variation = variations[i];
      if (!batch.insert(variation).second)
        continue;
      if (known_results.count(variation) == 0)
        if (const auto result = stored_result(variation))
          known_results[variation] = *result;
      if (known_results.count(variation) == 0 || !has_ended_well(known_results[variation]))
        open.push_back(i);
    }
    if (open.size() < batch.size() && n_done == 0)
      log.print(std::to_string(batch.size() - open.size()) + " of " + std::to_string(batch.size()) +
                " runs are done already.");
    n_done += batch.size() - open.size();
  });
  open = MPI::broadcast(communicator, open, 0);

  bool is_stopped = false;
  std::size_t n_left = open.size();
  std::vector<Record> errors;
  const auto has_too_many_errors = [&] { return most_errors && errors.size() >= *most_errors; };
  share_out_runs(
      communicator, std::min<std::size_t>(open.size(), width()), open.size(),
      [&](const std::size_t k, MPI_Comm group) { return run_one(variations[open[k]], group); },
      [&](const std::size_t k, const Record &result) {
        known_results[variations[open[k]]] = result;
        if (result.text("status") == "stopped")
          is_stopped = true;
        else
          report_progress(variations[open[k]], result, --n_left);
        if (result.text("status") == "error")
          errors.push_back(result);
        return !is_stopped && !has_too_many_errors();
      });
  on_first_rank(communicator, [&] {
    if (has_too_many_errors() && n_left > 0)
      throw RunError("The study needs all its runs, and " + std::to_string(errors.size()) +
                     " have failed, the first in " + errors[0].text("run") + ": " +
                     errors[0].text("message"));
  });
  if (MPI::logical_or(is_stopped, communicator))
    throw StudyStopped();

  std::vector<std::string> texts;
  on_first_rank(communicator, [&] {
    for (const Variation &variation : variations)
      texts.push_back(pack(known_results.at(variation)));
  });
  std::vector<Record> results;
  for (const std::string &text : MPI::broadcast(communicator, texts, 0))
    results.push_back(unpack(text));
  return results;
}

} // namespace Embrittle
