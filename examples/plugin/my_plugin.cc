// A plugin: one class of each kind that a case can then choose by name. See tube.prm.

#include <embrittle/geometry/geometry.h>
#include <embrittle/materials/embrittlement_law.h>
#include <embrittle/output/postprocessor.h>
#include <embrittle/refinement/criterion.h>

#include <deal.II/grid/grid_generator.h>

using namespace Embrittle;

/// The wall of a tube, for axisymmetric cases.
class Tube : public Geometry<2> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number("Geometry/Tube/Bore", "2", "mm", Range::positive(),
                              "The inner diameter.");
  }
  explicit Tube(const Parameters &parameters)
      : radius(parameters.number("Geometry/Tube/Bore") / 2) {}

  MeshNames<2> create_mesh(dealii::Triangulation<2> &mesh,
                           double /*crack_cell_size*/) const override {
    dealii::GridGenerator::hyper_rectangle(mesh, {radius, 0}, {radius + 1, 1}, true);
    MeshNames<2> names;
    names.boundaries = {{"bore", {0}}, {"outside", {1}}, {"bottom", {2}}, {"top", {3}}};
    return names;
  }

private:
  double radius;
};
EMBRITTLE_REGISTER(Geometry<2>, Tube, "tube", "a wall 1 mm thick and high.")

/// The fracture energy halves with each wt ppm.
struct Halving : EmbrittlementLaw {
  explicit Halving(const Parameters & /*parameters*/) {}
  double toughness_factor(const HydrogenAtPoint &hydrogen) const override {
    return std::exp2(-hydrogen.concentration);
  }
};
EMBRITTLE_REGISTER(EmbrittlementLaw, Halving, "halving", "Gc = Gc0 / 2^C.")

/// Like AT2, with a stiffness that falls off faster.
struct Cubic : CrackModel {
  explicit Cubic(const Parameters & /*parameters*/) {}
  ValueAndDerivatives dissipation(const double phi) const override {
    return {phi * phi, 2 * phi, 2};
  }
  double normalisation() const override { return 2; }
  ValueAndDerivatives degradation(const double phi,
                                  const FractureProperties & /*material*/) const override {
    return {std::pow(1 - phi, 3), -3 * (1 - phi) * (1 - phi), 6 * (1 - phi)};
  }
};
EMBRITTLE_REGISTER(CrackModel, Cubic, "cubic", "g = (1 - phi)^3.")

template <int dim>
struct Skin : RefinementCriterion<dim> {
  using RefinementCriterion<dim>::RefinementCriterion;
  void limit_sizes(Occasion /*occasion*/, std::vector<double> &sizes) override {
    for (const auto &face : this->discretization.boundary_faces)
      sizes[face.cell] = std::min(sizes[face.cell], 0.125);
  }
};
EMBRITTLE_REGISTER_TEMPLATE(RefinementCriterion, Skin, "skin", "small cells on all boundaries.")

template <int dim>
struct MeanToughness : Postprocessor<dim> {
  using Postprocessor<dim>::Postprocessor;
  void evaluate(Record &row, const Record & /*last_row*/) override {
    const Discretization<dim> &mesh = this->discretization;
    row.set("mean_toughness", mesh.integral(this->problems.diffusion().toughness_factor) /
                                  mesh.integral(PointVector(mesh.n_points(), 1)));
  }
};
EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, MeanToughness, "mean toughness", "the mean of Gc / Gc0.")
