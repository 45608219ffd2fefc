#pragma once

#include <embrittle/materials/embrittlement_law.h>
#include <embrittle/materials/surface_condition.h>

#include "geometry/point_values.h"
#include "growth/growth_rates.h"
#include "plasticity/hardening.h"

namespace Embrittle {

/// The material at points of a front, with no mesh. It has as much hydrogen as it starts with, or
/// as any surface could give it, whichever is more.
class HandbookMaterial {
public:
  using Point = dealii::Point<3>;

  /// Throws InputError for what needs a field to be solved.
  explicit HandbookMaterial(const Parameters &parameters);

  /// Without its K. It has `least_concentration` at least, since hydrogen is taken never to leave.
  Tip tip(const Point &point, double time, double least_concentration) const;
  std::optional<double> yield_strength(const Point &point, const Tip &tip) const;
  double temperature_at(const Point &point, double time) const;

private:
  const Parameters &parameters;
  const PointValues temperature, toughness, yield, initial_concentration;
  std::vector<std::unique_ptr<SurfaceCondition>> surfaces;
  std::unique_ptr<EmbrittlementLaw> embrittlement; ///< null without hydrogen
  std::optional<Hardening> hardening;              ///< of a plastic body
  std::vector<PointValues> hardening_inputs;
  mutable std::map<std::string, PointValues> lists;

  double value(const std::string &path, const Point &point, double kelvins) const;
  double concentration(const Point &point, double time, double kelvins) const;
  double pristine_toughness(const Point &point, double kelvins) const;
};

} // namespace Embrittle
