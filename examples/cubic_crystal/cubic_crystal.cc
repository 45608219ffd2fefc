// A solid model: cubic elasticity, with an orientation by region. See bicrystal.prm.

#include <embrittle/materials/solid_model.h>

using namespace Embrittle;

/// The case's Young modulus and Poisson ratio are those along the cube's axes.
template <int dim>
class CubicCrystal : public SolidModel<dim> {
  using Base = SolidModel<dim>;

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_assignments("Material/Shear modulus", "", "MPa", Range::positive(), of_space,
                                   "C44 of a cubic crystal. May differ by region.");
    parameters.declare_assignments("Material/Orientation", "0", "deg", {}, of_space,
                                   "From x to [100], about z. May differ by region.");
  }

  explicit CubicCrystal(const Parameters & /*parameters*/)
      : shear_modulus(this->read_parameter("Material/Shear modulus")),
        orientation(this->read_parameter("Material/Orientation")) {}

  void respond(const typename Base::Input &input, typename Base::Output &output) const override {
    // An isotropic solid with C12 and C44, and C11 - C12 - 2 C44 more along each axis of the cube.
    const double c44 = input[shear_modulus], excess = 2 * (input.elastic.mu - c44);
    ElasticResponse<dim> isotropic;
    isotropic_response(input.strain, {input.elastic.lambda, c44}, true, isotropic);
    MandelMatrix<dim> stiffness = isotropic.tangent;

    const double angle = input[orientation] * M_PI / 180, c = std::cos(angle), s = std::sin(angle);
    for (const auto &[x, y, z] : {std::array{c, s, 0.}, {-s, c, 0.}, {0., 0., 1.}}) {
      MandelVector<dim> axis; // its outer product with itself
      axis[0] = x * x;
      axis[1] = y * y;
      axis[2] = z * z;
      axis[3] = M_SQRT2 * x * y;
      stiffness += excess * dealii::outer_product(axis, axis);
    }

    output.tangent = input.degradation * stiffness;
    output.stress = output.tangent * input.strain;
    output.driving_energy = 0.5 * (input.strain * stiffness * input.strain);
    output.stored_energy = input.degradation * output.driving_energy;
  }

private:
  const typename Base::Property shear_modulus, orientation;
};
EMBRITTLE_REGISTER_TEMPLATE(SolidModel, CubicCrystal, "cubic crystal", "with a Shear modulus.")
