#pragma once

#include <embrittle/base/mandel.h>
#include <embrittle/input/registry.h>

namespace Embrittle {

/// An isotropic stiffness, in MPa.
struct LameConstants {
  double lambda; ///< Lame's first constant
  double mu;     ///< the shear modulus
};

/// An energy at one strain, with its derivatives. All are in MPa.
template <int dim>
struct ElasticResponse {
  double energy = 0;         ///< per volume
  MandelVector<dim> stress;  ///< its derivative by the strain
  MandelMatrix<dim> tangent; ///< the derivative of that, which must be symmetric
};

/// Says which part of the elastic energy drives a crack. Chosen by "Fracture/Split". Each rank
/// calls it for its own points, so no function may communicate or throw.
template <int dim>
class EnergySplit : public Plugin<Parameters> {
public:
  /// Sets that part, undamaged, with its derivatives by the strain. `part` comes as zeros. The
  /// tangent may be skipped unless asked for. `strain` is the elastic one, with its out-of-plane
  /// part. It is called whenever the stress is computed.
  virtual void driving_part(const MandelVector<dim> &strain, LameConstants material,
                            bool with_tangent, ElasticResponse<dim> &part) const = 0;

  /// True if the part is all of the energy, which keeps elasticity linear. It must not change
  /// during a run.
  virtual bool is_whole() const { return false; }

protected:
  /// The slope of max(x, 0), with the mean of both sides at the kink.
  static double step(const double x) { return x > 0 ? 1 : (x < 0 ? 0 : 0.5); }
};

/// Hooke's law. It overwrites `response`, and its tangent only `with_tangent`. Not collective.
template <int dim>
void isotropic_response(const MandelVector<dim> &strain, const LameConstants material,
                        const bool with_tangent, ElasticResponse<dim> &response) {
  const double pressure = material.lambda * trace_of(strain);
  for (int s = 0; s < n_strain_components<dim>; ++s) {
    response.stress[s] = 2 * material.mu * strain[s] + (s < 3 ? pressure : 0);
    for (int t = 0; with_tangent && t < n_strain_components<dim>; ++t)
      response.tangent[s][t] =
          (s < 3 && t < 3 ? material.lambda : 0) + (s == t ? 2 * material.mu : 0);
  }
  response.energy = 0.5 * (response.stress * strain);
}

} // namespace Embrittle
