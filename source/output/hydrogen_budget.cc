#include <embrittle/output/postprocessor.h>

namespace Embrittle {
namespace {

template <int dim>
class HydrogenBudget : public Postprocessor<dim> {
public:
  using Postprocessor<dim>::Postprocessor;

  void evaluate(Record &row, const Record & /*last_row*/) override {
    const Diffusion<dim> &diffusion = this->problems.diffusion();
    for (const auto &meter : diffusion.meters) {
      const std::string name = meter.place ? meter.place->name : "hydrogen";
      row.set("inflow_" + name, meter.rate);
      row.set("absorbed_" + name, meter.total);
    }
    if (!diffusion.temperature_schedule.is_constant())
      row.set("temperature", diffusion.temperature_schedule.at_time(row.number("time")));
    if (!diffusion.stores.has_traps())
      return;
    row.set("lattice_hydrogen", this->discretization.integral_by_cell(diffusion.concentration()));
    row.set("trapped_hydrogen", 0.0);
    for (auto trap = diffusion.stores.all.begin() + 1; trap != diffusion.stores.all.end(); ++trap) {
      const double amount = this->discretization.integral_by_cell(trap->amount);
      row.set("trapped_hydrogen", row.number("trapped_hydrogen") + amount);
      row.set("trapped_in_" + trap->name, amount);
    }
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, HydrogenBudget, "hydrogen",
                            "what enters, and what is in the lattice and in each trap; always on.")
} // namespace
} // namespace Embrittle
