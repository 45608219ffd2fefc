#include <embrittle/base/errors.h>
#include <embrittle/base/interruption.h>
#include <embrittle/base/text.h>
#include <embrittle/base/version.h>
#include <embrittle/output/files.h>
#include <embrittle/studies/run_pool.h>

#include <boost/algorithm/string.hpp>

#include <iostream>

namespace Embrittle {
namespace fs = std::filesystem;
namespace MPI = dealii::Utilities::MPI;

namespace {
std::string content_of(const fs::path &file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

bool is_in_section(const Setting &setting, const std::string &section) {
  return boost::starts_with(comparable(setting.path), comparable(section));
}

Record with_last_row(Record summary, const fs::path &statistics) {
  std::ifstream stream(statistics);
  std::string header, last;
  std::getline(stream, header);
  for (std::string line; std::getline(stream, line);)
    last = line;
  const auto names = split(header, ','), values = split(last, ',');
  for (std::size_t i = 0; i < names.size() && names.size() == values.size(); ++i)
    if (summary.get(names[i]).index() == 0)
      summary.set(names[i], std::strtod(values[i].c_str(), nullptr));
  return summary;
}
} // namespace

std::string describe(const Variation &variation) {
  std::vector<std::string> parts;
  for (const auto &[name, value] : variation)
    parts.push_back(name.substr(name.rfind('/') + 1) + " = " + value);
  return join(parts);
}

RunPool::RunPool(Case base, const Parameters &parameters, MPI_Comm communicator, Log &log)
    : defaults({{"Output/Field interval", "0", {"the study", "", true}}}),
      communicator(communicator), base(std::move(base)), parameters(parameters), log(log),
      ranks_per_run(parameters.number_unless_automatic("Study/Ranks per run")) {}

unsigned int RunPool::width() const {
  return std::max(1U, MPI::n_mpi_processes(communicator) /
                          static_cast<unsigned int>(ranks_per_run.value_or(1)));
}

Case RunPool::varied(const Variation &variation) const {
  Case result = base;
  result.settings.clear();
  for (const Setting &setting : defaults)
    if (std::none_of(base.settings.begin(), base.settings.end(),
                     [&](const Setting &own) { return is_in_section(own, setting.path); }))
      result.settings.push_back(setting);
  for (const Setting &setting : base.settings)
    if (!is_in_section(setting, "Study/"))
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
  return check_case(varied(variation).parameters(), communicator, check_log, false);
}

fs::path RunPool::folder_of(const Variation &variation) const {
  std::string label = boost::erase_all_copy(describe(variation), " "), name;
  for (const char letter : label.substr(0, 80))
    name +=
        std::isalnum(static_cast<unsigned char>(letter)) != 0 || boost::is_any_of("=,.+-_")(letter)
            ? letter
            : '_';
  // A name that has lost something could be that of another run.
  if (name != label)
    name += "-" + std::to_string(checksum(label));
  return directory->path / "runs" / name;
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
        text += "# " + file.filename().string() + ": " +
                std::to_string(checksum(content_of(file))) + "\n";
  return text;
}

bool RunPool::has_same_input(const Variation &variation) const {
  return content_of(folder_of(variation) / ".input") == fingerprint(variation);
}

std::optional<Record> RunPool::stored_result(const Variation &variation) const {
  const fs::path folder = folder_of(variation);
  if (!fs::exists(folder / "summary.json") || !has_same_input(variation))
    return std::nullopt;
  Record result = Record::from_json(content_of(folder / "summary.json"));
  result.set("run", "runs/" + folder.filename().string());
  return with_last_row(result, folder / "statistics.csv");
}

bool RunPool::run_one(const Variation &variation, MPI_Comm group) const {
  const fs::path folder = folder_of(variation);
  Log run_log(group, false);
  bool resumes = false;
  try {
    on_first_rank(group, [&] { resumes = has_same_input(variation); });
    resumes = MPI::logical_or(resumes, group);
    if (!resumes) {
      const OutputDirectory fresh(folder, group);
      fresh.set_earlier_results_aside(run_log);
      fresh.write(".input", fingerprint(variation));
    }
    Case input = varied(variation);
    input.settings.push_back({"Output directory", folder, {"the study", "", true}});
    return run_case(input.parameters(), group, run_log, resumes).text("status") != "stopped";
  } catch (const CaseError &error) {
    run_log.record(std::string("Error: ") + error.what());
    on_first_rank(group, [&] {
      if (!fs::exists(folder / "summary.json"))
        write_file(folder / "summary.json", Record{{{"status", std::string("error")},
                                                    {"message", std::string(error.what())}}}
                                                .json());
    });
    return true;
  }
}

/// Called by the first rank of the group that ran the variation.
void RunPool::report_progress(const Variation &variation, const std::vector<Variation> &batch,
                              const std::size_t n_kept) {
  const auto n_done = std::count_if(batch.begin(), batch.end(), [&](const Variation &other) {
    return fs::exists(folder_of(other) / "summary.json");
  });
  const Record result = stored_result(variation).value();
  const double n_left = static_cast<double>(batch.size() - n_done + n_further);
  const double n_timed = std::max<double>(width(), n_timed_before + n_done - n_kept);
  std::string line =
      "Run " + std::to_string(n_done_before + n_done) + " of " + (n_further > 0 ? "about " : "") +
      std::to_string(n_done_before + batch.size() + n_further) + ", " + describe(variation) + ": ";
  if (result.text("status") == "error")
    line += "failed. " + result.text("message");
  else
    line += result.text("status") + ", peak force " +
            format_number(result.number("peak_force"), 5) + ".";
  if (n_left > 0)
    line += " About " +
            std::to_string(std::lround((seconds_since_start() - *start_time) * n_left / n_timed)) +
            " s left.";
  std::cout << line + "\n" << std::flush;
  append_to_file(directory->path / "log.txt", line + "\n");
}

std::vector<Record> RunPool::run(const std::vector<Variation> &variations) {
  start_time = start_time.value_or(seconds_since_start());
  const fs::path claims = directory->path / "runs" / ".claims";
  std::vector<Variation> batch;
  for (const Variation &variation : variations)
    if (std::count(batch.begin(), batch.end(), variation) == 0)
      batch.push_back(variation);
  std::vector<std::size_t> open;
  on_first_rank(communicator, [&] {
    fs::remove_all(claims);
    fs::create_directories(claims);
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const auto result = stored_result(batch[i]);
      if (result && (result->text("status") == "finished" || result->text("status") == "broke"))
        continue;
      open.push_back(i);
      if (result)
        fs::remove(folder_of(batch[i]) / "summary.json");
    }
  });
  open = MPI::broadcast(communicator, open, 0);
  if (open.size() < batch.size() && n_done_before == 0)
    log.print(std::to_string(batch.size() - open.size()) + " of " + std::to_string(batch.size()) +
              " runs are done already.");

