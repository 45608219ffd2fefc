#pragma once

#include <embrittle/base/mandel.h>
#include <embrittle/input/registry.h>

namespace Embrittle {

struct LameConstants {
  double lambda, mu;
};

template <int dim>
struct ElasticResponse {
  double energy = 0;
  MandelVector<dim> stress;
  MandelMatrix<dim> tangent;
};

/// Says which part of the elastic energy drives a crack. Chosen by "Fracture/Split".
template <int dim>
class EnergySplit : public Plugin<Parameters> {
public:
  /// That part, with its derivatives by the strain. The tangent may be skipped unless asked for.
  virtual void driving_part(const MandelVector<dim> &strain, LameConstants material,
                            bool with_tangent, ElasticResponse<dim> &part) const = 0;

  /// True if the part is all of the energy, which keeps elasticity linear.
  virtual bool is_whole() const { return false; }

protected:
  /// The slope of max(x, 0), with the mean of both sides at the kink.
  static double step(const double x) { return x > 0 ? 1 : (x < 0 ? 0 : 0.5); }
};

/// Hooke's law.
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
