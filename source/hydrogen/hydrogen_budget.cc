#include <embrittle/output/postprocessor.h>

namespace Embrittle {
namespace {

template <int dim>
class HydrogenBudget : public Postprocessor<dim> {
public:
  using Postprocessor<dim>::Postprocessor;

  void evaluate(Record &row, const Record & /*last_row*/) override {
    const Diffusion<dim> &diffusion = this->problems.diffusion();
    const std::string amount_unit = this->problems.specimen.unit_of_total("wt ppm mm^3");
    for (const auto &meter : diffusion.meters) {
      std::string name = meter.place ? meter.place->name : "hydrogen";
      // That name is the total's.
      if (meter.place && name == "hydrogen")
        while (is_metered(name))
          name.insert(0, "boundary_");
      row.set("inflow_" + name, meter.rate, this->problems.specimen.unit_of_total("wt ppm mm^3/s"));
      row.set("absorbed_" + name, meter.total, amount_unit);
    }
    if (const Field<dim> &temperature = this->problems.fields()["temperature"];
        temperature.layout != Layout::uniform)
      row.set("temperature",
              this->discretization.integral(temperature.at_points()) /
                  this->discretization.volume(),
              "K");
    else if (!diffusion.temperature_schedule.is_constant())
      row.set("temperature", temperature.values()[0], "K");
    if (!diffusion.stores.has_traps())
      return;
    row.set("lattice_hydrogen", this->discretization.integral_by_cell(diffusion.concentration()),
            amount_unit);
    row.set("trapped_hydrogen", 0.0, amount_unit);
    for (auto trap = diffusion.stores.all.begin() + 1; trap != diffusion.stores.all.end(); ++trap) {
      const double amount = this->discretization.integral_by_cell(trap->amount);
      row.set("trapped_hydrogen", row.number("trapped_hydrogen") + amount);
      row.set("trapped_in_" + trap->name, amount, amount_unit);
    }
  }

private:
  bool is_metered(const std::string &name) const {
    const auto &meters = this->problems.diffusion().meters;
    return std::any_of(meters.begin(), meters.end(),
                       [&](const auto &meter) { return meter.place && meter.place->name == name; });
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, HydrogenBudget, "hydrogen",
                            "what enters, and what is in the lattice and in each trap; always on.")
} // namespace
} // namespace Embrittle