  const std::size_t n_groups = std::clamp<std::size_t>(open.size(), 1, width());
  const std::size_t rank = MPI::this_mpi_process(communicator);
  MPI_Comm group = MPI_COMM_NULL;
  MPI_Comm_split(communicator,
                 static_cast<int>(rank * n_groups / MPI::n_mpi_processes(communicator)), 0, &group);
  bool is_stopped = false;
  for (const std::size_t i : open) {
    // Making a directory is atomic, and needs no rank to serve a queue while it computes.
    bool is_claimed = false;
    on_first_rank(group, [&] { is_claimed = fs::create_directory(claims / std::to_string(i)); });
    if (!MPI::logical_or(is_claimed, group))
      continue;
    if ((is_stopped = !run_one(batch[i], group)))
      break;
    on_first_rank(group, [&] { report_progress(batch[i], batch, batch.size() - open.size()); });
  }
  MPI_Comm_free(&group);
  if (MPI::logical_or(is_stopped, communicator))
    throw StudyStopped();
  n_done_before += batch.size();
  n_timed_before += open.size();

  std::vector<std::string> texts;
  on_first_rank(communicator, [&] {
    fs::remove_all(claims);
    for (const Variation &variation : variations)
      texts.push_back(stored_result(variation).value().json());
  });
  std::vector<Record> results;
  for (const std::string &text : MPI::broadcast(communicator, texts, 0))
    results.push_back(Record::from_json(text));
  return results;
}

} // namespace Embrittle
