// K along the fronts of cracks that stand still.

#include <embrittle/output/output_directory.h>
#include <embrittle/output/postprocessor.h>

#include "cracked_body.h"
#include "materials/sharp_cracks.h"

namespace Embrittle {
namespace {

template <int dim>
class StillCracks : public CrackedBody<dim> {
public:
  explicit StillCracks(const ProblemContext<dim> &context)
      : CrackedBody<dim>(context, is_wanted(context.parameters), "Output/Postprocessors") {}

private:
  static bool is_wanted(const Parameters &parameters) {
    if (!lists_crack_fronts(parameters) || has_growth_law(parameters))
      return false;
    if (can_break(parameters))
      parameters.fail(
          "Output/Postprocessors",
          "'crack fronts' takes sharp cracks, and no phase field. Set Fracture/Model = none.");
    return true;
  }
};

template <int dim>
class FrontIntensities : public Postprocessor<dim> {
public:
  explicit FrontIntensities(const Problems<dim> &problems)
      : Postprocessor<dim>(problems), body(*find_coupled<CrackedBody<dim>>(problems)) {}

  void evaluate(Record &row, const Record & /*last_row*/) override {
    const FrontIntegrals<dim> integrals = body.integrals();
    const auto &points = body.cracks->front.points;
    table.clear();
    double largest = 0;
    // Before any solve there is no stress, and perhaps no cell as small as a ring.
    const bool is_solved = this->problems.elasticity().elastic_energy > 0;
    const bool has_shears = dim == 2 || resolves_shear();
    for (const auto &reading :
         is_solved ? integrals.read() : decltype(integrals.read())(points.size())) {
      const std::size_t i = table.size();
      const ModeIntensities k = reading.intensities();
      Record &line = table.emplace_back(Record{{{"front", points[i].crack + 1.}}});
      for (unsigned int d = 0; d < dim; ++d)
        line.set(std::string(1, "xyz"[d]), points[i].position[d], "mm");
      line.set("k_1", k[0], stress_intensity_unit);
      if (has_shears)
        line.set("k_2", k[1], stress_intensity_unit);
      if (dim == 3 && has_shears)
        line.set("k_3", is_solved ? k[2] / integrals.tearing_scales[i] : 0, stress_intensity_unit);
      line.set("j_integral", is_solved ? 1000 * k.norm_square() / integrals.plane_moduli[i] : 0,
               "N/mm");
      largest = std::max(largest, k[0]);
    }
    row.set("largest_stress_intensity", largest, stress_intensity_unit);
  }

  std::vector<std::string> files() const override { return {file}; }
  void finish(const OutputDirectory &directory, Record & /*summary*/) const override {
    if (!table.empty())
      directory.write_table(file, table);
  }

private:
  static constexpr const char *file = "front_intensities.csv";
  const CrackedBody<dim> &body;
  std::vector<Record> table; ///< of the last row

  /// In 3D a band of severed cells is so thick that it slides a fifth more than a crack would.
  bool resolves_shear() const {
    return largest_value(this->problems.phase_field().severed,
                         this->problems.specimen.communicator) <= 0;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, StillCracks, "still cracks", "")
EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, FrontIntensities, "crack fronts",
                            "K of each mode along the fronts of all slits and Fracture/Cracks, in "
                            "a case with no phase field.")
} // namespace
} // namespace Embrittle
