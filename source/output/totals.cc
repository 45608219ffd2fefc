#include <embrittle/output/postprocessor.h>

#include "field_columns.h"

namespace Embrittle {
namespace {
namespace MPI = dealii::Utilities::MPI;

template <int dim>
class Totals : public Postprocessor<dim> {
public:
  using Postprocessor<dim>::Postprocessor;

  void evaluate(Record &row, const Record & /*last_row*/) override {
    const PhaseField<dim> &phase_field = this->problems.phase_field();
    const Discretization<dim> &discretization = this->discretization;
    const Specimen<dim> &specimen = this->problems.specimen;
    const std::string energy_unit = specimen.unit_of_total("N mm");
    // Hanging nodes lie between the others, where a quadratic may pass 1 by a little.
    double most_damage = 0;
    for (std::size_t i = 0; i < discretization.nodes().n_owned; ++i)
      if (!discretization.nodes().is_hanging(i))
        most_damage = std::max(most_damage, phase_field.field[i]);
    row.set("phase_field_max", MPI::max(most_damage, discretization.communicator));
    row.set("crack_area", phase_field.crack_area(), specimen.unit_of_total("mm^2"));
    row.set("elastic_energy", this->problems.elasticity().elastic_energy, energy_unit);
    row.set("fracture_energy", phase_field.fracture_energy(), energy_unit);
    if (this->problems.elasticity().is_plastic())
      row.set("plastic_work", this->problems.elasticity().plastic_work, energy_unit);
    set_extremes(row, this->problems.fields()["concentration"]);
    row.set("hydrogen_content", this->problems.diffusion().stores.content(),
            specimen.unit_of_total("wt ppm mm^3"));
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, Totals, "totals",
                            "integrals and extremes over the specimen; always on.")
} // namespace
} // namespace Embrittle
