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
    Fields<dim> &fields = this->problems.fields();
    std::vector<std::string> names = {"concentration", "phase_field", "hydrostatic_stress"};
    for (const Field<dim> &field : fields.all())
      if (field.shown == Shown::fully && field.n_components == 1)
        names.push_back(field.name);
    std::vector<CellNodeVector> on_cells;
    for (const std::string &name : names)
      on_cells.push_back(fields[name].at_cell_nodes());

    for (std::size_t i = 0; i < points.size(); ++i) {
      std::vector<double> values(names.size());
      if (const auto found = locate(discretization, points[i], path))
        for (std::size_t f = 0; f < names.size(); ++f)
          values[f] =
              std::inner_product(found->shape_values.begin(), found->shape_values.end(),
                                 &on_cells[f][discretization.cell_node_index(found->cell, 0)], 0.0);
      dealii::Utilities::MPI::sum(values, discretization.communicator, values);
      for (std::size_t f = 0; f < names.size(); ++f)
        row.set("probe" + std::to_string(i + 1) + "_" + names[f], values[f]);
    }
  }

private:
  std::vector<dealii::Point<dim>> points;
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, Probes, "probes",
                            "the fields at the Probe points; always on.")
} // namespace
} // namespace Embrittle
