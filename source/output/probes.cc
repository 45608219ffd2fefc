#include <embrittle/discretization/places.h>
#include <embrittle/output/postprocessor.h>

namespace Embrittle {
namespace {

template <int dim>
class Probes : public Postprocessor<dim> {
  static constexpr const char *path = "Output/Probe points";

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_text(path, "",
                            "Points at which to report the fields, as in '(0.5, 0.2); ...'.");
  }

  explicit Probes(const Problems<dim> &problems) : Postprocessor<dim>(problems) {
    for (const std::string &text : problems.parameters.list(path)) {
      points.push_back(problems.specimen.point(path, text));
      locate(this->discretization, points.back(), path);
    }
  }

  void evaluate(Record &row, const Record & /*last_row*/) override {
    if (points.empty())
      return;
    const Discretization<dim> &discretization = this->discretization;
    const NodalVector stress =
        discretization.recover_at_nodes(this->problems.elasticity().hydrostatic_stress());
    for (std::size_t i = 0; i < points.size(); ++i) {
      std::vector<double> values(3);
      if (const auto found = locate(discretization, points[i], path))
        for (unsigned int k = 0; k < discretization.per_cell; ++k) {
          const double shape = found->shape_values[k];
          const unsigned int node = discretization.nodes().of_cell(found->cell)[k];
          values[0] +=
              shape *
              this->problems.diffusion().concentration()[found->cell * discretization.per_cell + k];
          values[1] += shape * this->problems.phase_field().field[node];
          values[2] += shape * stress[node];
        }
      dealii::Utilities::MPI::sum(values, discretization.communicator, values);
      const std::string name = "probe" + std::to_string(i + 1);
      row.set(name + "_concentration", values[0]);
      row.set(name + "_phase_field", values[1]);
      row.set(name + "_hydrostatic_stress", values[2]);
    }
  }

private:
  std::vector<dealii::Point<dim>> points;
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, Probes, "probes",
                            "the fields at the Probe points; always on.")
} // namespace
} // namespace Embrittle
