#include "output/implications.h"

namespace Embrittle {
namespace {

/// How far hydrogen diffuses in the run.
template <int dim>
struct ImpliedDepth : Implications<dim> {
  using Implications<dim>::Implications;
  using Implications<dim>::problems;

  std::vector<std::string> add_to(Record &values) const override {
    const Diffusion<dim> &diffusion = problems.diffusion();
    // Under a changing temperature, the first one says little.
    if (!diffusion.is_active() || !diffusion.temperature_schedule.is_constant() ||
        problems.fields()["temperature"].layout != Layout::uniform)
      return {};
    const double level = diffusion.given_concentration();
    MPI_Comm communicator = problems.specimen.communicator;
    const double retardation = dealii::Utilities::MPI::max(
        diffusion.stores.retardation(std::max(level, 1e-12), diffusion.temperature), communicator);
    const auto [slowest, fastest] = range_of(diffusion.cell_diffusivities(), communicator);
    const double time = problems.parameters.number("Time/End time");
    values.set("diffusion_length", std::sqrt(slowest / retardation * time), "mm");
    return {"hydrogen diffuses " + format_number(values.number("diffusion_length"), 3) +
            (fastest > 1.01 * slowest
                 ? " to " + format_number(std::sqrt(fastest / retardation * time), 3)
                 : "") +
            " mm by the End time" +
            (retardation > 1.01
                 ? ", with D lowered " + format_number(retardation, 3) + " times by traps"
                 : "")};
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Implications, ImpliedDepth, "hydrogen", "")
} // namespace
} // namespace Embrittle
