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
    // Hanging nodes lie between the others, where a quadratic may pass 1 by a little.
    double most_damage = 0;
    for (std::size_t i = 0; i < discretization.nodes().n_owned; ++i)
      if (!discretization.nodes().is_hanging(i))
        most_damage = std::max(most_damage, phase_field.field[i]);
    row.set("phase_field_max", MPI::max(most_damage, discretization.communicator));
    row.set("crack_area", phase_field.crack_area());
    row.set("elastic_energy", this->problems.elasticity().elastic_energy);
    row.set("fracture_energy", phase_field.fracture_energy());
    if (this->problems.elasticity().is_plastic())
      row.set("plastic_work", this->problems.elasticity().plastic_work);
    set_extremes(row, this->problems.fields()["concentration"]);
    row.set("hydrogen_content", this->problems.diffusion().stores.content());
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, Totals, "totals",
                            "integrals and extremes over the specimen; always on.")
} // namespace
} // namespace Embrittle
