#include "earlier_defaults.h"

#include <embrittle/base/errors.h>

#include "output/checkpoint_file.h"

namespace Embrittle {
namespace {
const std::vector<std::pair<std::string, std::string>> first_choices = {
    {"Geometry/Crack tip", "slit"},
    {"Fracture/Split", "none"},
    {"Fracture/Irreversibility", "history"},
    {"Fracture/Slit contact", "false"},
    {"Fatigue/Pre-crack history", "none"},
    {"Loading/Crack faces", "free"},
    {"Hydrogen/Crack faces", "dry"},
    {"Material/Residual stress is", "relaxed"},
    {"Mesh refinement/Finer details are", "blurred"}};
const std::string strains_path = "Material/Strains";

std::optional<unsigned int> set_of_defaults_of_run(const std::filesystem::path &directory) {
  std::error_code no_folder;
  for (const auto &entry :
       std::filesystem::directory_iterator(directory / "checkpoints", no_folder))
    if (entry.path().extension() == ".checkpoint")
      if (const std::optional<Record> header = read_checkpoint_header(entry.path()))
        return header->has_number(set_of_defaults_key) ? header->number(set_of_defaults_key) : 1;
  return std::nullopt;
}
} // namespace

unsigned int set_of_defaults_in(const std::filesystem::path &directory, MPI_Comm communicator) {
  std::optional<unsigned int> number;
  on_first_rank(communicator, [&] {
    number = set_of_defaults_of_run(directory);
    std::error_code no_folder;
    for (const auto &run : std::filesystem::directory_iterator(directory / "runs", no_folder))
      number = number ? number : set_of_defaults_of_run(run.path());
  });
  return dealii::Utilities::MPI::min(number.value_or(Parameters::newest_set_of_defaults),
                                     communicator);
}

void use_set_of_defaults(const unsigned int number, Parameters &parameters) {
  parameters.set_of_defaults = number;
  if (number > 2)
    return;
  parameters.change_default(strains_path, "small");
  if (number > 1)
    return;
  for (const auto &[path, value] : first_choices)
    parameters.change_default(path, value);
  parameters.change_default("Fatigue/Generalised/Reference history", "8");
}

void read_model_choices(const Parameters &parameters) {
  for (const auto &choice : first_choices)
    parameters.text(choice.first);
  parameters.text(strains_path);
}

} // namespace Embrittle
